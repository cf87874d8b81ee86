"""How the times of a file, such as calendar years, relate to the time of a model."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from .._convert import Array
from .._errors import ParseError
from .._model import Model
from . import _headings
from ._settings import Settings

_SAME_VALUE = 0.005  # an initial value may be an observation rounded to three digits
_FAR = 10  # times the span of the data
_LAST_OF_CYCLE = {"month": (12,), "week": (52, 53), "day": (28, 29, 30, 31, 365, 366),
                  "hour": (23, 24)}


def _has_other_origin(times: Array, start: float, are_years: bool) -> bool:
    first, last = times.min(), times.max()
    if start < 1000 and first >= (1000 if are_years else 1500) and last <= 2500:
        return True
    return bool(last < start or 0 < _FAR * (last - first) < first - start)


def times_at_start(model: Model, times: Array, values: Mapping[str, Array]) -> Array:
    """The times of the rows that hold the model's initial values."""
    initial = initial_states(model)
    agrees, is_seen = np.ones(times.size, bool), np.zeros(times.size, bool)
    for name in initial.keys() & values.keys():
        agrees &= ~(abs(values[name] - initial[name]) > _SAME_VALUE * abs(initial[name]))
        # A zero says nothing: a count may be zero at any time before it rises.
        is_seen |= ~np.isnan(values[name]) & (initial[name] != 0)
    found: Array = np.unique(times[agrees & is_seen])
    return found


def initial_states(model: Model) -> dict[str, float]:
    paths = 1 if model.kind == "stochastic" else None
    return dict(zip(model.states, model.simulate([model.start], paths=paths).ravel().tolist()))


def refuse_wrapping(times: Array, heading: str, settings: Settings) -> None:
    """Months that run 11, 12, 1, 2 must not be sorted."""
    lasts = _LAST_OF_CYCLE.get(kind := _headings.kind(heading), ())
    wraps = np.isin(times[:-1], lasts) & (times[1:] <= 1)
    rises = np.all(wraps | (np.diff(times) >= 0))
    if wraps.any() and rises and times.max() <= max(lasts) and (
            times[1:][wraps][0] < times[0]) and settings.date_format != "none":
        raise ParseError(f"the {kind}s begin again after {neat(times[:-1][wraps][0])}; write whole "
                         f"dates, or give {settings.spell('date_format', 'none')} to sort them")


def find_origin(model: Model, times: Array, values: Mapping[str, Array], are_years: bool,
                settings: Settings, notes: list[str]) -> float:
    """The file's time at which the model starts."""
    start = model.start
    if isinstance(settings.origin, float):
        return settings.origin
    if not _has_other_origin(times, start, are_years):
        return start
    found = times_at_start(model, times, values)
    first = neat(times.min())
    if found.size != 1:
        raise ParseError(
            f"the times run from {first} to {neat(times.max())}, but the model starts at "
            f"{neat(start)}; give {settings.spell('origin', first)} if it starts at the file's "
            f"{first}, or {settings.spell('origin', neat(start))} to take the times as they are")
    origin = neat(found[0])
    notes.append(f"{origin} is read as the model's time {neat(start)}, since that row holds the "
                 f"initial value ({settings.spell('origin', origin)})")
    return origin


def neat(value: float) -> float:
    return int(value) if float(value).is_integer() and abs(value) < 1e15 else float(value)
