"""Which column holds the times, and which the observations of each quantity."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from .._errors import ParseError, UnknownNameError
from .._names import brief
from ._settings import Settings
from ._table import Table
from ._text import plain

if TYPE_CHECKING:
    from .._model import Model

_YEAR_WORDS = {"year", "years", "yr", "ano", "anos", "annee", "jahr", "anno"}
_TIME_WORDS = _YEAR_WORDS | set(
    "t time times tempo tiempo temps zeit date data fecha month months mes meses week weeks semana "
    "semanas day days dia dias jour tag hour hours hora horas minute minutes second seconds step "
    "passo generation geracao".split())


def _bare(name: str) -> str:
    """Without a unit or an argument, as in "P (millions)" and "x[n]"."""
    return re.sub(r"\s*[(\[].*", "", unicodedata.normalize("NFKC", name), flags=re.DOTALL)


def _folded(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", _bare(name)).casefold()))


def _alike(name: str, choices: Sequence[str]) -> list[int]:
    """The choices that equal a name, or else those that are nearest to equal."""
    forms: tuple[Callable[[str], str], ...] = (str, _bare, _folded)
    for form in forms:
        found = [index for index, choice in enumerate(choices)
                 if form(name) and form(choice) == form(name)]
        if found:
            return found
    return []


def names_years(name: str) -> bool:
    return _folded(name) in _YEAR_WORDS


class Matcher:
    def __init__(self, model: Model, settings: Settings, notes: list[str]) -> None:
        self.states = model.states or model.expressions or tuple(model.params)
        self.quantities = model.states + model.expressions
        self.variable = "n" if model.kind == "difference" else "t"
        self.settings, self.notes = settings, notes

    def is_known(self, name: str) -> bool:
        chosen = [self.settings.time or "", *self.settings.columns.values()]
        return self._is_time(name) or bool(_alike(name, [*self.quantities, *chosen]))

    def _is_time(self, name: str) -> bool:
        if _bare(name) in self.quantities:
            return False
        words = re.split(r"[\s_]+", name)
        return _folded(name) == self.variable or _folded(words[0]) in _TIME_WORDS

    def _chosen(self, table: Table, name: str) -> int:
        """The column that the user gave by name, or by its number from 1."""
        found = _alike(plain(name), table.names)
        if not found and re.fullmatch("[0-9]{1,9}", name) and 0 < int(name) <= len(table.names):
            return int(name) - 1
        if len(found) != 1:
            raise UnknownNameError(
                f"{len(found) or 'no'} columns are called {name!r}; give a name or a number from 1 "
                f"to {len(table.names)}: there are {_listed(table, range(len(table.names)))}")
        return found[0]

    def time_column(self, table: Table) -> int:
        if self.settings.time is not None:
            return self._chosen(table, self.settings.time)
        taken = {self._chosen(table, name) for name in self.settings.columns.values()}
        free = [index for index in range(len(table.names)) if index not in taken]
        named = [index for index in free if self._is_time(table.names[index])]
        found = ([index for index in named if _bare(table.names[index]) == self.variable]
                 or [index for index in named if table.has_numbers(index)] or named)
        if len(found) == 1:
            return found[0]
        if found:
            raise ParseError(f"the times may be in {_listed(table, found)}; say which, as in "
                             + self.settings.spell("time", _reference(table, found[0])))
        return self._unnamed_time(table, free)

    def _unnamed_time(self, table: Table, free: list[int]) -> int:
        others = [index for index in free if table.has_numbers(index)
                  and not _alike(table.names[index], self.quantities)]
        # A nameless column before named ones is the row numbers that pandas and R write.
        if not others or (any(table.names) and not table.names[others[0]]):
            raise ParseError(f"there is no column of times among {_listed(table, free)}; call it "
                             f"{self.variable}, or say which it is, as in "
                             + self.settings.spell("time", 1))
        self.notes.append(f"{table.title(others[0])} is read as the time")
        return others[0]

    def value_columns(self, table: Table, time: int) -> dict[str, int]:
        if self.settings.columns:
            return self._given_columns(table, time)
        others = [index for index in range(len(table.names)) if index != time]
        numeric = [index for index in others if table.has_numbers(index)]
        found = self._named_columns(table, others)
        if not found:
            found = self._only_column(table, numeric or others)
        self.notes += [f"{table.title(index)} is read as {name}" for name, index in found.items()
                       if table.names[index] != name]
        if unused := [index for index in numeric if index not in found.values()]:
            self.notes.append(f"not used, as the model has no such name: {_listed(table, unused)}")
        return found

    def _given_columns(self, table: Table, time: int) -> dict[str, int]:
        found = {}
        for name, column in self.settings.columns.items():
            if name not in self.quantities:
                raise UnknownNameError(f"the model has no state or named subexpression {name!r}; "
                                       f"it has {brief(self.quantities)}")
            found[name] = self._chosen(table, column)
            if found[name] == time:
                raise ParseError(f"{table.title(time)} cannot hold both the time and {name}")
        return found

    def _named_columns(self, table: Table, others: list[int]) -> dict[str, int]:
        found: dict[str, int] = {}
        for index in others:
            names = [self.quantities[at] for at in _alike(table.names[index], self.quantities)]
            if len(names) > 1:
                raise self._undecided(f"{table.title(index)} may be {' or '.join(names)}",
                                      names[0], index + 1)
            if names and found.setdefault(names[0], index) != index:
                raise self._undecided(f"columns {found[names[0]] + 1} and {index + 1} may both be "
                                      f"{names[0]}", names[0], index + 1)
        return {name: found[name] for name in self.quantities if name in found}

    def _only_column(self, table: Table, others: list[int]) -> dict[str, int]:
        others = [index for index in others if table.names[index] or not any(table.names)]
        if len(others) > 1:
            others = [index for index in others if not self._is_time(table.names[index])]
        if not others:
            raise ParseError("there is no column of values beside the times")
        if len(self.states) > 1 or len(others) > 1:
            raise self._undecided(f"none of the model's names ({brief(self.quantities)}) is among "
                                  f"{_listed(table, others)}", self.states[0],
                                  _reference(table, others[0]))
        return {self.states[0]: others[0]}

    def _undecided(self, cause: str, name: str, column: str | int) -> ParseError:
        return ParseError(f"{cause}; say which column is which, as in "
                          + self.settings.spell("columns", {name: column}))


def _reference(table: Table, index: int) -> str | int:
    name = table.names[index]
    return name if name and name.isprintable() and table.names.count(name) == 1 else index + 1


def _listed(table: Table, indices: Sequence[int]) -> str:
    return brief([table.title(index) for index in indices])
