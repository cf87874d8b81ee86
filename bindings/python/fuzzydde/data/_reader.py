"""Reads a file of observations of a model."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _convert
from .._calendar import Calendar
from .._convert import Array, Names, Path
from .._errors import ArgumentError, Error, ParseError
from .._names import brief
from . import _cells
from ._columns import Matcher, names_years
from ._origin import find_origin
from ._settings import DECIMALS, SEPARATORS, Settings
from ._table import Table, find_table
from ._text import plain, read_text

if TYPE_CHECKING:
    from .._model import Model


@dataclass(frozen=True, eq=False, repr=False)
class Data:
    """Observations, ready for `model.fit(data.times, data.values, ...)`.

    `times` rise, and are the model's: the file's are `times + shift`. `values` has an array for
    each observed quantity, with NaN for a gap. `time_label` and `labels` are the file's own names
    for the columns. `notes` tell what was inferred or left out, and deserve to be shown.
    """

    times: Array
    values: dict[str, Array]
    shift: float
    time_label: str
    labels: dict[str, str]
    notes: tuple[str, ...]
    calendar: Calendar | None = None

    def __repr__(self) -> str:
        return (f"<Data of {brief(list(self.values))}: {self.times.size} times from "
                f"{self.times[0]:g} to {self.times[-1]:g}>")


def _lines(table: Table, chosen: Iterable[Any]) -> str:
    lines = [str(row.line) for row, is_chosen in zip(table.rows, chosen) if is_chosen]
    return f"line{'s' * (len(lines) > 1)} {brief(lines)}"


def _numbers(table: Table, time: int, columns: Mapping[str, int], settings: Settings,
             notes: list[str]) -> tuple[Array, dict[str, Array]]:
    cells = {index: table.column(index) for index in (time, *columns.values())}
    mark = _cells.decimal_mark(chain(*cells.values()), settings)
    numbers = {index: np.array([_cells.value(cell, mark, index == time, settings)
                                for cell in column]) for index, column in cells.items()}
    values = {}
    for name, index in columns.items():
        gaps = np.isnan(numbers[index])
        if gaps.all():
            notes.append(f"{table.title(index)} has no values")
            continue
        if gaps.any():
            notes.append(f"{name} has no value on {_lines(table, gaps)}")
        if (timeless := np.isnan(numbers[time]) & ~gaps).any():
            raise ParseError(f"{_lines(table, timeless)}: a value of {name} has no time")
        values[name] = numbers[index]
    if not values:
        raise ParseError(f"there are no values of {brief(list(columns))}")
    return numbers[time], values


def _read(path: bytes, model: Model, settings: Settings) -> Data:
    notes: list[str] = []
    matcher = Matcher(model, settings, notes)
    table = find_table(read_text(path, settings), matcher.is_known, settings, notes)
    time = matcher.time_column(table)
    columns = matcher.value_columns(table, time)
    times, values = _numbers(table, time, columns, settings, notes)
    timed = ~np.isnan(times)
    origin = find_origin(model, times[timed], {name: values[name][timed] for name in values},
                         names_years(table.names[time]), settings, notes)
    kept = np.flatnonzero((times >= origin) & ~np.isnan(list(values.values())).all(axis=0))
    if kept.size == 0:
        raise ParseError(f"every value is from before the model's start, which is {origin:.15g}")
    if (times < origin).any():
        notes.append(f"left out, as before the model's start: {_lines(table, times < origin)}")
    kept = kept[np.argsort(times[kept], kind="stable")]
    if repeats := np.sum(np.diff(times[kept]) == 0):
        notes.append(f"times repeat in {repeats} of {kept.size} rows; all are kept")
    shift = float(origin - model.start)
    return Data((times[kept] - origin) + model.start if shift else times[kept],
                {name: values[name][kept] for name in values}, shift, table.names[time],
                {name: table.names[columns[name]] for name in values}, tuple(notes))


def read(path: Path, model: Model, settings: Settings) -> Data:
    name = _convert.path(path, "path")
    try:
        return _read(name, model, settings)
    except Error as error:
        error.args = (f"{os.fsdecode(name)}: {error}",)
        raise


def _mark(given: Any, marks: Mapping[str, str], name: str) -> str | None:
    if given is None:
        return None
    _convert.text(given, name)
    if given not in marks and given not in marks.values():
        raise ArgumentError(f"{name} must be one of {', '.join(marks)}, not {given!r}")
    return marks.get(given, str(given))


def checked_settings(time: Any, columns: Any, origin: Any, decimal: Any, separator: Any,
                     missing: Any, encoding: Any) -> Settings:
    if origin is not None and not math.isfinite(origin := _convert.real(origin, "origin")):
        raise ArgumentError(f"origin must be finite, not {origin}")
    if encoding is not None:
        _convert.text(encoding, "encoding")
    return Settings(
        None if time is None else str(time),
        {name: str(column) for name, column in _convert.mapping(columns, "columns").items()},
        origin, _mark(decimal, DECIMALS, "decimal"), _mark(separator, SEPARATORS, "separator"),
        tuple(map(plain, _convert.names(missing, "missing"))), encoding)


def read_data(path: Path, model: Model, *, time: str | int | None = None,
              columns: Mapping[str, str | int] | None = None, origin: float | None = None,
              decimal: str | None = None, separator: str | None = None, missing: Names = (),
              encoding: str | None = None) -> Data:
    """Reads observations of a model from a table, as a spreadsheet or a person saved it.

    The keywords are needed only where the file is ambiguous, and then the ParseError names one.
    `time` is the column of times, and `columns` has the column of each quantity, by name or by
    number from 1. `origin` is the file's time at which the model starts. `decimal` is "point" or
    "comma". `separator` is "comma", "semicolon", "tab", "space" or "bar". `missing` lists further
    texts that stand for no value. `encoding` is the name of a codec.
    """
    if not hasattr(model, "states"):
        raise _convert.wrong_type("model", "a Model", model)
    return read(path, model,
                checked_settings(time, columns, origin, decimal, separator, missing, encoding))
