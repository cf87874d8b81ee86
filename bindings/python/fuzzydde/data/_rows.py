"""From a text to its rows of cells."""

from __future__ import annotations

import csv
import io
import re
from typing import NamedTuple

from .._errors import ParseError
from ._cells import is_gap, is_moment, is_number
from ._settings import SEPARATORS, Settings
from ._text import plain

_SAMPLE_LINES = 200
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)


class Row(NamedTuple):
    """The cells of a line, without the empty ones at its end."""

    line: int
    cells: list[str]
    is_named: bool = False  # its first cell is in quotes and some other is not, as R writes

    @property
    def number_count(self) -> int:
        return sum(map(is_number, self.cells))

    @property
    def moment_count(self) -> int:
        return sum(map(is_moment, self.cells))

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith(("#", "```")) and not re.match("#[A-Z/0]+[!?]?$",
                                                                       self.cells[0])

    def is_data(self, least: int = 2) -> bool:
        """Whether it has so many numbers, or else a number and a date."""
        if self.is_comment or len(self.cells) < 2:
            return False
        return self.number_count >= least or (self.number_count > 0 and self.moment_count > 0)

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def split(text: str, separator: str) -> list[Row]:
    if separator == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    lines, rows, line = text.split("\n"), [], 1
    try:
        for fields in reader:
            if cells := trimmed([plain(field) for field in fields]):
                written = lines[line - 1]
                rows.append(Row(line, cells,
                                written.startswith('"') and written.count('"') < 2 * len(cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise ParseError(f"line {line}: {error}; is a quotation mark not closed?") from None
    return rows


def _merit(sample: str, separator: str, settings: Settings) -> tuple[int, int]:
    """How many digits lie in numbers and dates: in rows that hold nothing else, and in any row."""
    pure = mixed = 0
    for row in split(sample, separator):
        if len(row.cells) > 1 and not row.is_comment:
            read = [cell for cell in row.cells if is_number(cell) or is_moment(cell)]
            digits = sum(map(str.isdigit, "".join(read)))
            mixed += digits
            if len(read) + sum(is_gap(cell, settings) for cell in row.cells) >= len(row.cells):
                pure += digits
    return pure, mixed


def _tabs_suffice(sample: str) -> bool:
    """Tabs count as spaces too, but spaces would also cut dates and labels to pieces."""
    by_tabs, by_spaces = ([row for row in split(sample, separator) if row.is_data()]
                          for separator in "\t ")
    others = (cell.split() for row in by_tabs for cell in row.cells
              if cell and not (is_number(cell) or is_moment(cell)))
    return 0 < len(by_spaces) <= 2 * len(by_tabs) and not any(
        all(map(is_number, words)) for words in others)


def find_separator(text: str, settings: Settings) -> str:
    # csv.Sniffer takes decimal commas for separators, and is misled by titles.
    if settings.separator is not None:
        return settings.separator
    if declared := _DECLARATION.match(text):
        return declared[1]
    sample = "\n".join(text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES])
    best = max(SEPARATORS.values(), key=lambda separator: _merit(sample, separator, settings))
    return "\t" if best == " " and _tabs_suffice(sample) else best
