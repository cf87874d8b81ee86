"""Which column holds the observations of each quantity."""

from __future__ import annotations

from .._base_model import BaseModel
from .._errors import ParseError, UnknownNameError
from .._names import brief
from . import _headings
from ._headings import alike
from ._settings import Settings
from ._table import Table


class Matcher:
    def __init__(self, model: BaseModel, settings: Settings, notes: list[str]) -> None:
        self.states = model.states or model.expressions or tuple(model.params)
        self.quantities = model.states + model.expressions
        self.headings = list(settings.columns.values()) or self.quantities  # of the values
        self.variable = "n" if model.kind == "difference" else "t"
        self.settings, self.notes = settings, notes

    def is_known(self, name: str) -> bool:
        chosen = [self.settings.time or "", *self.settings.columns.values(), *self.settings.where]
        return self.is_time(name) or bool(alike(name, [*self.quantities, *chosen]))

    def is_quantity(self, name: str) -> bool:
        return bool(alike(name, self.quantities))

    def is_time(self, name: str) -> bool:
        return _headings.bare(name) not in self.quantities and (
            _headings.folded(name) == self.variable or _headings.names_time(name))

    def value_columns(self, table: Table, time: int) -> dict[str, int]:
        if self.settings.columns:
            return self._given_columns(table, time)
        others = [index for index in table.indices if index != time]
        others = others if table.value_column is None else [table.value_column]
        numeric = [index for index in others if table.has_numbers(index)]
        found = self._named_columns(table, others)
        if not found:
            found = self._only_column(table, numeric or others)
        self.notes += [f"{table.title(index)} is read as {name}" for name, index in found.items()
                       if table.names[index] != name]
        if unused := [index for index in numeric if index not in found.values()]:
            self.notes.append(f"not used, as the model has no such name: {table.listed(unused)}")
        return found

    def _given_columns(self, table: Table, time: int) -> dict[str, int]:
        found = {}
        for name, column in self.settings.columns.items():
            if name not in self.quantities:
                raise UnknownNameError(f"the model has no state or named subexpression {name!r}; "
                                       f"it has {brief(self.quantities)}")
            found[name] = table.find(column)
            if found[name] == time:
                raise ParseError(f"{table.title(time)} cannot hold both the time and {name}")
        return found

    def _named_columns(self, table: Table, others: list[int]) -> dict[str, int]:
        found: dict[str, int] = {}
        for index in others:
            names = [self.quantities[at] for at in alike(table.names[index], self.quantities)]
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
            others = [index for index in others if not self.is_time(table.names[index])]
        if not others:
            raise ParseError("there is no column of values beside the times")
        if len(self.states) > 1 or len(others) > 1:
            raise self._undecided(f"none of the model's names ({brief(self.quantities)}) is among "
                                  f"{table.listed(others)}", self.states[0],
                                  table.reference(others[0]))
        return {self.states[0]: others[0]}

    def _undecided(self, cause: str, name: str, column: str | int) -> ParseError:
        return ParseError(f"{cause}; say which column is which, as in "
                          + self.settings.spell("columns", {name: column}))
