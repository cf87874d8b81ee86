"""Results as tables: DataFrames, for which pandas is optional, and HTML for notebooks."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import numpy as np

from . import _dates
from ._calendar import Calendar
from ._convert import Array
from ._errors import DependencyError, Error

# Not a dict, since a user's quantity may be called "date" or "t".
Columns = list[tuple[str, Any]]

_MOST_ROWS, _MOST_COLUMNS = 20, 16
_GAP = "…"


def time_columns(times: Array, calendar: Calendar | None, name: str = "t") -> Columns:
    """The dates, if there are any, and the model's times."""
    dates: Columns = [] if calendar is None else [(calendar._heading, calendar.dates(times))]
    return [*dates, (name, times)]


def _cell(value: Any) -> str:
    if isinstance(value, (float, np.floating)):
        return f"{value:.7g}"
    is_moment = isinstance(value, (np.datetime64, np.timedelta64))
    return escape(str(_dates.as_text(value) if is_moment else value))


def _ends(items: Any, most: int, gap: Any) -> list[Any]:
    return [*items] if len(items) <= most else [*items[:most // 2], gap, *items[-(most // 2):]]


def _row(tag: str, cells: Iterable[Any]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_cell(cell)}</{tag}>" for cell in cells) + "</tr>"


def preformatted(text: str) -> str:
    return f"<pre>{escape(text)}</pre>"


def _table(columns: Columns) -> str:
    gap: Sequence[str] = [_GAP] * len(columns[0][1])
    headings, values = zip(*_ends(columns, _MOST_COLUMNS, (_GAP, gap)))
    rows = zip(*(_ends(column, _MOST_ROWS, _GAP) for column in values))
    # A notebook would read the text between two dollar signs as a formula.
    return (f'<table class="tex2jax_ignore mathjax_ignore"><thead>{_row("th", headings)}</thead>'
            f"<tbody>{''.join(_row('td', row) for row in rows)}</tbody></table>")


class Tabular:
    """A result that has a table."""

    def _columns(self) -> Columns:
        raise NotImplementedError

    def _summary(self) -> Columns:
        """What a notebook shows."""
        return self._columns()

    def _caption(self) -> str:
        return repr(self)

    def to_dataframe(self) -> Any:
        """The result as a DataFrame of pandas, with dates first if there is a calendar."""
        try:
            pandas = importlib.import_module("pandas")
        except ImportError:
            raise DependencyError("to_dataframe needs pandas: install it (pip install pandas, or "
                                  "Debian's python3-pandas)") from None
        headings, values = zip(*self._columns())
        try:
            frame = pandas.DataFrame(dict(enumerate(values)), copy=True)
        except (pandas.errors.OutOfBoundsDatetime, pandas.errors.OutOfBoundsTimedelta):
            # Before 2.0, pandas has only the years 1677 to 2262; Python's own dates have all.
            frame = pandas.DataFrame(dict(enumerate(values[1:], 1)), copy=True)
            frame.insert(0, 0, pandas.Series(values[0].astype(object), dtype=object))
        frame.columns = headings
        return frame

    def _repr_html_(self) -> str | None:
        try:
            return preformatted(self._caption()) + _table(self._summary())
        except Error:
            return None  # the notebook then shows the repr
