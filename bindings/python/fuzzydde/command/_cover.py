"""`fuzzydde cover`."""

from __future__ import annotations

import argparse
from typing import Any

import numpy as np

from .._drawing import _canvas
from .._model import Model
from ..data import Data
from . import _arguments, _inputs, _observations, _saving, _times
from ._arguments import Arguments, UsageError
from ._output import Results

_EXAMPLES = """\
fuzzydde cover brazil.model --data census.csv --free tau --plot cover.svg
fuzzydde cover verhulst.model --data census.csv --free r --noise 1% --strays 1"""


def _noise(text: str) -> tuple[str, float]:
    size = _arguments.number(text.removesuffix("%"))
    if size < 0:
        raise argparse.ArgumentTypeError(f"{text!r} is negative")
    return ("relative_noise", size / 100) if text.endswith("%") else ("noise", size)


def add_command(commands: Any) -> None:
    parser = _arguments.model_command(
        commands, "cover", "find the narrowest fuzzy number that covers data",
        "Finds the narrowest triangular number for one parameter or initial value whose band of "
        "trajectories holds the observations. Writes its lowest value, its peak and its highest.",
        _EXAMPLES, "the band and the data")
    parser.set_defaults(run=run)
    add = parser.add_argument_group("what to find").add_argument
    _observations.add_names(add, "--free", "one parameter or initial value")
    _observations.add_bounds(add)
    add("--peak", type=_arguments.number, metavar="VALUE",
        help="the triangle's peak (default: the value in it that fits best)")
    add("--noise", type=_noise, action="append", default=[], metavar="SIZE",
        help="by how much the band may miss each observation, such as 2.5 or 5%%; both add up")
    add("--strays", type=_arguments.whole(0), default=0, metavar="N",
        help="how many observations it may miss by any amount")
    _saving.add_option(parser, "that triangle")
    _observations.add_options(parser)
    _arguments.add_solver_options(parser, searches=False)


def _figure(arguments: Arguments, model: Model, data: Data) -> Any:
    times = _times.plot_times(model, np.append(model.start, data.times))
    outputs = [name for name in data.values if name not in model.states]
    solution = model.solve(times, outputs=outputs, **_arguments.solver_options(arguments))
    figure, panels = _canvas.panels(len(data.values), _inputs.title(arguments))
    for name, ax in zip(data.values, panels):
        solution.plot(name, ax=ax, data=data, shift=data.shift)
    _canvas.label_time(panels, model, data)
    return figure


def run(arguments: Arguments, results: Results) -> None:
    if arguments.plot is not None and (arguments.experiment or arguments.increments):
        raise UsageError("--plot cannot draw the band of a cover for experiments or increments")
    model = _inputs.read_model(arguments)
    _inputs.refuse_noise(model, "a cover")
    _saving.check(arguments, model)
    free = _observations.free(arguments, model, [])
    if len(free) != 1:
        raise UsageError(f"--free takes one name here, not {len(free)}")
    data = _observations.read(arguments, model)
    noise: dict[str, Any] = _arguments.by_name(arguments.noise, "--noise")
    number = model.cover(data, free[0], peak=arguments.peak, strays=arguments.strays,
                         bounds=_arguments.by_name(arguments.bounds, "--bounds").get(free[0]),
                         increments=_observations.names(arguments.increments), **noise,
                         **_arguments.solver_options(arguments))
    low, high = number.cut(0)
    results.write_table([("name", "low", "peak", "high"), (free[0], low, number.cut(1)[0], high)])
    covering = model._dated(getattr(data, "calendar", None)).with_params({free[0]: number})
    _saving.save(arguments.save, results, covering)
    if isinstance(data, Data) and arguments.plot is not None:
        results.draw(_figure(arguments, covering, data))
