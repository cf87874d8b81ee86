"""Equilibria and cycles, their characteristic roots, and where their stability changes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _convert, _drawing, _options
from ._base_model import BaseModel
from ._convert import Array
from ._errors import ArgumentError, Error, UnknownNameError
from ._frames import Columns, Tabular
from ._names import brief
from ._native import Handle, c, enum_name, filled

Point = Union[ArrayLike, Mapping[str, float]]

_ROOTS_WITH_DELAYS = 10
_MOST_ROOTS = 1000
_FIRST_CAPACITY = 256


class CriticalValue(NamedTuple):
    """A value of a parameter at which stability changes.

    `frequency` is the imaginary part of the root that crosses, or a multiplier's angle. `crossing`
    is "destabilises", "stabilises", "appears" or "vanishes", as the parameter rises.
    """

    value: float
    frequency: float
    crossing: str


class TraceTest(NamedTuple):
    """The trace and the determinant of a Jacobian of order 2, and whether they show stability."""

    trace: float
    determinant: float
    passed: bool


def _point(model: BaseModel, given: Any, name: str) -> Array:
    """Values in the order of the states."""
    if _convert.has_names(given, model.states):
        values, states = _convert.mapping(given, name), model.states
        for key in values.keys() - set(states):
            raise UnknownNameError(f"{key} is no state; {_convert.hint(key, states)}")
        if len(values) < len(states):
            raise ArgumentError(f"{name} lacks {brief([s for s in states if s not in values])}")
        given = [values[state] for state in states]
    return _convert.array(given, name).flatten()


def _all_found(search: Callable[[int], tuple[int, Any]]) -> Any:
    """Searches tell how many there are even if not all fit, and are then run once more."""
    count, found = search(_FIRST_CAPACITY)
    return found if count <= _FIRST_CAPACITY else search(count)[1]


class BaseEquilibrium(Handle, Tabular):
    """All of `Equilibrium`, which only narrows the type of `model`."""

    def __init__(self, model: BaseModel, near: Point | None = None, period: int = 1) -> None:
        if getattr(getattr(model, "_pointer", None), "kind", None) != "model":
            raise _convert.wrong_type("model", "a Model", model)
        guess = None if near is None else _point(model, near, "near")
        size = 0 if guess is None else guess.size
        self._arguments = model, guess, _convert.whole(period, "period")
        self._pointer = (c.equilibrium_find(model, guess, size) if period == 1
                         else c.equilibrium_find_cycle(model, period, guess, size))

    @property
    def model(self) -> BaseModel:
        """The model."""
        return self._arguments[0]

    @property
    def period(self) -> int:
        """1, unless it is a cycle."""
        return int(c.equilibrium_period(self))

    @property
    def point(self) -> Array:
        """The value of each state; for a cycle, [step, state]."""
        steps = filled(c.equilibrium_states, (self.period, len(self.model.states)), self)
        return steps if self.period > 1 else steps.reshape(-1)

    @property
    def matrices(self) -> list[tuple[float, Array]]:
        """The linearisation, as (delay, Jacobian by the states so delayed), from the delay 0."""
        order, delay, matrices = c.equilibrium_order(self), _convert.blank(1), []
        for index in range(c.equilibrium_matrix_count(self)):
            matrix = filled(c.equilibrium_matrix, (order, order), self, index, delay)
            matrices.append((float(delay[0]), matrix))
        return matrices

    @property
    def roots(self) -> NDArray[np.complex128]:
        """The characteristic roots or multipliers, dominant first. With delays, the first few."""
        extra = _ROOTS_WITH_DELAYS if c.equilibrium_matrix_count(self) > 1 else 0
        return self.dominant_roots(min(max(c.equilibrium_order(self), extra), _MOST_ROOTS))

    def dominant_roots(self, count: int) -> NDArray[np.complex128]:
        """At most `count` roots. None that is left out dominates one that is given."""
        real, imaginary = _convert.blank(2, _convert.whole(count, "count", _MOST_ROOTS + 1))
        with _options.native({}) as options:
            found = c.equilibrium_roots_with_options(self, options, real, imaginary, real.size)
        return np.asarray(real[:found] + 1j * imaginary[:found], np.complex128)

    def real_roots(self) -> Array:
        """All the real roots of one equation with at most one delay, falling."""
        roots = _convert.blank(2)
        return roots[:c.equilibrium_real_roots(self, roots, roots.size)]

    def _classified(self) -> Any:
        with _options.native({}) as options:
            return c.equilibrium_classify_with_options(self, options)

    @property
    def verdict(self) -> str:
        """One of "stable", "marginal" and "unstable"."""
        return str(self._classified()[0])

    @property
    def conserved_count(self) -> int:
        """How many quantities are conserved around it, such as an epidemic's total."""
        return int(c.equilibrium_conserved_count(self))

    @property
    def verdict_within(self) -> str:
        """The verdict for disturbances that leave the conserved quantities as they are."""
        with _options.native({}) as native:
            return str(c.equilibrium_classify_within(self, native)[0])

    @property
    def portrait(self) -> str:
        """One of "node", "focus", "saddle", "centre" and "degenerate"."""
        return str(self._classified()[1])

    def trace_test(self) -> TraceTest:
        """The trace and determinant test, for order 2 and no delays."""
        trace, determinant, passed = c.equilibrium_trace_test(self)
        return TraceTest(trace, determinant, bool(passed))

    def critical_values(self, parameter: str, low: float, high: float, *,
                        nonnegative: bool = False, **options: Any) -> list[CriticalValue]:
        """Where the equilibrium gains or loses stability, begins or ends, as a parameter rises.

        With `nonnegative`, it ends where a state would turn negative.
        """

        def search(capacity: int) -> tuple[int, Any]:
            columns = [*_convert.blank(2, capacity), np.empty(capacity, np.intc)]
            with _options.for_branch(options, nonnegative) as native:
                count = c.equilibrium_critical_values(self, parameter, low, high, native, *columns,
                                                      capacity)
            return count, zip(*(column[:count].tolist() for column in columns))

        return [CriticalValue(value, frequency, enum_name("fdde_crossing", crossing))
                for value, frequency, crossing in _all_found(search)]

    def oscillation_values(self, parameter: str, low: float, high: float, *,
                           nonnegative: bool = False, **options: Any) -> Array:
        """The values of a parameter at which disturbances start or stop oscillating."""

        def search(capacity: int) -> tuple[int, Any]:
            values = _convert.blank(capacity)
            with _options.for_branch(options, nonnegative) as native:
                count = c.equilibrium_oscillation_values(self, parameter, low, high, native, values,
                                                         capacity)
            return count, values[:count]

        return np.array(_all_found(search))

    plot = _drawing.roots

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments

    def _columns(self) -> Columns:
        return list(zip(self.model.states, np.atleast_2d(self.point).T))

    @property
    def _place(self) -> str:
        first = self.point.reshape(-1)
        place = brief([f"{name} = {value:.7g}" for name, value in zip(self.model.states, first)])
        return f"Equilibrium{f' of period {self.period}' * (self.period > 1)} at {place}"

    def __repr__(self) -> str:
        try:
            verdict = self.verdict
            if verdict == "marginal" and self.conserved_count:
                verdict += f"; within its conserved level, {self.verdict_within}"
        except Error:
            verdict = "no verdict"
        return f"<{self._place}: {verdict}>"


def points_in_box(model: BaseModel, lows: Point, highs: Point, period: int,
                  options: Mapping[str, Any]) -> list[Array]:
    """The states of each equilibrium or cycle in a box, as [step, state]."""
    size = len(model.states)
    box = [_convert.vector(_point(model, corner, name), name, size)
           for corner, name in ((lows, "lows"), (highs, "highs"))]

    def search(capacity: int) -> tuple[int, Any]:
        points = _convert.blank(capacity, _convert.whole(period, "period"), size)
        with _options.native(options) as native:
            count = c.equilibrium_find_all(model, period, *box, size, native, points, points.size)
        return count, points[:count]

    return list(_all_found(search))
