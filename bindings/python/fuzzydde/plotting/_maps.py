"""The long run of difference equations."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _convert
from .._base_model import Params
from .._drawing import _canvas
from .._drawing._canvas import Axes
from .._errors import ArgumentError
from .._model import Model

_SAMPLES = 401
_MARGIN = 0.15


def cobweb(model: Model, steps: int = 50, *, span: ArrayLike | None = None, ax: Axes | None = None,
           color: Any = None, params: Params | None = None) -> Axes:
    """Draws a map of one state, the diagonal, and the orbit between them.

    `span` is (low, high) for the curve. By default it is a little wider than the orbit.
    """
    model = model.with_params(params)
    corners = model.cobweb(steps)
    if span is None:
        low, high = corners.min(), corners.max()
        margin = _MARGIN * (high - low or abs(low) or 1)
        span = max(low - margin, 0) if low >= 0 else low - margin, high + margin
    low, high = _convert.vector(span, "span", 2)
    if not -np.inf < low < high < np.inf:
        raise ArgumentError(f"span must be (low, high), not ({low}, {high})")
    points, ax = np.linspace(low, high, _SAMPLES), _canvas.axes(ax)
    ax.plot(points, model.map_curve(points), color="black")
    ax.plot([low, high], [low, high], color="grey", linestyle="--", linewidth=0.8)
    ax.plot(*corners.T, color=color, linewidth=0.8, marker="o", markevery=[0], markersize=4)
    _canvas.label(ax, f"{model.states[0]}[n]", f"{model.states[0]}[n+1]")
    return ax


def bifurcation(model: Model, parameter: str, values: ArrayLike, name: str | None = None, *,
                ax: Axes | None = None, color: Any = "black", **options: Any) -> Axes:
    """Draws the values that a quantity, by default the first state, takes in the long run.

    Further keywords, such as `transient` and `kept`, go to `Model.bifurcation`.
    """
    sweep, name = _convert.vector(values, "values"), name or model.states[0]
    outputs = [] if name in model.states else [name]
    orbits = model.bifurcation(parameter, sweep, outputs=outputs, **options)
    points, ax = orbits[..., [*model.states, *outputs].index(name)], _canvas.axes(ax)
    # As shapes, so many points would make an SVG of many megabytes.
    ax.plot(sweep.repeat(points.shape[1]), points.reshape(-1), ".", color=color, markersize=1,
            markeredgewidth=0, alpha=0.5, rasterized=True)
    _canvas.label(ax, parameter, name)
    return ax
