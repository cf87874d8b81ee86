"""Fuzzy measures, and the expected values of functions under them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _convert, _options
from ._convert import Array
from ._errors import ArgumentError
from ._native import FactoryHandle, c, callback
from ._number import Number
from ._set import Set, as_set


def _integrand(function: Callable[[float], float]) -> Any:
    _convert.function(function, "function")

    def body(x: float, value: Any) -> None:
        value[0] = _convert.real(function(x), "the function's result")

    return callback("fdde_univariate_fn", body)


class Measure(FactoryHandle):
    """A fuzzy measure on the real line: it gives its universe 1, and no set less than a subset."""

    _callback: Any

    @classmethod
    def possibility(cls, grades: Set | Number) -> Measure:
        """Gives a set its highest grade, as a share of the highest of all."""
        return cls._made(c.measure_possibility(as_set(grades, "grades")), cls.possibility, grades)

    @classmethod
    def density(cls, grades: Set | Number) -> Measure:
        """The probability whose density is in proportion to the grades."""
        return cls._made(c.measure_density(as_set(grades, "grades")), cls.density, grades)

    @classmethod
    def counting(cls, points: ArrayLike) -> Measure:
        """Gives a set its share of the points, which may repeat."""
        xs = _convert.vector(points, "points").copy()
        return cls._made(c.measure_counting(xs, xs.size), cls.counting, xs)

    @classmethod
    def from_function(cls, function: Callable[[Array], float], universe: Set | Number) -> Measure:
        """`function` measures a union of closed intervals, which it gets as [interval, end]."""
        _convert.function(function, "function")

        def body(ends: Any, count: int, value: Any) -> None:
            intervals = np.reshape(ends[:2 * count], (count, 2))
            value[0] = _convert.real(function(intervals), "the function's result")

        pointer = callback("fdde_measure_fn", body)
        measure = cls._made(c.measure_from_callback(pointer, None, as_set(universe, "universe")),
                            cls.from_function, function, universe)
        measure._callback = pointer
        return measure

    def of(self, intervals: ArrayLike) -> float:
        """The measure of an interval (low, high), or of several disjoint ones in rising order."""
        ends = _convert.array(intervals, "intervals")
        if ends.size and (ends.ndim not in (1, 2) or ends.shape[-1] != 2):
            raise ArgumentError(f"intervals must be pairs of ends, not of the shape {ends.shape}")
        return float(c.measure_of(self, ends, ends.size // 2))

    def fev(self, function: Callable[[float], float], low: float, high: float,
            **options: Any) -> float:
        """The fuzzy expected value (Sugeno's integral); `low` and `high` stand for 0 and 1."""
        with _options.native(options) as native:
            return float(c.measure_fev(self, _integrand(function), None, low, high, native))

    def expectation(self, function: Callable[[float], float], **options: Any) -> float:
        """The classical expectation, under a density or a counting measure."""
        with _options.native(options) as native:
            return float(c.measure_expectation(self, _integrand(function), None, native))
