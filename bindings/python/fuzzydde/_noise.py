"""Statistics over the paths of equations with noise."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _calendar, _convert, _options
from ._base_model import BaseModel, Params
from ._calendar import Calendar
from ._convert import Array, Names
from ._drawing import _bands as _plots, _canvas
from ._drawing._canvas import Axes
from ._errors import UnknownNameError, UnsupportedError
from ._frames import Columns, Tabular, time_columns
from ._job import column_count
from ._names import brief
from ._native import Pointer, c, filled
from ._simulate import path_range
from ._solution import Solution


class _Arrays(NamedTuple):
    mean: Array
    variance: Array
    quantiles: Array


class _Layout(NamedTuple):
    times: Array
    calendar: Calendar | None
    names: tuple[str, ...]
    shares: Array


class Statistics(_Arrays, Tabular):
    """The mean and the variance as [time, state], and the quantiles as [quantile, time, state]."""

    @property
    def _layout(self) -> _Layout:
        if "_axes" not in vars(self):
            raise UnsupportedError("these statistics have no times or names: take them from "
                                   "Model.statistics")
        return _Layout(*vars(self)["_axes"])

    def _columns(self) -> Columns:
        times, calendar, names, shares = self._layout
        columns = time_columns(times, calendar)
        for index, name in enumerate(names):
            columns += [(f"{name}_mean", self.mean[:, index]),
                        (f"{name}_variance", self.variance[:, index]),
                        *((f"{name}_quantile_{share:.15g}", values[:, index])
                          for share, values in zip(shares, self.quantiles))]
        return columns

    def _caption(self) -> str:
        return f"<Statistics of {brief(self._layout.names)}>"

    def plot(self, names: Names = (), *, ax: Axes | None = None, data: Any = None,
             color: Any = None, shift: float = 0, label: str | None = None) -> Axes:
        """Draws the mean and the quantiles; with fewer than two, a band of one standard deviation.

        The arguments are as for `Solution.plot`.
        """
        times, calendar, known, shares = self._layout
        chosen = _convert.names(names, "names") or known
        for name in chosen:
            if name not in known:
                raise UnknownNameError(f"there are no statistics of {name}; "
                                       + _convert.hint(name, known))
        axis, places = _plots.time_axis(times, calendar, data, shift)
        ax, colors = _canvas.axes(ax), {}
        for name, title in _plots.titles(chosen, label).items():
            mean, variance, quantiles = (array[..., known.index(name)] for array in self)
            colors[name] = _plots.line(ax, places, mean, f"{title}, mean", color)
            _plots.spread(ax, places, mean, variance, dict(zip(shares, quantiles)), colors[name],
                          f"{title}, ")
        return _plots.finish(ax, colors, data, axis)


def statistics(model: BaseModel, times: ArrayLike, paths: int, quantiles: ArrayLike = (), *,
               params: Params | None = None, **options: Any) -> Statistics:
    """Statistics of the paths that `simulate` gives, without holding them all."""
    model = model.with_params(params)
    instants, calendar = _calendar.times_and_calendar(model, times)
    shares, settings = _convert.vector(quantiles, "quantiles"), _options.checked(options)
    shape = instants.size, column_count(model, settings), 2 + shares.size
    with _options.native(settings) as native:
        values = filled(c.simulate_statistics, shape, model, instants, instants.size,
                        _convert.whole(paths, "paths"), shares, shares.size, native)
    layers = np.moveaxis(values, -1, 0).copy()
    result = Statistics(layers[0], layers[1], layers[2:])
    # It must still unpack as three arrays.
    vars(result)["_axes"] = (instants.copy(), calendar,
                             (*model.states, *settings.get("outputs", ())), shares.copy())
    return result


# Pickled solutions name this function by module and name, so it must stay here.
def _bands(model: BaseModel, times: Array, paths: int, shares: Array, options: Pointer) -> Any:
    return c.solve_statistics(model, times, times.size, paths, shares, shares.size, options)


def solve_statistics(model: BaseModel, times: ArrayLike, paths: int, quantiles: ArrayLike = (), *,
                     params: Params | None = None, **options: Any) -> Solution:
    """Fuzzy bands of statistics, named such as "mean(P)", "variance(P)" and "quantile(P, 0.05)"."""
    instants, calendar = _calendar.times_and_calendar(model, times)
    solver = partial(_bands, model.with_params(params), instants.copy(),
                     _convert.whole(paths, "paths"), _convert.vector(quantiles, "quantiles").copy())
    return Solution._solve(solver, options, takes_outputs=False, calendar=calendar)


def logistic_paths(times: ArrayLike, paths: int | range, *, initial: float, rate: float,
                   capacity: float, sigma: float, **options: Any) -> Array:
    """Exact paths of dP = P (1 - P / capacity) (rate dt + sigma dW), as [path, time].

    The sense is Stratonovich's, and W is what `Model.simulate` uses under the same seed.
    """
    instants, numbers = _convert.vector(times, "times"), path_range(paths)
    with _options.native(options) as native:
        return filled(c.logistic_paths, (len(numbers), instants.size), initial, rate, capacity,
                      sigma, instants, instants.size, numbers.start, len(numbers), native)
