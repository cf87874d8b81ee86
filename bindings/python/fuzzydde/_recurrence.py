"""Linear recurrences with constant coefficients, Leslie matrices, and closed forms."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _convert
from ._convert import Array
from ._errors import ArgumentError, UnknownNameError
from ._model import Model
from ._names import brief
from ._native import FactoryHandle, c, filled, names_of


class Term(NamedTuple):
    """coefficient * k^power * base^k, where k is n less the origin.

    `kind` is "geometric"; or "cosine" or "sine", for a further factor of that function of
    angle * k; or "impulse", for the coefficient at k = power alone.
    """

    kind: str
    coefficient: float
    power: int
    base: float
    angle: float


class ClosedForm(FactoryHandle):
    """The solution of a recurrence as a sum of terms. Call it with n; `str` gives model text."""

    @property
    def origin(self) -> float:
        """The n at which the terms' k is 0."""
        return float(c.closed_form_origin(self))

    @property
    def terms(self) -> list[Term]:
        """The terms, those that grow fastest first."""
        return [Term(*c.closed_form_term(self, i)) for i in range(c.closed_form_term_count(self))]

    def __call__(self, n: ArrayLike) -> Any:
        indices = _convert.array(n, "n")
        values = filled(c.closed_form_evaluate, indices.shape, self, indices, indices.size)
        return values if values.ndim else float(values)

    def __str__(self) -> str:
        return str(c.closed_form_text(self))

    def __repr__(self) -> str:
        return f"<ClosedForm: {self}>"


def _initial(values: ArrayLike | None, size: int) -> Array | None:
    return None if values is None else _convert.vector(values, "initial", size).copy()


class Recurrence(FactoryHandle):
    """An immutable system x[n+1] = A x[n] + f(n). Initial values that are left out are 0."""

    _forcings: tuple[tuple[int, Array, float], ...] = ()

    @classmethod
    def from_model(cls, model: Model | str) -> Recurrence:
        """Recognises a linear difference equation, in a model or in model text."""
        model = Model(model) if isinstance(model, str) else model
        return cls._made(c.recurrence_from_model(model), cls.from_model, model)

    @classmethod
    def from_coefficients(cls, coefficients: ArrayLike, initial: ArrayLike | None = None,
                          start: float = 0) -> Recurrence:
        """c[0] y[n+m] + c[1] y[n+m-1] + ... + c[m] y[n] = 0, from m values at `start` and on."""
        factors = _convert.vector(coefficients, "coefficients").copy()
        order = max(factors.size - 1, 0)
        values = _initial(initial, order)
        return cls._made(c.recurrence_from_coefficients(factors, order, values, start),
                         cls.from_coefficients, factors, values, float(start))

    @classmethod
    def from_matrix(cls, matrix: ArrayLike, initial: ArrayLike | None = None,
                    start: float = 0) -> Recurrence:
        """x[n+1] = matrix x[n]."""
        square = _convert.array(matrix, "matrix").copy()
        if square.ndim != 2 or square.shape[0] != square.shape[1]:
            raise ArgumentError(f"matrix must be square, not of the shape {square.shape}")
        values = _initial(initial, len(square))
        return cls._made(c.recurrence_from_matrix(square, len(square), values, start),
                         cls.from_matrix, square, values, float(start))

    @classmethod
    def from_leslie(cls, fecundities: ArrayLike, survivals: ArrayLike,
                    initial: ArrayLike | None = None) -> Recurrence:
        """A Leslie matrix. A last survival, the share that stays in the last class, is optional."""
        births = _convert.vector(fecundities, "fecundities").copy()
        shares = _convert.vector(survivals, "survivals")
        shares = np.append(shares, [0.0] * (shares.size == births.size - 1))
        values = _initial(initial, births.size)
        pointer = c.recurrence_from_leslie(
            births, _convert.vector(shares, "survivals", births.size), births.size, values)
        return cls._made(pointer, cls.from_leslie, births, shares, values)

    def with_forcing(self, polynomial: ArrayLike, ratio: float = 1,
                     equation: int = 0) -> Recurrence:
        """Adds p(n) * ratio^n to the right side of an equation; p's highest power comes first."""
        forcing = (_convert.whole(equation, "equation"),
                   _convert.vector(polynomial, "polynomial").copy(), _convert.real(ratio, "ratio"))
        make, arguments = self._call
        forced: Recurrence = make(*arguments)
        forced.__setstate__((*self._forcings, forcing))
        return forced

    def __reduce__(self) -> tuple[Any, ...]:
        return (*self._call, self._forcings)

    def __setstate__(self, forcings: tuple[tuple[int, Array, float], ...]) -> None:
        self._forcings = forcings
        for equation, polynomial, ratio in forcings:
            c.recurrence_add_forcing(self, equation, polynomial, polynomial.size, ratio)

    @property
    def states(self) -> tuple[str, ...]:
        """The names of the rows of A."""
        return names_of(self, c.recurrence_state_count, c.recurrence_state_name)

    @property
    def matrix(self) -> Array:
        """The matrix A."""
        return filled(c.recurrence_matrix, (c.recurrence_state_count(self),) * 2, self)

    def matrix_power(self, exponent: int) -> Array:
        """A power of A."""
        shape = (c.recurrence_state_count(self),) * 2
        return filled(c.recurrence_matrix_power, shape, self, exponent)

    @property
    def polynomial(self) -> Array:
        """The characteristic polynomial det(z I - A), highest power first."""
        return filled(c.recurrence_polynomial, c.recurrence_state_count(self) + 1, self)

    @property
    def roots(self) -> NDArray[np.complex128]:
        """The eigenvalues of A, by falling modulus. A multiple one is repeated."""
        size = c.recurrence_state_count(self)
        real, imaginary = _convert.blank(size), _convert.blank(size)
        multiplicities = np.empty(size, np.uintp)
        count = c.recurrence_roots(self, real, imaginary, multiplicities, size)
        return np.repeat(real[:count] + 1j * imaginary[:count], multiplicities[:count].tolist())

    @property
    def growth_rate(self) -> float:
        """The largest modulus of a root."""
        return float(c.recurrence_growth_rate(self))

    @property
    def kojima_bound(self) -> float:
        """Kojima's upper bound on the growth rate."""
        return float(c.recurrence_kojima_bound(self))

    @property
    def stable_distribution(self) -> Array:
        """The share of each class in the eigenvector of the growth rate."""
        return filled(c.recurrence_stable_distribution, c.recurrence_state_count(self), self)

    def closed_form(self, state: int | str = 0) -> ClosedForm:
        """The solution for one state, given by name or by index."""
        if isinstance(state, str):
            if state not in self.states:
                raise UnknownNameError(f"{state} is no state; {_convert.hint(state, self.states)}")
            state = self.states.index(state)
        return ClosedForm._made(c.recurrence_closed_form(self, state), self.closed_form, state)

    def __repr__(self) -> str:
        return f"<Recurrence of {brief(self.states)}>"
