"""One quantity against another."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _convert
from .._convert import Array
from .._drawing import _canvas
from .._drawing._canvas import Axes
from .._errors import ArgumentError
from .._model import Model
from .._solution import Solution

_BOX_LEVELS = (0, 0.25, 0.5, 0.75, 1)


def _pair(x: str | None, y: str | None, names: tuple[str, ...]) -> tuple[str, str]:
    others = iter(name for name in names if name not in (x, y))
    first, second = x or next(others, None), y or next(others, None)
    if first is None or second is None:
        raise ArgumentError("a phase plane needs two quantities: name a subexpression, such as "
                            "'past = x(t - tau)', and give y='past'")
    return first, second


def _orbit(ax: Axes, points: Array, color: Any, is_discrete: bool) -> Any:
    """Draws [time, 2] with a dot at the start and an arrow halfway, and gives the colour."""
    line, = ax.plot(*points.T, color=color, linewidth=0.6 if is_discrete else 1.2,
                    marker="." if is_discrete else "", markersize=3)
    color = line.get_color()
    ax.plot(*points[0], "o", color=color, markersize=4)
    known = points[np.isfinite(points).all(axis=1)]
    if len(known) > 1 and (extent := np.ptp(known, axis=0)).any():
        lengths = np.cumsum(np.hypot(*(np.diff(known, axis=0) / np.where(extent, extent, 1)).T))
        half = np.searchsorted(lengths, lengths[-1] / 2)
        ax.annotate("", known[half + 1], known[half], arrowprops={
            "arrowstyle": "-|>", "color": color, "shrinkA": 0, "shrinkB": 0, "linewidth": 0.6})
    return color


def phase_plane(model: Model, times: ArrayLike, x: str | None = None, y: str | None = None, *,
                ax: Axes | None = None, color: Any = None, **options: Any) -> Axes:
    """Draws crisp orbits in the plane of two quantities, by default the first two states.

    Further keywords go to `Model.simulate`, so arrays in `params` give an orbit for each member.
    """
    pair = _pair(x, y, model.states)
    outputs = [name for name in pair if name not in model.states]
    values = model.simulate(times, outputs=outputs, **options)
    columns = [[*model.states, *outputs].index(name) for name in pair]
    ax = _canvas.axes(ax)
    for points in values[..., columns].reshape(-1, values.shape[-2], 2):
        color = _orbit(ax, points, color, model.kind == "difference")
    _canvas.label(ax, *pair)
    return ax


def phase_bands(solution: Solution, x: str | None = None, y: str | None = None, *,
                ax: Axes | None = None, method: str = "centroid", alphas: ArrayLike = _BOX_LEVELS,
                color: Any = None) -> Axes:
    """Draws the defuzzified orbit of a solution, and at each time the box of the two cuts.

    A box holds every possible pair, but not every pair in it is possible.
    """
    pair, shown = _pair(x, y, solution.names), np.unique(_convert.vector(alphas, "alphas"))
    points = np.transpose([solution.defuzzify(name, method) for name in pair])
    ax, path = _canvas.axes(ax), _canvas.matplotlib("path").Path
    color = _orbit(ax, points, color, False)
    for alpha in shown:
        (left, right), (low, high) = (solution.cut(name, alpha) for name in pair)
        boxes = np.transpose([[left, low], [right, low], [right, high], [left, high]], (2, 0, 1))
        # As one path, boxes that overlap are shaded once, so the shade shows the level alone.
        ax.add_patch(_canvas.matplotlib("patches").PathPatch(
            path.make_compound_path_from_polys(boxes), color=color, linewidth=0,
            alpha=0.6 / shown.size))
    ax.autoscale_view()
    _canvas.label(ax, *pair)
    return ax
