"""Quantities over time: curves, shaded bands and data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _convert
from .._convert import Array, Names
from .._errors import ArgumentError
from .._names import brief
from . import _canvas
from ._canvas import Axes, literal
from ._protocols import DataLike, SolutionLike

_DARKEST = 0.6  # the opacity where all the bands overlap
USUAL_LEVELS = np.linspace(0, 1, 11)


def _observations(data: Any, names: tuple[str, ...]) -> dict[str, tuple[Array, Array]]:
    if data is None:
        return {}
    is_read = isinstance(data, DataLike)
    pair = (data.times, data.values) if is_read else _convert.items(data, "data")
    if len(pair) != 2 or isinstance(data, Mapping):
        raise _convert.wrong_type("data", "what read_data gives, or (times, values)", data)
    times, values = _convert.vector(pair[0], "the times of the data"), pair[1]
    if not hasattr(values, "items"):
        if len(names) != 1:
            raise ArgumentError("several quantities are drawn, so the data need a dict by name")
        values = {names[0]: values}
    if not is_read and not any(name in values for name in names):
        raise ArgumentError(f"the data have none of the quantities drawn: {brief(names)}")
    return {name: (times, _convert.vector(observed, f"the data of {name}", times.size))
            for name, observed in values.items() if name in names}


def finish(ax: Axes, colors: Mapping[str, Any], data: Any, shift: float) -> Axes:
    is_alone = len(colors) == 1
    for name, (times, values) in _observations(data, tuple(colors)).items():
        ax.plot(times + shift, values, "o", color="black", markersize=5, zorder=3,
                markerfacecolor="black" if is_alone else colors[name],
                label="data" if is_alone else literal(f"{name}, data"))
    _canvas.label(ax, "" if shift else "t", next(iter(colors)) if is_alone else "")
    _canvas.legend(ax)
    return ax


def line(ax: Axes, times: Array, values: Array, label: str, color: Any) -> Any:
    """Draws a curve, and gives its colour."""
    drawn, = ax.plot(times, values, color=color, label=literal(label),
                     marker="o" if times.size == 1 else "")
    return drawn.get_color()


def shade(ax: Axes, times: Array, cuts: Iterable[tuple[Array, Array]], color: Any, label: str,
          darkest: float = _DARKEST) -> None:
    """Draws nested bands, which darken where they overlap."""
    bands = list(cuts)
    for index, (low, high) in enumerate(bands):
        ax.fill_between(times, low, high, color=color, linewidth=0,
                        alpha=1 - (1 - darkest) ** (1 / len(bands)),
                        label=None if index else literal(label))


def bands(solution: SolutionLike, names: Names = (), *, ax: Axes | None = None, data: Any = None,
          method: str | None = "centroid", alphas: ArrayLike | None = None, color: Any = None,
          shift: float = 0) -> Axes:
    """Draws the cuts of a solution, darker as they are more possible, and the defuzzified curve.

    `names` are the quantities, by default all. `data` is what `read_data` gives, or (times,
    values), with the values in a dict if several quantities are drawn. `method` is the
    defuzzifier, or None for no curve. `shift` is added to every time, as to show calendar years.
    """
    shown = USUAL_LEVELS if alphas is None else np.unique(_convert.vector(alphas, "alphas"))
    shift = _convert.real(shift, "shift")
    chosen = _convert.names(names, "names") or solution.names
    cuts = {name: [solution.cut(name, alpha) for alpha in shown] for name in chosen}
    ax, times, colors = _canvas.axes(ax), solution.times + shift, {}
    for name in chosen:
        is_fuzzy = solution.diameter(name).any()
        if method is None and is_fuzzy:
            colors[name] = line(ax, times[:0], times[:0], "", color)
        else:
            colors[name] = line(ax, times, solution.defuzzify(name, method or "centroid"),
                                f"{name}, {method}" if is_fuzzy else name, color)
        if is_fuzzy:
            shade(ax, times, cuts[name], colors[name], f"{name}, α-cuts")
    return finish(ax, colors, data, shift)


def curves(times: ArrayLike, values: Mapping[str, ArrayLike], *, ax: Axes | None = None,
           data: Any = None, color: Any = None, shift: float = 0) -> Axes:
    """Draws crisp curves by name. An array [member, time] gives a thin curve for each member."""
    shift = _convert.real(shift, "shift")
    x, colors = _convert.vector(times, "times") + shift, {}
    arrays = {name: _convert.array(array, name)
              for name, array in _convert.mapping(values, "values").items()}
    for name, array in arrays.items():
        if array.shape[-1:] != x.shape:
            raise ArgumentError(f"{name} has the shape {array.shape}, for {x.size} times")
    ax = _canvas.axes(ax)
    for name, array in arrays.items():
        if array.ndim == 1:
            colors[name] = line(ax, x, array, name, color)
        else:
            colors[name] = line(ax, x[:0], x[:0], name, color)
            ax.plot(x, array.reshape(-1, x.size).T, color=colors[name], linewidth=0.6, alpha=0.4)
    return finish(ax, colors, data, shift)
