"""Numbers as people write them, with either decimal mark."""

from __future__ import annotations

import datetime as dt
import math
import numbers
import re
import reprlib
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from .. import _convert, _dates
from .._errors import ParseError
from ._settings import Settings
from ._text import plain

# A dash is not here: statistics offices and spreadsheets also write it for zero.
_GAPS = {"", "na", "n/a", "n.a.", "n/d", "#n/a", "#n/d", "nan", "null", "none", "?", ".", "..",
         "...", "…", "nat", "<na>"}


def _form(mark: str, grouping: str) -> re.Pattern[str]:
    ungrouped = rf"(?:\d+(?:[{mark}]\d+|\.(?<=[{mark}]))?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    grouped = rf"[1-9]\d?\d?([{grouping} '])\d\d\d(?:\1\d\d\d)*(?:[{mark}]\d+)?"
    return re.compile(rf"[-+]?(?:{ungrouped}|{grouped})", re.ASCII)


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_MARK_NAMES = {".": "point", ",": "comma"}


class Stored(str):
    """A number or a date that was not kept as text, so that no decimal mark is in doubt."""


class Merged(Stored):
    """The number of a merged cell, in a row below its first: the same time, but no new value."""


class Unsaved(str):
    """A formula whose result is not in the workbook."""


def as_cell(item: Any) -> str:
    """The text for what a workbook or a DataFrame holds."""
    if _convert.is_missing(item):
        return ""
    if isinstance(item, (str, bool, np.bool_)):
        return plain(str(item))
    if (text := _dates.as_text(item)) is not None:
        is_elapsed = isinstance(item, (dt.timedelta, np.timedelta64)) and text[0].isdigit()
        return Stored("0 days " * is_elapsed + text)
    if isinstance(item, numbers.Number):
        return "" if item != item else Stored(str(item).removesuffix(".0"))
    return plain(str(item))


class Cell(NamedTuple):
    line: int
    text: str

    def __str__(self) -> str:
        return f"line {self.line}: {reprlib.repr(str(self.text))}"


def is_number(text: str) -> bool:
    return bool(_FORMS["."].fullmatch(text) or _FORMS[","].fullmatch(text))


def is_moment(text: str) -> bool:
    return not is_number(text) and _dates.is_moment(text)


def distinct_numbers(texts: Iterable[str]) -> list[float]:
    """Roughly, before the decimal mark is known, and in the order in which they first come."""
    return list(dict.fromkeys(float(text.replace(",", ".")) for text in texts
                              if re.fullmatch(r"-?[0-9]+([.,][0-9]+)?", text)))


def is_in_order(texts: Iterable[str]) -> bool:
    found = distinct_numbers(texts)
    return len(found) > 1 and sorted(found) in (found, found[::-1])


def is_gap(text: str, settings: Settings) -> bool:
    return text.lower() in _GAPS or text in settings.missing


def _reading(text: str, mark: str) -> float | None:
    if (match := _FORMS[mark].fullmatch(text)) is None:
        return None
    return float(text.translate(_TO_PYTHON[mark]) if mark == "," or match[1] else text)


def decimal_mark(cells: Iterable[Cell], settings: Settings) -> str:
    """The mark that the numbers prove. If none does, it must not matter."""
    if settings.decimal is not None:
        return settings.decimal
    proofs: dict[str, Cell] = {}
    doubt = None
    for cell in cells:
        if cell.text.isdigit() or is_gap(cell.text, settings) or isinstance(cell.text, Stored):
            continue
        point, comma = _reading(cell.text, "."), _reading(cell.text, ",")
        if (point is None) != (comma is None):
            proofs.setdefault("." if comma is None else ",", cell)
        elif point != comma and doubt is None:
            doubt = (f"{cell} is {point:.15g} with {settings.spell('decimal', 'point')} and "
                     f"{comma:.15g} with {settings.spell('decimal', 'comma')}; say which is meant")
    if len(proofs) == 2:
        raise ParseError(f"{proofs['.']} is written for a decimal point, but {proofs[',']} for a "
                         "decimal comma; write all the numbers in one way")
    if doubt is not None and not proofs:
        raise ParseError(doubt)
    return next(iter(proofs), ".")


def _fault(cell: Cell, mark: str, is_time: bool, settings: Settings) -> str:
    if is_number(cell.text):
        return f"is not a number with a decimal {_MARK_NAMES[mark]}"
    if isinstance(cell.text, Unsaved):
        return "is a formula without a result; open the workbook in a spreadsheet, and save it"
    if is_moment(cell.text):
        return "is a date or a time of day, where a number should be"
    if is_time:
        return "is not a time; correct the line, or put # at its start"
    return ("is not a number; correct it, or if it stands for no value, give "
            + settings.spell("missing", cell.text[:40]))


def value(cell: Cell, mark: str, is_time: bool, settings: Settings) -> float:
    """The number in a cell, or NaN for a gap."""
    if is_gap(cell.text, settings) or (isinstance(cell.text, Merged) and not is_time):
        return math.nan
    number = _reading(cell.text, "." if isinstance(cell.text, Stored) else mark)
    if number is None:
        raise ParseError(f"{cell} {_fault(cell, mark, is_time, settings)}")
    if math.isinf(number):
        raise ParseError(f"{cell} is too large")
    return number
