"""Statistics over the paths of equations with noise."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _calendar, _convert, _options
from ._base_model import BaseModel, Params
from ._convert import Array
from ._job import column_count
from ._native import Pointer, c, filled
from ._simulate import path_range
from ._solution import Solution


class Statistics(NamedTuple):
    """The mean and the variance as [time, state], and the quantiles as [quantile, time, state]."""

    mean: Array
    variance: Array
    quantiles: Array


def statistics(model: BaseModel, times: ArrayLike, paths: int, quantiles: ArrayLike = (), *,
               params: Params | None = None, **options: Any) -> Statistics:
    """Statistics of the paths that `simulate` gives, without holding them all."""
    instants, shares = _calendar.model_times(model, times), _convert.vector(quantiles, "quantiles")
    settings = _options.checked(options)
    shape = instants.size, column_count(model, settings), 2 + shares.size
    with _options.native(settings) as native:
        values = filled(c.simulate_statistics, shape, model.with_params(params), instants,
                        instants.size, _convert.whole(paths, "paths"), shares, shares.size, native)
    layers = np.moveaxis(values, -1, 0).copy()
    return Statistics(layers[0], layers[1], layers[2:])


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
