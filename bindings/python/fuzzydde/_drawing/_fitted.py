"""Fitted curves with their data, and with their bands if they have any."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._calendar import Calendar
from .._convert import Array
from . import _bands, _canvas
from ._canvas import Axes
from ._time_axis import TimeAxis


class Curve(NamedTuple):
    name: str
    experiment: str | None
    times: Array
    values: Array
    cuts: list[tuple[Array, Array]]
    data_times: Array
    data: Array
    calendar: Calendar | None
    shift: float


def times_for(model: Any, observed: Array, last: float, count: int) -> Array:
    """Enough for a smooth curve."""
    end = max(last, observed[np.isfinite(observed)].max(initial=model.start))
    between = np.linspace(model.start, end, count)
    return np.asarray(np.unique(between.round()) if model.kind == "difference" else between)


def draw(curves: Sequence[Curve], ax: Axes | None, color: Any, confidence: float | None) -> Axes:
    ax, names = _canvas.axes(ax), {curve.name for curve in curves}
    # Experiments on different calendars are shown by the time since their starts.
    clocks = {(curve.calendar, curve.shift) for curve in curves}
    axis = TimeAxis(*clocks.pop()) if len(clocks) == 1 else TimeAxis()
    for curve in curves:
        parts = [curve.name] * (len(names) > 1 or curve.experiment is None) + [curve.experiment]
        label, is_alone = ", ".join(filter(None, parts)), len(curves) == 1
        drawn = _bands.line(ax, axis.places(curve.times), curve.values,
                            f"{label}, fitted" if is_alone else label, color)
        if confidence is not None:
            _bands.shade(ax, axis.places(curve.times), curve.cuts, drawn,
                         f"up to {100 * confidence:g}% confidence" if curve is curves[-1] else "")
        known = np.isfinite(curve.data) & np.isfinite(curve.data_times)
        ax.plot(axis.places(curve.data_times[known]), curve.data[known], "o", color="black",
                markersize=5, zorder=3, markerfacecolor="black" if is_alone else drawn,
                label="data" if is_alone else None)
    axis.mark(ax)
    _canvas.label(ax, y=names.pop() if len(names) == 1 else "")
    _canvas.legend(ax)
    return ax
