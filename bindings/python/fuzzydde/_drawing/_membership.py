"""Membership functions."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _convert
from .._convert import Array
from . import _canvas
from ._canvas import Axes, literal
from ._protocols import SetLike

_LEVELS = np.linspace(0, 1, 101)
_SAMPLES = 401
_MARGIN = 0.08


def _ends(fuzzy: Any) -> Array:
    """The ends of the cuts. Corners, jumps and lone points are among them, or very near."""
    if hasattr(fuzzy, "upper"):
        return np.union1d(_ends(fuzzy.upper), _ends(fuzzy.lower))
    height = getattr(fuzzy, "height", 1)
    ends: Array = np.concatenate([np.ravel(fuzzy.cut(level * height)) for level in _LEVELS])
    return np.unique(ends)


def sample_points(ends: Array) -> Array:
    """The ends, both their neighbours so that jumps are upright, and points between."""
    low, high = (ends[0], ends[-1]) if ends.size else (0.0, 0.0)
    margin = _MARGIN * (high - low or abs(low) or 1)
    near_ends = np.concatenate([ends, np.nextafter(ends, -np.inf), np.nextafter(ends, np.inf)])
    return np.union1d(near_ends, np.linspace(low - margin, high + margin, _SAMPLES))


def draw_grades(ax: Axes, points: Array, lower: Array | float, grades: Array, label: str | None,
                color: Any) -> None:
    line, = ax.plot(points, grades, color=color, label=None if label is None else literal(label))
    ax.fill_between(points, lower, grades, color=line.get_color(), alpha=0.15, linewidth=0)
    if np.ndim(lower):
        ax.plot(points, lower, color=line.get_color(), linestyle="--")
    lone = 1 + np.flatnonzero((grades[1:-1] > 0) & (grades[:-2] == 0) & (grades[2:] == 0))
    if lone.size:
        ax.plot(points[lone], grades[lone], "o", color=line.get_color())
    ax.set_ylim(-0.02, 1.05)


def membership(fuzzy: SetLike, *, ax: Axes | None = None, label: str | None = None,
               color: Any = None) -> Axes:
    """Draws the grades of a number or a set; for a type-2 number, the lower and the upper ones."""
    if not hasattr(fuzzy, "membership"):
        raise _convert.wrong_type("fuzzy", "a Number, a Set or a Type2Number", fuzzy)
    points = sample_points(_ends(fuzzy))
    grades: Any = fuzzy.membership(points)
    upper, lower = grades if isinstance(grades, tuple) else (grades, 0.0)
    ax = _canvas.axes(ax)
    draw_grades(ax, points, lower, upper, label, color)
    _canvas.label(ax, y="membership")
    if label:
        _canvas.legend(ax)
    return ax
