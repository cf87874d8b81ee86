"""Chooses the names, and writes a system as model text."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ._system import Jump, System
from ._terms import ZERO, Term, name, spelled
from ._timeline import Timeline

_SECTIONS = ("Functions", "Compartments", "Parameters", "Stoichiometries", "Rules", "Reactions",
             "Species", "Events", "Outputs")
_LONGEST_NAME = 100
_LONGEST_COMMENT = 300
_OWN_OPS = ("number", "name", "time", "pi", "at", "call", "negate")


class _Line(NamedTuple):
    """`form` has {} for each term, and nothing from the file."""

    section: str
    form: str
    terms: tuple[Term, ...] = ()
    comment: str = ""


def _comment(text: str) -> str:
    """One line, with no character that could end it or hide what follows.

    Comments that begin with our own name have a meaning, such as a calendar.
    """
    shown = "".join(each if each.isprintable() else " " for each in text[:_LONGEST_COMMENT])
    shown = " ".join(shown.split())
    return f'# "{shown}"' if shown.startswith("fuzzydde") else f"# {shown}"


def _quantity_lines(system: System, timeline: Timeline, has_delay: bool) -> Iterator[_Line]:
    for key, each in system.quantities.items():
        section, symbol = each.section, name(key)
        if section == "Parameters" and (each.rate or each.holds_always):
            section = "Rules"
        if each.rate is None:
            formula = (timeline.now if each.holds_always else timeline.start)(each.formula)
            yield _Line(section, "{} = {}", (symbol, formula), each.comment)
            continue
        yield _Line(section, "{}' = {}; {} = {}", (
            symbol, timeline.now(each.rate), Term("at", (ZERO,), key),
            timeline.start(each.formula)), each.comment)
        if has_delay and (history := timeline.history(key)):
            yield _Line(section, "history {} = {}", (symbol, history))


def _jump_lines(jump: Jump, timeline: Timeline) -> Iterator[_Line]:
    if jump.comment:
        yield _Line("Events", "", comment=jump.comment)
    if jump.values:
        trigger = (timeline.now(jump.trigger),) if jump.trigger else ()
        pairs = [(name(key), timeline.now(value)) for key, value in jump.values.items()]
        yield _Line("Events", ("when {}: " if trigger else "at 0: ")
                    + ", ".join(["{} = {}"] * len(pairs)), (*trigger, *chain(*pairs)))


def _lines(system: System) -> Iterator[_Line]:
    for key, (arguments, body, comment) in system.functions.items():
        yield _Line("Functions", "{} = {}", (Term("call", tuple(map(name, arguments)), key), body),
                    comment if comment != key else "")
    timeline = Timeline(system)
    terms = chain(*((each.formula, each.rate) for each in system.quantities.values()),
                  *((jump.trigger, *jump.values.values()) for jump in system.jumps))
    yield from _quantity_lines(system, timeline, any(term and term.has("delay") for term in terms))
    for jump in system.jumps:
        yield from _jump_lines(jump, timeline)


def _wanted(key: str) -> str:
    return re.sub(r"\.(local\.)?", "_", key.lstrip("."))


def _free(wanted: str, taken: set[str]) -> str:
    count, found = 1, wanted
    while found in taken or len(found) > _LONGEST_NAME:
        found = f"{wanted[:_LONGEST_NAME - 10]}_{count if count > 1 else ''}"
        count += 1
    taken.add(found)
    return found


def _names(system: System, lines: list[_Line]) -> dict[str, str]:
    """An identifier stays, unless it is the time or a word that this very text needs."""
    words = {each.op for line in lines for term in line.terms for each in term.walk()}
    words = words - set(_OWN_OPS) | {"t"}
    keys = [*system.quantities, *system.functions]
    names = {key: key for key in keys
             if "." not in key and key not in words and len(key) <= _LONGEST_NAME}
    taken = words | names.keys()
    for key in sorted(keys, key=lambda key: not key.endswith((".amount", ".concentration"))
                      or ".local." in key):
        if key not in names:
            names[key] = _free(_wanted(key), taken)
    for key in keys:
        if "." not in key and names[key] != key:
            system.caveats.append(f"{key} is called {names[key]}, since model text "
                                  + ("needs that word" if key in words else "has shorter names"))
        elif key.endswith((".amount", ".concentration")) and names[key] != _wanted(key):
            system.caveats.append(f"the {key.split('.')[-1]} of {key.split('.')[0]} is called "
                                  f"{names[key]}, since the usual name is taken or too long")
    # An argument may hide any name but that of a function.
    taken = words | {names[key] for key in system.functions} | {"pi"}
    for key in dict.fromkeys(chain(*(each.arguments for each in system.functions.values()))):
        names[key] = _free(_wanted(key), taken)
    return {**names, "time.": "t", "pi.": repr(math.pi) if "pi" in names.values() else "pi"}


def write(system: System) -> str:
    lines = list(_lines(system))
    names = _names(system, lines)
    notes = chain(*(textwrap.wrap(f"Note: {caveat}.", 98) for caveat in system.caveats))
    text = [*map(_comment, chain(system.heading, notes))]
    for section in _SECTIONS:
        if own := [line for line in lines if line.section == section]:
            text += ["", f"# {section}"]
        for line in own:
            statement = line.form.format(*(spelled(term, names) for term in line.terms))
            text.append("    ".join(filter(None, [statement,
                                                  line.comment and _comment(line.comment)])))
    return "\n".join(text) + "\n"
