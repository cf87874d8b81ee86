"""SBML's events: as plain `when` statements where those mean the same, or else through a queue."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from .._errors import ParseError
from ._network import Network, has_math
from ._queue import Event, add_queue
from ._system import Function, Jump, System
from ._terms import TIME, ZERO, Term, apply, condition, name, times

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_JUST_AFTER = "just.after"


def _is_clock(term: Term, system: System) -> bool:
    """The time, perhaps in the unit of a submodel, or under a name that a rule gives it."""
    if term.op == "name" and system.quantities[term.key].holds_always:
        return _is_clock(system.quantities[term.key].formula, system)
    if term.op in ("*", "/") and len(term.args) == 2:
        return _is_clock(term.args[0], system) and system.is_constant(term.args[1])
    return term == TIME


def _with_open_ends(term: Term, system: System) -> Term:
    """An output at the time 3 does not yet show an event with the trigger t > 3."""
    if term.op in ("and", "or", "not", "if"):
        return term.with_args(lambda arg: _with_open_ends(arg, system))
    if term.op in _MIRRORED and _is_clock(term.args[1], system):
        term = apply(_MIRRORED[term.op], *reversed(term.args))
    if not (term.op in (">", "<=") and _is_clock(term.args[0], system)
            and system.is_constant(term.args[1])):
        return term
    moment = name(".moment")
    later = apply("if", apply("==", moment, 0), 1e-12, times(moment, apply("+", 1, 1e-12)))
    system.functions[_JUST_AFTER] = Function(
        (moment.key,), later, "an output at that very moment comes before the event")
    return apply(term.op, term.args[0], Term("call", term.args[1:], _JUST_AFTER))


def _moment(trigger: Term) -> float | None:
    """The one time at which a trigger turns true, if it is a number that no user can replace."""
    if trigger.op not in (">", ">=", "==") or trigger.args[0] != TIME:
        return None
    bound = trigger.args[1].args[0] if trigger.args[1].key == _JUST_AFTER else trigger.args[1]
    return max(bound.value, 0) if bound.op == "number" else None


def _read(network: Network, element: Any, index: int) -> Event | None:
    system, trigger, is_level_3 = network.system, element.getTrigger(), element.getLevel() > 2
    key = element.getId() or f"event{index}"
    title = ": ".join(dict.fromkeys([key, element.getName() or key]))
    assignments = list(filter(has_math, element.getListOfEventAssignments()))
    values = {each.getVariable(): network.term(each) for each in assignments}
    if len(values) < len(assignments):
        raise ParseError(f"the event {key} sets one variable twice")
    if not has_math(trigger) or not values:
        system.jumps.append(Jump(None, {}, f"{title} has no trigger, or sets nothing."))
        return None
    test = _with_open_ends(condition(network.reader.written_out(network.term(trigger))), system)
    delay, priority = (network.term(each) if has_math(each) else None
                       for each in (element.getDelay(), element.getPriority()))
    is_single = test.op in (">", ">=", "==") and _is_clock(test.args[0], system) and (
        system.is_constant(test.args[1]))
    return Event(
        f"event{index}", title, test, values, None if delay == ZERO else delay, priority,
        may_fire_at_start=is_level_3 and not trigger.getInitialValue() and not _moment(test),
        is_persistent=not is_level_3 or trigger.getPersistent(),
        keeps_values=not element.isSetUseValuesFromTriggerTime()
        or element.getUseValuesFromTriggerTime(),
        fires_once=is_single or system.is_constant(test),
        changes=set(network.jump(values)), watches=system.sources([test]),
        reads=system.sources(network.jump(values).values()))


def _may_coincide(a: Event, b: Event) -> bool:
    first, second = _moment(a.trigger), _moment(b.trigger)
    return first is None or second is None or abs(first - second) <= 1e-9 * max(first, second)


def _disturbs(a: Event, b: Event, events: Sequence[Event], shared: bool) -> bool:
    """Whether `b` could act otherwise in SBML than as a `when`, if `a` falls on the same time.

    A `when` sees the values from before both, unless it `shared` a state with an earlier one.
    At the start, that goes for its trigger too.
    """
    looks_late = shared and a.may_fire_at_start and b.may_fire_at_start
    return bool(a.changes & b.reads and (shared or not b.keeps_values)
                or a.changes & b.watches and (looks_late or not b.is_persistent)
                or any(a.changes & each.watches and b.changes & each.watches for each in events))


def _need_queue(events: Sequence[Event]) -> bool:
    if any(event.delay for event in events) or sum(bool(event.priority) for event in events) > 1:
        return True
    pairs = [pair for pair in combinations(events, 2) if _may_coincide(*pair)]
    sharing = {b.key for a, b in pairs if a.changes & b.changes}
    watching = [event for event in events if any(event.watches & each.changes for each in events)]
    return any(_disturbs(a, b, watching, b.key in sharing)
               or _disturbs(b, a, watching, a.key in sharing) for a, b in pairs)


def add_events(network: Network) -> None:
    read = (_read(network, element, index)
            for index, element in enumerate(network.model.getListOfEvents(), 1))
    events = [event for event in read if event]
    if _need_queue(events):
        add_queue(network, events)
    else:
        for event in events:
            network.system.jumps += event.jumps(network.jump(event.values), event.title)
