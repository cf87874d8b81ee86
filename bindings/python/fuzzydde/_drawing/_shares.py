"""The influence of fuzzy inputs over time."""

from __future__ import annotations

from .._errors import ArgumentError
from . import _bands, _canvas
from ._canvas import Axes
from ._protocols import InfluenceLike


def influence(shares: InfluenceLike, *, ax: Axes | None = None, shift: float = 0) -> Axes:
    """Draws the share of a band's width that each input accounts for. `shift` is as for `bands`."""
    if not shares.items():
        raise ArgumentError("the model has no fuzzy input, so there is no influence to draw")
    axis, places = _bands.time_axis(shares.times, shares.calendar, None, shift)
    ax = _canvas.axes(ax)
    for name, values in shares.items():
        _bands.line(ax, places, values, name, None)
    ax.set_ylim(-0.02, 1.02)
    axis.mark(ax)
    _canvas.label(ax, y=f"share of the width of {shares.name}")
    _canvas.legend(ax)
    return ax
