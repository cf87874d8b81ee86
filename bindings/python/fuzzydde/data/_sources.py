"""The table in a text file, a workbook, a DataFrame or a dict of columns."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from .. import _convert
from .._errors import ArgumentError, ParseError
from .._names import brief
from . import _rows, _text
from ._cells import as_cell, is_moment, is_number
from ._columns import Matcher
from ._layout import find_table
from ._rows import Row
from ._table import Table
from ._workbook import Workbook, is_workbook


def _sheet(book: Workbook, matcher: Matcher) -> str:
    """The one sheet that has a table; among several, the one whose headings fit the model."""
    settings, titles = matcher.settings, book.visible_sheets
    if settings.sheet is not None or len(titles) < 2:
        return book.find(settings.sheet or (titles[0] if titles else "1"))
    tables = {}
    for title in titles:
        with suppress(ParseError):
            tables[title] = find_table(book.rows(title), "", matcher.is_known, settings, [])
    found = [title for title, table in tables.items() if any(map(matcher.is_known, table.names))]
    found = found or list(tables) or titles
    if len(found) > 1:
        raise ParseError(f"the data may be on the sheets {brief(list(map(repr, found)))}; say "
                         f"which, as in {settings.spell('sheet', found[0])}")
    matcher.notes.append(f"the sheet {found[0]!r} is read")
    return found[0]


def rows_in_file(path: bytes, matcher: Matcher) -> tuple[list[Row], str]:
    """The rows, and the separator if they are from a text."""
    settings, content = matcher.settings, _text.read_content(path)
    if is_workbook(content):
        book = Workbook(content)
        rows, separator = book.rows(_sheet(book, matcher)), ""
    elif settings.sheet is not None:
        raise ArgumentError(f"{settings.spell('sheet', settings.sheet)} is only for a workbook")
    else:
        text = _text.as_text(content, settings.encoding, settings.spell("encoding", "cp1250"))
        separator = _rows.find_separator(text, settings)
        rows = _rows.split(text, separator)
    return rows, separator


def table_in_file(path: bytes, matcher: Matcher) -> Table:
    return find_table(*rows_in_file(path, matcher), matcher.is_known, matcher.settings,
                      matcher.notes)


def _index_columns(frame: Any) -> list[tuple[Any, Any]]:
    """An index of whole numbers without a name only numbers the rows, unless they are years."""
    index: Any = getattr(frame, "index", None)
    if not hasattr(index, "nlevels") or (index.names == [None] and index.dtype.kind in "iu"
                                         and not all(1500 <= year < 2500 for year in index)):
        return []
    return [(name, index.get_level_values(level)) for level, name in enumerate(index.names)]


def _columns(frame: Any) -> list[tuple[Any, Any]]:
    if getattr(frame, "ndim", None) != 1:
        return [*_index_columns(frame), *frame.items()]
    if frame.index.name is None and frame.index.equals(frame.reset_index(drop=True).index):
        raise ArgumentError("a Series needs its times as its index")
    return [(frame.index.name or "time", frame.index), (frame.name or "value", frame)]


def _heading(name: Any) -> str:
    text = as_cell(name[-1] if isinstance(name, tuple) else name)
    return "" if text.startswith("Unnamed: ") else text  # what pandas makes of an empty one


def table_in_memory(frame: Any, matcher: Matcher) -> Table:
    """Its lines are numbered as those of a file with a header would be."""
    columns = _columns(frame)
    names = [_heading(name) for name, _ in columns]
    cells = [list(map(as_cell, _convert.items(items, f"the column {name!r}")))
             for name, items in columns]
    if len(set(map(len, cells))) != 1 or not cells[0]:
        raise ArgumentError("the table must have rows, and columns of one length")
    rows = [Row(line, list(row)) for line, row in enumerate(zip(*cells), 2)]
    if names == [str(index) for index in range(len(names))]:
        lines = rows  # read without a header
    elif sum(is_number(name) or is_moment(name) for name in names) > 1 or not all(names[1:]):
        lines = [Row(1, names), *rows]
    else:
        return Table(names, rows)
    lines = [row for row in lines if _rows.trimmed(row.cells)]
    return find_table(lines, "", matcher.is_known, matcher.settings, matcher.notes)
