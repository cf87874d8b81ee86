"""`fuzzydde fit`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, compress
from typing import Any

import numpy as np

from .. import _increments
from .._convert import Array
from .._drawing import _canvas
from .._model import Fit
from .._prototypes import ENUMS
from ..data import Data
from . import _arguments, _inputs, _observations, _saving, _times
from ._arguments import Arguments, UsageError
from ._output import Results, say

_USUAL_CONFIDENCE = 0.95
_EXAMPLES = """\
fuzzydde fit verhulst.model --data census.csv --free r,K --confidence 0.95
fuzzydde fit verhulst.model --data census.csv --free r,K --to 60 --plot forecast.svg
fuzzydde fit brazil.model --data census.csv --free tau --bounds tau=0:10 --plot fit.svg"""

Tables = dict[Any, Data]


def add_command(commands: Any) -> None:
    parser = _arguments.model_command(
        commands, "fit", "estimate parameters from data",
        "Estimates parameters and initial values, starting from the model's values. Writes a row "
        "for each, with its standard error; or, with --to or --times, a forecast whose bands keep "
        "the estimates' correlation. While fitting, fuzzy inputs that are not free stand at the "
        "middle of their cores.", _EXAMPLES, "the fitted curves and the data")
    parser.set_defaults(run=run, joint=None, scheme=None)
    add = parser.add_argument_group("what to estimate").add_argument
    _observations.add_names(add, "--free", "parameters or initial values, such as r,K")
    _observations.add_names(add, "--separate", "those that each experiment has of its own")
    _observations.add_bounds(add)
    add("--errors", choices=list(ENUMS["fdde_error_model"]), default="normal", metavar="MODEL",
        type=lambda text: text.replace("-", "_"), help="%(choices)s (default: normal)")
    add("--dispersion", type=_arguments.positive, metavar="SIZE",
        help="the errors' scale, or the negative binomial's k (default: estimated)")
    add("--restarts", type=_arguments.whole(0), metavar="N",
        help="how many other starting points to try (default: 4)")
    add = parser.add_argument_group("intervals and forecasts").add_argument
    add("--confidence", type=_arguments.positive, metavar="P",
        help="give the cuts of each estimate, and plot bands; level 0 has this confidence "
             f"(default for a forecast: {_USUAL_CONFIDENCE})")
    add("--alphas", type=_arguments.fractions, metavar="A,A,...",
        help="the levels of the cuts (default: 0,0.5)")
    _times.add_options(add, "forecast up to this time or date")
    add("--show", type=_arguments.names, action="extend", metavar="NAMES",
        help="the quantities to forecast (default: those observed)")
    _saving.add_option(parser, "the estimates as its values")
    parser.add_argument("--save-fuzzy", metavar="FILE", help=(
        "the same with a fuzzy number for each estimate; these lose the estimates' correlation"))
    _observations.add_options(parser)
    _arguments.add_solver_options(parser)


def _settle_options(arguments: Arguments, is_forecast: bool) -> None:
    for option, name in (("--from", "first"), ("--every", "every"), ("--show", "show"),
                         ("--band-tolerance", "band_tolerance"), ("--best-effort", "best_effort")):
        if not is_forecast and getattr(arguments, name) is not None:
            raise UsageError(f"{option} is for a forecast, but there is no --to")
    if arguments.separate and not arguments.experiment:
        raise UsageError("--separate is for a fit with --experiment")
    if arguments.separate and (arguments.save or arguments.save_fuzzy):
        raise UsageError("with --separate each experiment has its own model, so none is saved")
    if arguments.confidence is None and (is_forecast or arguments.alphas is not None):
        arguments.confidence = _USUAL_CONFIDENCE
    if arguments.confidence is not None and arguments.confidence >= 1:
        raise UsageError(f"--confidence must be below 1, such as {_USUAL_CONFIDENCE}")
    arguments.alphas = [0, 0.5] if arguments.alphas is None else arguments.alphas


def _estimates(arguments: Arguments, fit: Fit) -> Iterator[tuple[Any, ...]]:
    alphas = [] if arguments.confidence is None else arguments.alphas
    options = _arguments.solver_options(arguments)
    cuts = [fit.intervals(arguments.confidence * (1 - alpha), **options)
            if alpha < 1 else {name: (value, value) for name, value in fit.params.items()}
            for alpha in alphas]
    yield ("name", "value", "standard_error", "standing",
           *(f"{side}_{alpha:.15g}" for alpha in alphas for side in ("low", "high")))
    for name, value in fit.params.items():
        if not np.isfinite([cut[name] for cut in cuts]).all():
            say(f"warning: the data do not bound {name}")
        yield (name, value, fit.standard_errors[name], fit.standing[name],
               *chain(*(cut[name] for cut in cuts)))


def _forecast_times(arguments: Arguments, fit: Fit, experiment: Any,
                    data: Data) -> tuple[Array, list[bool]]:
    """The times to solve for, and which of them to report.

    Increments are by default over the data's intervals, and then over more like the last.
    """
    observed = fit._observed(experiment) if experiment else fit._origin.fitter.experiments[0]
    model = fit.model if experiment is None else fit.models[experiment]
    times = _times.row_times(arguments, model, data)
    if not arguments.increments or arguments.times is not None:
        return times, [True] * times.size
    if arguments.every is not None:  # a last row for part of an interval would look like a fall
        is_short = times.size > 2 and times[-1] - times[-2] < arguments.every * (1 - 1e-9)
        return times[:-1] if is_short else times, [True] * times.size
    ends = np.union1d(max(_increments.first_start(model, observed.ends), model.start),
                      _increments.continued(model, observed.ends, times[-1]))
    ends = ends[ends <= times[-1] + 1e-9]
    rows = (ends >= times[0]) & ((ends >= observed.times[0]) | (ends == model.start))
    if not rows.any():
        raise UsageError("none of the data's intervals ends in the forecast; make it longer, or "
                         "give --every")
    return ends, rows.tolist()


def _forecast_columns(arguments: Arguments, fit: Fit, experiment: Any,
                      times: Array) -> Iterator[tuple[str, Any]]:
    increments = _observations.names(arguments.increments)
    shown = arguments.show or ["new " * (name in increments) + name for name in fit.quality]
    outputs = [name for name in shown
               if name not in fit.model.states and not name.startswith("new ")]
    solution = fit.solve(times, arguments.confidence, experiment=experiment, outputs=outputs,
                         alphas=np.array([0, 1, *arguments.alphas]),
                         **_arguments.solver_options(arguments))
    if not solution.converged:
        say("warning: the bands did not reach their tolerance, and may be too narrow")
    if experiment is not None:
        yield "experiment", [experiment] * times.size
    if solution.calendar is not None:
        yield solution.calendar._heading, solution.dates
    yield _canvas.time_name(fit.model), times
    for name in dict.fromkeys(shown):
        heading = name.replace(" ", "_")
        yield heading, np.mean(solution.cut(name, 1), axis=0)
        for alpha in arguments.alphas:
            yield from zip((f"{heading}_low_{alpha:.15g}", f"{heading}_high_{alpha:.15g}"),
                           solution.cut(name, alpha))


def _forecast(arguments: Arguments, fit: Fit, tables: Tables) -> list[tuple[Any, ...]]:
    for name, value in fit.params.items():
        say(f"{name} = {value:.7g} +- {fit.standard_errors[name]:.2g}")
    rows: list[tuple[Any, ...]] = []
    for experiment, data in tables.items():
        times, shown = _forecast_times(arguments, fit, experiment, data)
        headings, values = zip(*_forecast_columns(arguments, fit, experiment, times))
        if rows and rows[0] != headings:
            raise UsageError("some experiments have dates and some do not, so they share no table")
        rows += [headings] * (not rows) + list(compress(zip(*values), shown))
    return rows


def _figure(arguments: Arguments, fit: Fit, tables: Tables, is_forecast: bool) -> Any:
    experiment, data = next(iter(tables.items()))
    until = _forecast_times(arguments, fit, experiment, data)[0][-1] if is_forecast else None
    figure, panels = _canvas.panels(len(fit.quality), _inputs.title(arguments))
    for name, ax in zip(fit.quality, panels):
        fit.plot(name, ax=ax, confidence=arguments.confidence, until=until)
    if len({(table.calendar, table.shift) for table in tables.values()}) == 1:
        _canvas.label_time(panels, fit.model, data)
    return figure


def run(arguments: Arguments, results: Results) -> None:
    is_forecast = arguments.to is not None or arguments.times is not None
    _settle_options(arguments, is_forecast)
    model = _inputs.read_model(arguments)
    _inputs.refuse_noise(model, "least squares")
    _saving.check(arguments, model)
    separate = _observations.names(arguments.separate)
    free = _observations.free(arguments, model, separate)
    observations = _observations.read(arguments, model)
    fit = model.fit(observations, free, separate=separate, restarts=arguments.restarts,
                    bounds=_arguments.by_name(arguments.bounds, "--bounds"),
                    errors=arguments.errors, dispersion=arguments.dispersion,
                    increments=_observations.names(arguments.increments),
                    **_arguments.solver_options(arguments))
    tables = _observations.tables(observations)
    results.write_table(_forecast(arguments, fit, tables) if is_forecast
                        else list(_estimates(arguments, fit)))
    _saving.save(arguments.save, results, fit.model)
    if arguments.save_fuzzy is not None:
        numbers = fit.numbers(arguments.confidence or _USUAL_CONFIDENCE,
                              **_arguments.solver_options(arguments))
        _saving.save(arguments.save_fuzzy, results, fit.model.with_params(numbers))
    for name, quality in fit.quality.items():
        say(f"{name}: mean relative error {quality.mean_relative_error:.5g}, "
            f"R^2 {quality.r_squared:.6g}, sum of squares {quality.sum_of_squares:.6g}")
    if arguments.errors != "normal":
        say(f"log likelihood {fit.log_likelihood:.7g}, dispersion {fit.dispersion:.5g}")
    if arguments.plot is not None:
        results.draw(_figure(arguments, fit, tables, is_forecast))
