"""Estimates from straight lines: trends, and growth laws that new variables make linear."""

from __future__ import annotations

from contextlib import suppress

from numpy.typing import ArrayLike

from . import _convert
from ._convert import Array
from ._errors import Error
from ._frames import Columns, Tabular
from ._native import FactoryHandle, c, filled


def _table(times: ArrayLike, values: ArrayLike) -> tuple[Array, Array]:
    instants = _convert.vector(times, "times").copy()
    return instants, _convert.vector(values, "values", instants.size).copy()


class Regression(FactoryHandle, Tabular):
    """A line fitted by ordinary least squares, and the growth law that it stands for, if any.

    NaN or None marks a missing value. Asking for what the data leave undefined raises.
    """

    _exponent_count = 0

    @classmethod
    def linear(cls, times: ArrayLike, values: ArrayLike) -> Regression:
        """The trend value = intercept + slope * time."""
        table = _table(times, values)
        return cls._made(c.regression_linear(*table, table[0].size), cls.linear, *table)

    @classmethod
    def logit(cls, times: ArrayLike, values: ArrayLike, capacity: float) -> Regression:
        """The rate of the logistic law, for a known capacity."""
        table = _table(times, values)
        return cls._made(c.regression_logit(*table, table[0].size, capacity), cls.logit, *table,
                         float(capacity))

    @classmethod
    def per_capita(cls, times: ArrayLike, values: ArrayLike,
                   exponents: ArrayLike = 1) -> Regression:
        """Montroll's law P' = r P (1 - (P/K)^a), with the best exponent; 0 is Gompertz's."""
        table, powers = _table(times, values), _convert.vector(exponents, "exponents").copy()
        regression = cls._made(c.regression_per_capita(*table, table[0].size, powers, powers.size),
                               cls.per_capita, *table, powers)
        regression._exponent_count = powers.size
        return regression

    def _item(self, name: str) -> float:
        return float(c.regression_value(self, name))

    @property
    def slope(self) -> float:
        """The slope of the line."""
        return self._item("slope")

    @property
    def intercept(self) -> float:
        """The height of the line at 0."""
        return self._item("intercept")

    @property
    def slope_error(self) -> float:
        """The standard error of the slope."""
        return self._item("slope_error")

    @property
    def intercept_error(self) -> float:
        """The standard error of the intercept."""
        return self._item("intercept_error")

    @property
    def r_squared(self) -> float:
        """R^2 of the line."""
        return self._item("r_squared")

    @property
    def rate(self) -> float:
        """r of the growth law."""
        return self._item("rate")

    @property
    def capacity(self) -> float:
        """K of the growth law."""
        return self._item("capacity")

    @property
    def exponent(self) -> float:
        """a of the growth law."""
        return self._item("exponent")

    @property
    def scan(self) -> Array:
        """R^2 for each exponent of a per-capita regression."""
        return filled(c.regression_scan, self._exponent_count, self)

    def _columns(self) -> Columns:
        values = {}
        for name in ("slope", "slope_error", "intercept", "intercept_error", "r_squared", "rate",
                     "capacity", "exponent"):
            with suppress(Error):  # what is undefined has no row
                values[name] = self._item(name)
        return [("name", list(values)), ("value", list(values.values()))]

    def __repr__(self) -> str:
        return f"<Regression: slope {self.slope:.7g}, intercept {self.intercept:.7g}>"
