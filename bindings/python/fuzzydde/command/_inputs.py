"""The model and the data that the options name."""

from __future__ import annotations

import os
import re
import shlex
from dataclasses import replace
from typing import Any

from .. import _dates
from .._errors import Error, UnsupportedError
from .._model import Model
from .._number import Value
from ..data import Data, _reader
from ..data._settings import checked_settings
from ._arguments import Arguments, UsageError, by_name
from ._output import say

_DATA_OPTIONS = ("time", "column", "decimal", "separator", "missing", "encoding", "sheet", "where",
                 "pool")
_PIECES = r"pieces\([ \d]*;[^)]*\)"
# A comment, or a statement, which may hold a file's name or a number in pieces.
_STATEMENT = re.compile(rf'#[^\r\n]*|(?:{_PIECES}|"[^"\r\n]*"|[^;#\r\n])+')
_NOISE = re.compile(r"\s*(for\s.*:\s*)?noise\s+\w")


def value(name: str, text: str, option: str = "--set") -> Value:
    """The library reads it, so that it is written just as in a model file."""
    if re.search("[;#\r\n]", re.sub(_PIECES, "", text)):
        raise UsageError(f"{option} {name}: {text!r} is not one value; use commas in a fuzzy "
                         f"number, and one {option} for each name")
    try:
        model = Model(f"_state' = _value; _state(0) = 0; _value = {text}")
    except Error as error:
        cause = re.sub(r"^line \d+, column \d+: |; did you mean '_\w+'\?", "", str(error))
        raise UsageError(f"{option} {name}={text}: {cause.replace('_value', name)}") from None
    if "_value" not in model.params or list(model.fuzzy_inputs) not in ([], ["_value"]):
        raise UsageError(f"{option} {name}={text}: the value must be a constant or one fuzzy "
                         "number")
    return model.fuzzy_inputs.get("_value", model.params["_value"])


def _without_noise(model: Model, folder: str) -> Model:
    kept = _STATEMENT.sub(lambda found: "" if _NOISE.match(found[0]) else found[0], model.text)
    return Model(kept, folder=folder)


def _with_spreads(model: Model, spreads: dict[str, float]) -> Model:
    try:
        wider = model.with_spread(spreads)
    except Error as error:
        raise UsageError(f"--spread: {error}") from None
    if re.search("[*?]", "".join(spreads)):
        say(f"the fuzzy inputs are {', '.join(wider.fuzzy_inputs)}")
    return wider


def read_model(arguments: Arguments) -> Model:
    values = {name: value(name, text) for name, text in by_name(arguments.set, "--set").items()}
    if arguments.model.lower().endswith(".fis"):
        raise UsageError(f"{arguments.model} has rules, but no equations; give a model file beside "
                         f'it, such as: rules f = "{title(arguments)}"; '
                         "x' = f(x); x(0) = 1. For its outputs alone, use 'fuzzydde evaluate'")
    model = Model.load(arguments.model)
    if arguments.ignore_noise and model.kind == "stochastic":
        model = _without_noise(model, os.path.dirname(arguments.model) or os.curdir)
    try:
        model = model.with_params(values)
    except Error as error:
        raise UsageError(f"--set: {error}") from None
    return _with_spreads(model, by_name(arguments.spread, "--spread"))


def refuse_noise(model: Model, task: str) -> None:
    if model.kind == "stochastic":
        raise UnsupportedError(f"the model has noise, and {task} is for equations without it; "
                               "give --ignore-noise to use the rest of the model")


def as_option(keyword: str, value: object) -> str:
    option = "--" + keyword.removesuffix("s").replace("_", "-")
    if isinstance(value, dict):
        return " ".join(as_option(keyword, f"{name}={item}") for name, item in value.items())
    text = str(value)
    return option if value is True else (
        f"{option}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}")


def read_data(arguments: Arguments, model: Model) -> Data:
    given = {name: getattr(arguments, name)
             for name in (*_DATA_OPTIONS, "origin", "unit", "date_format")}
    given.update(columns=by_name(given.pop("column"), "--column"),
                 where=by_name(given["where"], "--where"))
    data = _reader.read(arguments.data, model, replace(checked_settings(**given), spell=as_option))
    for note in data.notes:
        say(f"{arguments.data}: {note}")
    return data


def written_date(arguments: Arguments, given: float | str, option: str) -> Any:
    """The date or the time of day that an option gives, or None for a plain number."""
    text = given if isinstance(given, str) else f"{given:.15g}"
    if not isinstance(given, str) and not re.fullmatch(r"(1[89]|2[01])\d\d[01]\d[0-3]\d", text):
        return None
    order = arguments.date_format if arguments.date_format in _dates.ORDERS else None
    try:
        found = _dates.Column([text]).read(order)
    except Error as error:
        raise UsageError(f"{option}: {error}") from None
    return text if found.utc_offset is not None or not found.are_dates else found.values[0]


def with_optional_data(arguments: Arguments, model: Model) -> tuple[Model, Data | None]:
    """The model gets the calendar of the data, or else that of --origin."""
    if arguments.data is not None:
        data = read_data(arguments, model)
        return model._dated(data.calendar), data
    origin = None if arguments.origin is None else written_date(arguments, arguments.origin,
                                                                "--origin")
    for name in _DATA_OPTIONS + ("origin", "unit", "date_format") * (origin is None):
        if (given := getattr(arguments, name)) not in (None, []) and given is not False:
            raise UsageError(f"--{name.replace('_', '-')} describes a data file, but there is no "
                             "--data" + ", and no date in --origin" * (name not in _DATA_OPTIONS))
    unit = arguments.unit or (model.calendar.unit if model.calendar else "day")
    return model if origin is None else model.with_calendar(origin, unit), None


def title(arguments: Arguments) -> str:
    return str(os.path.basename(arguments.model))
