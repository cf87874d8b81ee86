"""The terms of rule systems."""

from __future__ import annotations

import numpy as np

from .. import _convert
from .._drawing import _canvas
from .._drawing._canvas import Axes
from .._drawing._membership import draw_grades, sample_points
from .._errors import UnknownNameError
from .._rules import RuleSystem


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
