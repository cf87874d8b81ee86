"""A table of texts with named columns."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .. import _dates
from .._errors import UnknownNameError
from .._names import brief
from . import _headings
from ._cells import Cell, is_moment, is_number
from ._numerals import is_compact
from ._rows import Row
from ._text import plain


def _moments(texts: list[str]) -> list[str]:
    found = list(filter(is_moment, texts))
    if len(found) >= sum(map(is_number, texts)):
        return found
    return texts if len(set(texts)) > 1 and all(map(is_compact, filter(None, texts))) else []


@dataclass
class Table:
    """Without a header, `names` are empty strings. `spent` columns were joined into another."""

    names: list[str]
    rows: list[Row]
    spent: set[int] = field(default_factory=set)
    value_column: int | None = None  # if the times ran across, the one column that is no label
    _moments: dict[int, list[str]] = field(default_factory=dict)

    @property
    def indices(self) -> list[int]:
        return [index for index in range(len(self.names)) if index not in self.spent]

    def texts(self, index: int) -> list[str]:
        return [row.cell(index) for row in self.rows]

    def column(self, index: int) -> list[Cell]:
        return [Cell(row.line, row.cell(index)) for row in self.rows]

    def labels(self, index: int) -> list[str]:
        """The texts. Where each stands only at the top of its block, it is repeated below."""
        texts = self.texts(index)
        if texts[0] and not any(above and below for above, below in zip(texts, texts[1:])):
            for at in range(1, len(texts)):
                texts[at] = texts[at] or texts[at - 1]
        return texts

    def has_numbers(self, index: int) -> bool:
        return any(is_number(row.cell(index)) for row in self.rows)

    def moments(self, index: int) -> list[str]:
        """The dates or times of day in a column, if it has more of them than of numbers."""
        if index not in self._moments:
            self._moments[index] = _moments(self.texts(index))
        return self._moments[index]

    def has_dates(self, index: int) -> bool:
        return any(is_compact(text) or _dates.is_date(text) for text in self.moments(index))

    def join(self, indices: Sequence[int], texts: Iterable[str]) -> int:
        """Adds a column in place of several, and gives its index."""
        width = len(self.names)
        self.rows = [Row(row.line, [*map(row.cell, range(width)), text])
                     for row, text in zip(self.rows, texts)]
        self.names = [*self.names, ", ".join(filter(None, (self.names[at] for at in indices)))]
        self.spent.update(indices)
        return width

    def find(self, name: str) -> int:
        """The column that the user gave by name, or by its number from 1."""
        found = _headings.alike(plain(name), self.names)
        if not found and re.fullmatch("[0-9]{1,9}", name) and 0 < int(name) <= len(self.names):
            return int(name) - 1
        if len(found) != 1:
            raise UnknownNameError(
                f"{len(found) or 'no'} columns are called {name!r}; give a name or a number from 1 "
                f"to {len(self.names)}: there are {self.listed(range(len(self.names)))}")
        return found[0]

    def reference(self, index: int) -> str | int:
        """How an option can name a column."""
        name = self.names[index]
        is_usable = name and name.isprintable() and "=" not in name and self.names.count(name) == 1
        return name if is_usable else index + 1

    def title(self, index: int) -> str:
        return f"column {self.names[index]!r}" if self.names[index] else f"column {index + 1}"

    def listed(self, indices: Iterable[int]) -> str:
        return brief([self.title(index) for index in indices])

    def lines(self, chosen: Iterable[Any]) -> str:
        lines = dict.fromkeys(str(row.line) for row, is_chosen in zip(self.rows, chosen)
                              if is_chosen)
        return f"line{'s' * (len(lines) > 1)} {brief(list(lines))}"
