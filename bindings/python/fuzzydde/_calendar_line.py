"""The comment in which model text keeps a calendar. The C library has no dates."""

from __future__ import annotations

import datetime as dt
import re

import numpy as np

from . import _dates
from ._calendar import Calendar
from ._errors import ParseError

_OPENING = "# fuzzydde calendar:"
_LINE = re.compile(f"(?:^|(?<=[\r\ufeff])){_OPENING}([^\r\n]*)", re.MULTILINE)
_FORM = re.compile(r"\s*(\S+) is (.+?), in (\w+?)s(?:, UTC\+?(\S+))?\s*")
_DURATION = re.compile(r"(-?)(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?")


def _duration(text: str) -> dt.timedelta | None:
    if not (match := _DURATION.fullmatch(text)):
        return None
    size = dt.timedelta(hours=int(match[2]), minutes=int(match[3]), seconds=float(match[4] or 0))
    return -size if match[1] else size


def _parsed(words: str) -> Calendar:
    match = _FORM.fullmatch(words)
    if not match or (match[4] and _duration(match[4]) is None):
        raise ValueError("expected words such as '0 is 2024-01-22, in days'")
    elapsed = _duration(match[2])
    return Calendar(match[2] if elapsed is None else np.timedelta64(elapsed), match[3],
                    float(match[1]), _duration(match[4] or ""))


def read(text: str) -> Calendar | None:
    lines = _LINE.findall(text) if _OPENING in text else []
    if len(lines) > 1:
        raise ParseError(f"the model has {len(lines)} lines that begin with '{_OPENING}'")
    try:
        return _parsed(lines[0]) if lines else None
    except (ValueError, OverflowError) as error:
        raise ParseError(f"after '{_OPENING}': {error}") from None


def added(text: str, calendar: Calendar | None) -> str:
    """The text with this calendar, in place of any that it has."""
    if calendar is None:
        return text
    origin = (np.datetime_as_string(calendar.origin) if calendar.has_dates
              else _dates.duration_text(calendar.origin.astype("m8[us]").item()))
    line = f"{_OPENING} {repr(calendar.start).removesuffix('.0')} is {origin}, in {calendar.unit}s"
    if calendar.utc_offset is not None:
        offset = _dates.duration_text(calendar.utc_offset).removesuffix(":00")
        line += f", UTC{'+' * (offset[0] != '-')}{offset}"
    replaced, count = _LINE.subn(line, text)
    return replaced if count else text + "\n" * (not text.endswith("\n")) + line + "\n"
