"""`fuzzydde fit`."""

from __future__ import annotations

import argparse
import math
from typing import Any

import numpy as np

from .. import plotting
from .._drawing import _canvas
from .._errors import UnknownNameError
from .._model import Fit, Model
from .._names import brief
from ..data import Data
from . import _arguments, _inputs, _times
from ._arguments import Arguments, UsageError
from ._output import Results, say

_EXAMPLES = """\
fuzzydde fit verhulst.model --data census.csv --free r,K
fuzzydde fit brazil.model --data census.csv --free tau --bounds tau=0:10 --plot fit.svg"""


def _bounds(text: str) -> tuple[str, tuple[float, float]]:
    name, value = _arguments.assignment(text)
    low, colon, high = (part.strip() for part in value.partition(":"))
    if not colon:
        raise argparse.ArgumentTypeError(f"{text!r} does not have the form NAME=LOW:HIGH")
    return name, (_arguments.number(low) if low else -math.inf,
                  _arguments.number(high) if high else math.inf)


def add_command(commands: Any) -> None:
    parser = _arguments.model_command(
        commands, "fit", "estimate parameters from data",
        "Estimates parameters and initial values by least squares, starting from the model's "
        "values. Writes a row for each, with its standard error. Fuzzy inputs that are not free "
        "stand at the middle of their cores.", _EXAMPLES, "the fitted curves and the data")
    parser.set_defaults(run=run)
    add = parser.add_argument_group("what to estimate").add_argument
    add("--free", type=_arguments.names, action="extend", nargs="+", default=[], metavar="NAMES",
        help="parameters or initial values, such as r,K")
    add("--bounds", type=_bounds, action="append", default=[], metavar="NAME=LOW:HIGH",
        help="keep an estimate in this range; either end may be left out")
    add("--restarts", type=_arguments.whole(0), metavar="N",
        help="how many other starting points to try (default: 4)")
    _arguments.add_data_options(parser, is_required=True)
    _arguments.add_solver_options(parser, searches=False)


def _free(arguments: Arguments, model: Model) -> list[str]:
    free = [name for group in arguments.free for name in group]
    if not free:
        choices = brief([*model.params, *model.initial_values])
        raise UsageError(f"say what to estimate with --free; the model has {choices}")
    for name, _ in arguments.bounds:
        if name not in free:
            raise UsageError(f"--bounds names {name}, which --free does not")
    return free


def _figure(arguments: Arguments, fit: Fit, data: Data) -> Any:
    model, names = fit.model, list(data.values)
    times = _times.plot_times(model, np.append(model.start, data.times))
    outputs = [name for name in names if name not in model.states]
    values = model.simulate(times, outputs=outputs, **_arguments.solver_options(arguments))
    curves = dict(zip([*model.states, *outputs], values.T))
    figure, panels = _canvas.panels(len(names), _inputs.title(arguments))
    for name, ax in zip(names, panels):
        plotting.curves(times, {name: curves[name]}, ax=ax, data=data, shift=data.shift)
    _canvas.label_time(panels, model, data)
    return figure


def run(arguments: Arguments, results: Results) -> None:
    model = _inputs.read_model(arguments)
    _inputs.refuse_noise(model, "least squares")
    free = _free(arguments, model)
    data = _inputs.read_data(arguments, model)
    try:
        fit = model.fit(data, free, restarts=arguments.restarts,
                        bounds=_arguments.by_name(arguments.bounds, "--bounds"),
                        **_arguments.solver_options(arguments))
    except UnknownNameError as error:
        raise UsageError(f"--free: {error}") from None
    results.write_table([("name", "value", "standard_error", "standing"), *(
        (name, value, fit.standard_errors[name], fit.standing[name])
        for name, value in fit.params.items())])
    for name, quality in fit.quality.items():
        say(f"{name}: mean relative error {quality.mean_relative_error:.5g}, "
            f"R^2 {quality.r_squared:.6g}, sum of squares {quality.sum_of_squares:.6g}")
    if arguments.plot is not None:
        results.draw(_figure(arguments, fit, data))
