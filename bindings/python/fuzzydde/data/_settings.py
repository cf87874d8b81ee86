"""What the user says of a data file, and how a message tells them to say more."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import _calendar, _convert, _dates
from .._errors import ArgumentError
from ._text import plain

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
DATE_FORMATS = (*_dates.ORDERS, "year-month", "year-week", "year-quarter", "serial", "unix", "none")


@dataclass(frozen=True)
class Settings:
    """The keywords of `read_data`. The command has its own way to `spell` them."""

    time: str | None
    columns: Mapping[str, str]
    origin: float | str | None  # a text is a date, or a time of day
    decimal: str | None
    separator: str | None
    missing: tuple[str, ...]
    encoding: str | None
    unit: str | None
    date_format: str | None
    sheet: str | None
    where: Mapping[str, str]
    pool: bool
    spell: Callable[[str, object], str] = _dates.as_keyword

    @property
    def order(self) -> str | None:
        return self.date_format if self.date_format in _dates.ORDERS else None

    @property
    def expects_dates(self) -> bool:
        return self.date_format != "none" and bool(
            self.unit or self.date_format or isinstance(self.origin, str))


def _mark(given: Any, marks: Mapping[str, str], name: str) -> str | None:
    if given is None:
        return None
    _convert.text(given, name)
    if given not in marks and given not in marks.values():
        raise ArgumentError(f"{name} must be one of {', '.join(marks)}, not {given!r}")
    return marks.get(given, str(given))


def _origin(given: Any) -> float | str | None:
    text = plain(given) if isinstance(given, str) else _dates.as_text(given)
    if given is None or (text and _dates.is_moment(text)):
        return text
    if text is not None:
        raise _convert.wrong_type("origin", "a number, a date or a time of day", given)
    if not math.isfinite(number := _convert.real(given, "origin")):
        raise ArgumentError(f"origin must be finite, not {number}")
    return number


def checked_date_format(given: Any) -> str | None:
    if given is None:
        return None
    _convert.text(given, "date_format")
    is_whole = re.search("%[YyGcx]", given) or (
        re.search("%[HIMX]", given) and not re.search("%[dmjbBUWV]", given))
    if given not in DATE_FORMATS and not is_whole:
        raise ArgumentError(f"the date format must be one of {', '.join(DATE_FORMATS)}, or the "
                            f"pattern of a date with its year or of a time of day, not {given!r}")
    return str(given)


def _texts(given: Any, name: str) -> dict[str, str]:
    if given is not None and not hasattr(given, "items"):
        raise _convert.wrong_type(name, "a dict", given)
    return {} if given is None else {str(key): str(item) for key, item in given.items()}


def checked_settings(*, time: Any, columns: Any, origin: Any, decimal: Any, separator: Any,
                     missing: Any, encoding: Any, unit: Any, date_format: Any, sheet: Any,
                     where: Any, pool: Any) -> Settings:
    if encoding is not None:
        _convert.text(encoding, "encoding")
    return Settings(
        None if time is None else str(time), _texts(columns, "columns"), _origin(origin),
        _mark(decimal, DECIMALS, "decimal"), _mark(separator, SEPARATORS, "separator"),
        tuple(map(plain, _convert.names(missing, "missing"))), encoding,
        None if unit is None else _calendar.checked_unit(unit), checked_date_format(date_format),
        None if sheet is None else str(sheet), _texts(where, "where"), _convert.flag(pool, "pool"))
