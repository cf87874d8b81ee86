"""A table with a row for each case, and a column for each input of a rule system."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

import numpy as np

from .._convert import Array
from .._errors import ParseError, UnknownNameError
from .._names import brief
from . import _cells, _series, _sources
from ._columns import Matcher
from ._headings import alike
from ._layout import find_table
from ._rows import Row
from ._settings import Settings
from ._table import Table

# Such digits name something, and a number would lose some of them.
_CODE = re.compile(r"0\d|\+|\d{16}")


class _InputMatcher(Matcher):
    def __init__(self, names: Sequence[str], settings: Settings, notes: list[str]) -> None:
        self.states = self.quantities = self.headings = tuple(names)
        self.variable, self.settings, self.notes = "t", settings, notes


def _one_column(rows: list[Row], settings: Settings) -> Table:
    first = rows[0].cells[0]
    has_header = not _cells.is_number(first) and not _cells.is_gap(first, settings)
    if len(rows) == has_header:
        raise ParseError("there is a header, but no row of values")
    return Table([first * has_header], rows[has_header:])


def _table(path: bytes, matcher: Matcher) -> Table:
    rows, separator = _sources.rows_in_file(path, matcher)
    written = [row for row in rows if not row.is_comment]
    if written and all(len(row.cells) == 1 for row in written):
        return _one_column(written, matcher.settings)
    if len(written) > 1 and len(written[0].cells) == 1 == len(matcher.quantities) and (
            separator == "," and matcher.is_quantity(written[0].cells[0])):
        raise ParseError("the header has one cell, and other lines have more; if the commas are "
                         f"decimal, give {matcher.settings.spell('separator', 'semicolon')}")
    return find_table(rows, separator, matcher.is_known, matcher.settings, matcher.notes)


def _input_columns(table: Table, matcher: Matcher) -> list[int]:
    names, settings = matcher.quantities, matcher.settings
    for name in settings.columns:
        if name not in names:
            raise UnknownNameError(f"the system has no input {name!r}; it has {brief(names)}")
    if not any(table.names) and not settings.columns and len(table.names) == len(names):
        matcher.notes.append(f"there is no header, so the columns are read as {brief(names)}")
        return table.indices
    columns = []
    for name in names:
        found = ([table.find(settings.columns[name])] if name in settings.columns
                 else alike(name, table.names))
        if not found and len(names) == 1 == len(table.names):
            found = [0]
        if len(found) != 1 or (found[0] in columns and name not in settings.columns):
            raise ParseError(f"the input {name!r} needs a column of its own among "
                             f"{table.listed(table.indices)}; say which, as in "
                             + settings.spell("columns", {name: table.reference(0)}))
        if table.names[found[0]] != name and name not in settings.columns:
            matcher.notes.append(f"{table.title(found[0])} is read as {name}")
        columns += found
    return columns


class Cases:
    """`inputs` are [row, input], with NaN for a gap. `names` must differ from each other."""

    def __init__(self, path: bytes, names: Sequence[str], settings: Settings) -> None:
        self.settings, self.notes = settings, list[str]()
        matcher = _InputMatcher(names, settings, self.notes)
        self.table = _series.select(_table(path, matcher), settings)
        self.columns = _input_columns(self.table, matcher)
        self.headings = [heading or (names[self.columns.index(at)] if at in self.columns else "")
                         for at, heading in enumerate(self.table.names)]
        mark = _cells.decimal_mark(chain(*map(self.table.column, self.columns)), settings)
        self.inputs: Array = np.transpose([
            [_cells.value(cell, mark, False, settings) for cell in self.table.column(index)]
            for index in self.columns])

    def cells(self, index: int) -> Sequence[object]:
        """A column to write again: as numbers if it has only those, and otherwise as it was."""
        if index in self.columns:
            return list(self.inputs[:, self.columns.index(index)])
        column = self.table.column(index)
        if not any(_CODE.match(cell.text) for cell in column):
            with suppress(ParseError):
                mark = _cells.decimal_mark(column, self.settings)
                return [_cells.value(cell, mark, False, self.settings) for cell in column]
        return [str(cell.text) for cell in column]
