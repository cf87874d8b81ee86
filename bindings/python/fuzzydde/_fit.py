"""Fitting a model to observations."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from . import _calendar, _convert, _options
from ._base_model import BaseModel
from ._convert import Array
from ._drawing._protocols import DataLike
from ._errors import ArgumentError, ArgumentTypeError, UnknownNameError
from ._native import Pointer, c, filled, names_of
from ._number import Number

_Fit = TypeVar("_Fit", bound="BaseFit")


class Quality(NamedTuple):
    """How well a model fits one quantity."""

    sum_of_squares: float
    r_squared: float
    mean_relative_error: float


@dataclass(frozen=True, eq=False, repr=False)
class BaseFit:
    """All of `Fit`, which only narrows the type of `model`."""

    params: dict[str, float]
    standard_errors: dict[str, float]
    standing: dict[str, str]
    covariance: Array
    correlation: Array
    degrees_of_freedom: int
    sum_of_squares: float
    r_squared: float
    mean_relative_error: float
    quality: dict[str, Quality]
    residuals: dict[str, Array]
    model: BaseModel

    def __repr__(self) -> str:
        estimates = "".join(f"{name} = {value:.7g} +- {self.standard_errors[name]:.2g}, "
                            for name, value in self.params.items())
        return f"<Fit: {estimates}mean relative error {self.mean_relative_error:.3g}>"


def _bounds(pair: Any, name: str) -> tuple[float, float]:
    what = f"the bounds of {name}"
    ends = [None, None] if pair is None else _convert.items(pair, what)
    if len(ends) != 2:
        raise _convert.wrong_type(what, "(low, high)", pair)
    low, high = (default if end is None else _convert.real(end, what)
                 for end, default in zip(ends, (-math.inf, math.inf)))
    return low, high


def _only(given: Mapping[str, Any], known: Any, what: str, where: str) -> None:
    for name in given:
        if name not in known:
            raise UnknownNameError(f"there are {what} for {name}, which is not in {where}")


class Fitter:
    def __init__(self, model: BaseModel, times: Any, data: Any, free: Any, bounds: Any,
                 weights: Any) -> None:
        if isinstance(times, DataLike):
            # With the values in the first argument, the second is `free`.
            if data is not None and (isinstance(data, Mapping) or _convert.names(free, "free")):
                raise ArgumentError("what read_data gives has the values too: give only free")
            model, free = model._dated(times.calendar), free if data is None else data
            times, data = times.times, times.values
        elif data is None:
            raise ArgumentTypeError("give times and a dict of data, or what read_data gives")
        self.times, calendar = _calendar.times_and_calendar(model, times, are_observed=True)
        self.model = model._dated(calendar)
        self.pointer = c.fitter_new(model)
        is_column = isinstance(getattr(data, "name", None), str) and data.ndim == 1  # a Series
        self.data = _convert.mapping({data.name: data} if is_column else data, "data")
        self._add_data(weights)
        self._add_free(free, _convert.mapping(bounds, "bounds"))

    def _add_data(self, weights: Any) -> None:
        size = self.times.size
        weights = (dict(weights.items()) if _convert.has_names(weights, self.data)
                   else dict.fromkeys(self.data, weights))
        _only(weights, self.data, "weights", "data")
        for name, values in self.data.items():
            factors = weights.get(name)
            if factors is not None:
                factors = _convert.array(factors, f"the weights of {name}")
                factors = factors.repeat(size) if factors.ndim == 0 else factors
                factors = _convert.vector(factors, f"the weights of {name}", size)
            observed = _convert.vector(values, f"the data of {name}", size)
            c.fitter_add_data(self.pointer, name, self.times, observed, factors, size)

    def _add_free(self, free: Any, bounds: dict[str, Any]) -> None:
        if isinstance(free, Mapping):
            raise ArgumentError("free takes names: give bounds in bounds=, and starts in params=")
        names = _convert.names(free, "free")
        _only(bounds, names, "bounds", "free")
        for name in names:
            c.fitter_add_free(self.pointer, name, *_bounds(bounds.get(name), name))

    def solve(self, cls: type[_Fit], restarts: Any, accept_undetermined: Any,
              keywords: Mapping[str, Any]) -> _Fit:
        if restarts is not None:
            c.fitter_set_restarts(self.pointer, _convert.whole(restarts, "restarts"))
        c.fitter_set_accept_undetermined(self.pointer, accept_undetermined)
        with _options.native(keywords) as options:
            return self._result(cls, c.fitter_solve(self.pointer, options))

    def cover(self, peak: Any, keywords: Mapping[str, Any]) -> Number:
        with _options.native(keywords) as options:
            return Number._wrap(
                c.fitter_cover(self.pointer, math.nan if peak is None else peak, options))

    def _result(self, cls: type[_Fit], fit: Pointer) -> _Fit:
        names = names_of(fit, c.fit_estimate_count, c.fit_estimate_name)
        rows = [c.fit_estimate(fit, index) for index in range(len(names))]
        params, errors, standing = (
            {name: row[column] for name, row in zip(names, rows)} for column in range(3))
        square = (len(names), len(names))
        overall = Quality(*c.fit_quality(fit, None))
        return cls(
            params, errors, standing, filled(c.fit_covariance, square, fit),
            filled(c.fit_correlation, square, fit), c.fit_degrees_of_freedom(fit), *overall,
            {name: Quality(*c.fit_quality(fit, name)) for name in self.data},
            {name: filled(c.fit_residuals, self.times.size, fit, name) for name in self.data},
            self.model._derived(c.fit_model(fit), dict(params)))
