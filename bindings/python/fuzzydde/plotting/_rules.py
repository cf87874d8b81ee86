"""The terms of rule systems, and their outputs over their inputs."""

from __future__ import annotations

import copy
import math
from collections.abc import Mapping, Sequence

import numpy as np

from .. import _convert
from .._convert import Array, Names
from .._drawing import _canvas
from .._drawing._canvas import Axes
from .._drawing._membership import draw_grades, sample_points
from .._errors import ArgumentError, DomainError, UnknownNameError
from .._names import distinct
from .._rules import RuleSystem, Variable

_CURVE_POINTS, _SURFACE_POINTS = 401, 61


def rule_variable(rules: RuleSystem, variable: str, *, ax: Axes | None = None) -> Axes:
    """Draws the terms of an input or an output of a rule system, over the variable's range."""
    variables = rules.inputs + rules.outputs
    names = [each.name for each in variables]
    _convert.text(variable, "variable")
    if variable not in names:
        raise UnknownNameError(f"there is no variable {variable!r}; "
                               + _convert.hint(variable, names))
    _, low, high, terms = variables[names.index(variable)]
    ax = _canvas.axes(ax)
    for name, shape in terms.items():
        if shape.name == "constant":
            points = sample_points(np.array(shape.parameters))
            grades = np.asarray(points == shape.parameters[0], float)
        else:
            # The parameters of most shapes are their corners.
            points = sample_points(np.unique([low, high, *np.clip(shape.parameters, low, high)]))
            points = points[(low <= points) & (points <= high)]
            grades = rules.membership(variable, name, points)
        draw_grades(ax, points, 0.0, grades, name, None)
    _canvas.label(ax, variable, "membership")
    if terms:
        _canvas.legend(ax)
    return ax


def _chosen_inputs(names: Sequence[str], inputs: Names | None,
                   at: Mapping[str, float]) -> list[int]:
    chosen = _convert.names(inputs, "inputs") or [name for name in names if name not in at][:2]
    for name in (*chosen, *at):
        if name not in names:
            raise UnknownNameError(f"there is no input {name!r}; {_convert.hint(name, names)}")
    if not 0 < len(chosen) <= 2 or len({*chosen, *at}) < len(chosen) + len(at):
        raise ArgumentError("one or two different inputs must vary, and they cannot be held too")
    return [names.index(name) for name in chosen]


def _surface_values(rules: RuleSystem, output: int, rows: Array) -> Array:
    """NaN where no rule fires, unless the system has an answer for that."""
    lenient = copy.copy(rules)
    if isinstance(fallback := rules.fallback("no_rule"), str) and fallback == "error":
        lenient.set_fallback("no_rule", math.nan)
    values = lenient.evaluate(rows)[..., output]
    if np.isnan(values).all():
        raise DomainError(f"no rule fires for {rules.outputs[output].name!r} anywhere in the plot")
    return values


def _draw_surface(ax: Axes, grid: Sequence[Array], values: Array, output: Variable) -> None:
    name = _canvas.literal(output.name)
    if ax.name != "3d":
        mesh = ax.pcolormesh(*grid, values, shading="gouraud", rasterized=True)
        ax.figure.colorbar(mesh, ax=ax).set_label(name, usetex=False)
        return
    ax.plot_surface(*grid, values, cmap="viridis", rstride=1, cstride=1, linewidth=0,
                    antialiased=False, vmin=np.nanmin(values), vmax=np.nanmax(values))
    ax.set_zlabel(name, usetex=False)
    ax.locator_params(nbins=5)
    ax.view_init(30, -127.5)  # both inputs rise away from the nearest corner


def rule_surface(rules: RuleSystem, output: str | int | None = None, *, inputs: Names | None = None,
                 at: Mapping[str, float] | None = None, points: int | None = None,
                 ax: Axes | None = None) -> Axes:
    """Draws an output of a rule system over two `inputs`, by default the first, or over one.

    The other inputs are held `at` given values, or else at the middle of their ranges. `points` is
    the number along each input. On flat axes, a surface becomes a map of colours. It has holes
    where no rule fires.
    """
    index, variables = rules._output(output, "output={!r}"), rules.inputs
    names, held = distinct([each.name for each in variables]), _convert.mapping(at, "at")
    chosen = _chosen_inputs(names, inputs, held)
    is_surface = len(chosen) == 2
    default = _SURFACE_POINTS if is_surface else _CURVE_POINTS
    if (count := _convert.whole(default if points is None else points, "points", 10**4)) < 2:
        raise ArgumentError(f"points must be 2 or more, not {count}")
    if index >= len(rules.outputs):
        raise ArgumentError(f"there is no output with index {index}")
    row = [_convert.real(held.get(name, (each.low + each.high) / 2), name)
           for name, each in zip(names, variables)]
    grid = np.meshgrid(*(np.linspace(variables[i].low, variables[i].high, count) for i in chosen))
    rows = np.tile(row, (*grid[0].shape, 1))
    rows[..., chosen] = np.stack(grid, axis=-1)
    values = _surface_values(rules, index, rows)
    if ax is None and is_surface:
        ax = _canvas.matplotlib("pyplot").figure().add_subplot(projection="3d")
    ax = _canvas.axes(ax)
    if is_surface:
        _draw_surface(ax, grid, values, rules.outputs[index])
    else:
        ax.plot(grid[0], values)
    _canvas.label(ax, *[*(names[i] for i in chosen), rules.outputs[index].name][:2])
    if len(names) > len(chosen) and not ax.get_title():
        others = (f"{name} = {row[i]:g}" for i, name in enumerate(names) if i not in chosen)
        ax.set_title(_canvas.literal(", ".join(others)), fontsize="medium", usetex=False)
    return ax
