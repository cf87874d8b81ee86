"""Where a model's times lie on a plot: at themselves, at calendar years, or at dates."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _calendar, _dates
from .._calendar import Calendar
from .._convert import Array
from . import _canvas
from ._canvas import Axes


def _clock(hours: float, _: Any) -> str:
    return _dates.duration_text(dt.timedelta(seconds=round(hours * 3600))).removesuffix(":00")


@dataclass
class TimeAxis:
    """A `shift` asks for numbers. Dates that come before any calendar begin at `start`."""

    calendar: Calendar | None = None
    shift: float = 0
    start: float = 0

    def times(self, given: Any, are_observed: bool = False) -> Array:
        """Numbers or dates, as the model's times."""
        times, self.calendar = _calendar.times_and_calendar(self, given, are_observed)
        return times

    def places(self, times: Array) -> NDArray[Any]:
        if self.calendar is None or self.shift:
            return times + self.shift
        dates = self.calendar.dates(times)
        return dates if self.calendar.has_dates else dates / np.timedelta64(1, "h")

    def mark(self, ax: Axes) -> None:
        """Sets the ticks and the label, once something is drawn."""
        if self.calendar is None or self.shift:
            _canvas.label(ax, "" if self.shift else "t")
        elif not self.calendar.has_dates:
            ax.xaxis.set_major_formatter(_clock)
            _canvas.label(ax, "time")
        else:
            dates = _canvas.matplotlib("dates")
            if isinstance(ax.xaxis.get_major_formatter(), dates.AutoDateFormatter):
                ax.xaxis.set_major_formatter(
                    dates.ConciseDateFormatter(ax.xaxis.get_major_locator()))
            _canvas.label(ax, "date")
