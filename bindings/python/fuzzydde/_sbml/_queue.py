"""Events that have delays or priorities, or that disturb each other, as a queue in the model.

A trigger only puts its event into a slot, with the values that it keeps. While any event is due,
the state `event_turn` goes from 0 to -1, to the number of the slot whose turn it is, and back to 0.
Each change sets off the next `when` at the same moment, so triggers are looked at between any two
events, as SBML asks.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ._network import Network
from ._system import Jump, Quantity, System
from ._terms import ONE, TIME, ZERO, Term, apply, joined, name, number, times

MOST_PENDING = 16
_NEVER = number(1e100)
_TURN = name("event.turn")
# Times that differ only by rounding are one moment.
_NOW = times(TIME, apply("+", 1, 1e-14))
# Park and Miller's generator, whose products are exact in doubles.
_MULTIPLIER, _MODULUS, _SEED = 48271, 2**31 - 1, 123456789


@dataclass
class Event:
    """`changes`, `watches` and `reads` are the keys that it sets, triggers on and computes from."""

    key: str
    title: str
    trigger: Term
    values: dict[str, Term]
    delay: Term | None
    priority: Term | None
    may_fire_at_start: bool
    is_persistent: bool
    keeps_values: bool
    fires_once: bool
    changes: set[str]
    watches: set[str]
    reads: set[str]

    def jumps(self, values: dict[str, Term], comment: str = "") -> list[Jump]:
        """What makes these jumps whenever the event is triggered."""
        at_start = {key: apply("if", self.trigger, value, name(key))
                    for key, value in values.items() if self.may_fire_at_start}
        return [Jump(None, at_start, comment), Jump(self.trigger, values)]


def _state(system: System, key: str, start: Term, comment: str = "") -> Term:
    system.quantities[key] = Quantity("Events", start, rate=ZERO, comment=comment)
    return name(key)


def _definition(system: System, key: str, formula: Term, comment: str = "") -> Term:
    system.quantities[key] = Quantity("Events", formula, True, comment=comment)
    return name(key)


def _slot_count(event: Event, events: Sequence[Event]) -> int:
    if event.fires_once or not event.is_persistent:
        return 1
    if event.delay:
        return MOST_PENDING
    others = sum(bool(each.changes & event.watches) for each in events if each is not event)
    return min(1 + 2 * others, MOST_PENDING)


class _Slots:
    """The pending executions of one event, the newest first, numbered from `first`."""

    def __init__(self, system: System, event: Event, count: int, first: int) -> None:
        self.event, self.first, self.empty = event, first, _NEVER if event.delay else ZERO
        word = "due" if event.delay else "waiting"
        self.marks = [_state(system, f"{event.key}.{word}.{i + 1}", self.empty)
                      for i in range(count)]
        self.kept = {key: [_state(system, f"{event.key}.new.{key}.{i + 1}", ZERO)
                           for i in range(count)]
                     for key, value in event.values.items()
                     if event.keeps_values and not system.is_constant(value)}
        oldest = ZERO
        for index, mark in enumerate(self.marks):
            oldest = apply("if", self.is_due(mark, _NOW), first + index, oldest)
        self.next = _definition(system, f"{event.key}.next", oldest, "its oldest slot that is due")

    def is_due(self, mark: Term, time: Term) -> Term:
        return apply(">=", time, mark) if self.event.delay else apply(">", mark, 0.5)

    def _push(self, system: System) -> dict[str, Term]:
        event = self.event
        rows = [(self.marks, apply("+", TIME, event.delay) if event.delay else ONE),
                *((slots, event.values[key]) for key, slots in self.kept.items())]
        values = {slot.key: value for slots, new in rows
                  for slot, value in zip(slots, [new, *slots])}
        if len(self.marks) > 1:
            alarm = _state(system, f"{event.key}.is.pending.more.than.{len(self.marks)}.times",
                           ZERO, "stops the solver if the slots run out")
            values[alarm.key] = apply("if", apply("==", self.marks[-1], self.empty), 0, math.nan)
        return values

    def add_jumps(self, network: Network) -> None:
        event, jumps = self.event, network.system.jumps
        push = event.jumps(self._push(network.system))
        cancel = [] if event.is_persistent else [
            Jump(apply("not", event.trigger), {self.marks[0].key: self.empty})]
        # A trigger such as t == 1 turns true and false at once, which cancels only a later event.
        jumps += [Jump(None, {}, event.title), *(push + cancel if event.delay else cancel + push)]
        for index, mark in enumerate(self.marks):
            values = {**event.values, **{key: slots[index] for key, slots in self.kept.items()}}
            jumps.append(Jump(apply("==", _TURN, self.first + index),
                              {**network.jump(values), mark.key: self.empty, _TURN.key: ZERO}))


def _may_tie(priorities: Sequence[Term]) -> bool:
    fixed = {each.value for each in priorities if each.op == "number"}
    return len(priorities) > max(len(fixed), 1)


def _choice(system: System, queue: Sequence[_Slots]) -> dict[str, Term]:
    """The highest priority goes first, and chance decides a tie. The rest follow in order."""
    lowest = number(-math.inf)
    ranked = [(each, each.event.priority) for each in queue if each.event.priority]
    top = lowest
    if ranked:
        top = _definition(system, "event.top.priority", apply("max", lowest, *(
            apply("if", each.next, priority, lowest) for each, priority in ranked)))
    counts = [ZERO]
    for each in queue:
        is_first = joined("and", [apply(">", each.next, 0), *(
            [apply("==", each.event.priority or lowest, top)] if ranked else [])])
        counts.append(_definition(system, f"{each.event.key}.rank",
                                  joined("+", [counts[-1], is_first])))
    values, drawn = {}, ZERO
    if _may_tie([priority for _, priority in ranked]):
        chance = _state(system, "event.chance", number(_SEED), "a whole number, the seed for ties")
        values[chance.key] = apply("mod", times(number(_MULTIPLIER), chance), _MODULUS)
        drawn = _definition(system, "event.drawn", apply(
            "if", apply(">", top, lowest), apply("/", times(counts[-1], chance), _MODULUS), 0))
    values[_TURN.key] = joined("+", (
        apply("if", apply("and", apply("<=", low, drawn), apply("<", drawn, high)), each.next, 0)
        for each, low, high in zip(queue, counts, counts[1:])))
    return values


def add_queue(network: Network, events: Sequence[Event]) -> None:
    system, first = network.system, 1
    _state(system, _TURN.key, ZERO, "0 at rest, -1 while choosing, or the slot that acts")
    queue: list[_Slots] = []
    for event in events:
        queue.append(_Slots(system, event, _slot_count(event, events), first))
        queue[-1].add_jumps(network)
        first += len(queue[-1].marks)
    any_due = joined("or", (each.is_due(mark, TIME) for each in queue for mark in each.marks))
    system.jumps += [
        Jump(apply("and", apply("==", _TURN, 0), any_due), {_TURN.key: number(-1)},
             "The events that are due act one at a time."),
        Jump(apply("<", _TURN, -0.5), _choice(system, queue))]
    priorities = [event.priority for event in events if event.priority]
    if len(set(priorities)) < len(priorities):
        system.caveats.append("events of equal priority that fall together act in a random order, "
                              "whose seed is the initial value of event_chance")
