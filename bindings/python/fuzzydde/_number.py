"""Fuzzy numbers and their non-interactive arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Union, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _convert, _drawing, _ufuncs
from ._convert import Array
from ._errors import ArgumentTypeError
from ._frames import Columns, Tabular
from ._native import Handle, c, callback, written


class Number(Handle, Tabular):
    """An immutable fuzzy number: an interval, its cut, for every level from 0 to 1.

    `Number(2.5)` is crisp, and `Number(text)` reads what `to_text` wrote. The operators + - * /
    and ** are non-interactive, and take a real number on either side. `abs` and NumPy's elementary
    functions, such as `np.exp`, give the range of the function over each cut.
    """

    def __init__(self, value: float | str) -> None:
        self._pointer = (c.number_parse if isinstance(value, str) else c.number_crisp)(value)

    @classmethod
    def from_cuts(cls, alphas: ArrayLike, lows: ArrayLike, highs: ArrayLike) -> Number:
        """The number with these nested cuts, from level 0 to 1, and straight sides between."""
        levels = _convert.vector(alphas, "alphas")
        return cls._wrap(c.number_from_cuts(
            levels, _convert.vector(lows, "lows", levels.size),
            _convert.vector(highs, "highs", levels.size), levels.size))

    @classmethod
    def from_membership(cls, membership: Callable[[float], float], low: float,
                        high: float) -> Number:
        """The number whose grades rise to 1 and fall again within [low, high]."""
        _convert.function(membership, "membership")

        def body(x: float, grade: Any) -> None:
            grade[0] = _convert.real(membership(x), "the membership function's result")

        function = callback("fdde_univariate_fn", body)
        return cls._wrap(c.number_from_membership(function, None, low, high))

    def cut(self, alpha: ArrayLike) -> tuple[Any, Any]:
        """The two ends of the cut at a level; for an array of levels, two arrays."""
        levels = _convert.array(alpha, "alpha")
        if levels.ndim == 0:
            low, high = c.number_cut(self, levels)
            return low, high
        ends = np.reshape([c.number_cut(self, level) for level in levels.flat], (*levels.shape, 2))
        return ends[..., 0], ends[..., 1]

    @overload
    def membership(self, x: float) -> float: ...

    @overload
    def membership(self, x: Array | list[float] | range) -> Array: ...

    def membership(self, x: Any) -> Any:
        """The grade of a value, or of each value in an array."""
        return _convert.elementwise(lambda value: c.number_membership(self, value), x, "x")

    def defuzzify(self, method: str = "centroid") -> float:
        """One value that sums the number up.

        The methods are centroid, bisector, smallest_of_maximum, mean_of_maximum,
        largest_of_maximum, expected_value, expected_low and expected_high.
        """
        return float(c.number_defuzzify(self, method))

    @property
    def support(self) -> tuple[float, float]:
        """The cut at level 0."""
        low, high = c.number_support(self)
        return low, high

    @property
    def core(self) -> tuple[float, float]:
        """The cut at level 1."""
        low, high = c.number_core(self)
        return low, high

    @property
    def diameter(self) -> float:
        """The width of the support."""
        return float(c.number_diameter(self))

    @property
    def norm(self) -> float:
        """The largest magnitude in the support."""
        return float(c.number_norm(self))

    def distance(self, other: Value) -> float:
        """The Pompeiu-Hausdorff distance: the largest gap between like ends of cuts."""
        return float(c.number_distance(self, as_number(other, "other")))

    def possibility(self, comparison: str, threshold: float) -> float:
        """How possible it is that the number is ">", ">=", "<" or "<=" the threshold."""
        return float(c.number_possibility(self, comparison, threshold))

    def necessity(self, comparison: str, threshold: float) -> float:
        """1 less the possibility that the comparison fails."""
        return float(c.number_necessity(self, comparison, threshold))

    plot = _drawing.membership

    def to_text(self) -> str:
        """A text that `Number(text)` reads back bit for bit."""
        return written(c.number_to_text, self)

    def __add__(self, other: Value) -> Number:
        if isinstance(other, Number):
            return Number._wrap(c.number_add(self, other))
        return Number._wrap(c.number_translate(self, _convert.real(other, "an operand")))

    def __mul__(self, other: Value) -> Number:
        if isinstance(other, Number):
            return Number._wrap(c.number_multiply(self, other))
        return Number._wrap(c.number_scale(self, _convert.real(other, "an operand")))

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Value) -> Number:
        return Number._wrap(c.number_subtract(self, as_number(other, "an operand")))

    def __rsub__(self, other: float) -> Number:
        return as_number(other, "an operand") - self

    def __truediv__(self, other: Value) -> Number:
        return Number._wrap(c.number_divide(self, as_number(other, "an operand")))

    def __rtruediv__(self, other: float) -> Number:
        return as_number(other, "an operand") / self

    def __pow__(self, other: Value) -> Number:
        return Number._wrap(c.number_power(self, as_number(other, "an exponent")))

    def __rpow__(self, other: float) -> Number:
        return as_number(other, "a base") ** self

    def __abs__(self) -> Number:
        return Number._wrap(c.number_apply(self, "abs"))

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        name = ufunc.__name__
        if method != "__call__" or keywords:
            raise _ufuncs.refusal(f"{name} with {', '.join(keywords) or method}")
        if name in _ufuncs.ELEMENTARY:
            return Number._wrap(c.number_apply(self, _ufuncs.ELEMENTARY[name]))
        if name not in _ufuncs.OPERATORS:
            raise _ufuncs.refusal(name)
        if name in ("equal", "not_equal") and not all(isinstance(x, Number) for x in inputs):
            return name == "not_equal"
        return _ufuncs.OPERATORS[name](*(as_value(item, "an operand") for item in inputs))

    def __array_function__(self, function: Any, *_: Any) -> Any:
        if function.__name__ not in _ufuncs.SHAPES:
            raise _ufuncs.refusal(function.__name__)
        return _ufuncs.SHAPES[function.__name__]

    def __neg__(self) -> Number:
        return self * -1.0

    def __pos__(self) -> Number:
        return self

    def __eq__(self, other: object) -> bool:
        """Numbers are equal if all their cuts are."""
        if not isinstance(other, Number):
            return NotImplemented
        return self.distance(other) == 0

    def __hash__(self) -> int:
        return hash((self.support, self.core))

    def __lt__(self, other: object) -> bool:
        raise ArgumentTypeError("fuzzy numbers have no order: see possibility() and defuzzify()")

    __le__ = __gt__ = __ge__ = __lt__

    def __copy__(self) -> Number:
        return self._wrap(c.number_copy(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.to_text(),)

    def _cuts(self, count: int) -> Columns:
        levels = np.arange(count + 1) / count
        return list(zip(("alpha", "low", "high"), (levels, *self.cut(levels))))

    def _columns(self) -> Columns:
        return self._cuts(10)

    def _summary(self) -> Columns:
        return self._cuts(2)

    def __repr__(self) -> str:
        text = self.to_text()
        if text.startswith("pieces"):
            return "<Number: support [{:.7g}, {:.7g}], core [{:.7g}, {:.7g}]>".format(
                *self.support, *self.core)
        return text if "(" in text else f"Number({text})"


Value = Union[Number, float]


def as_number(value: Any, name: str) -> Number:
    return value if isinstance(value, Number) else Number(_convert.real(value, name))


def as_value(value: Any, name: str) -> Value:
    """A Number or a float."""
    try:
        return value if isinstance(value, Number) else _convert.real(value, name)
    except ArgumentTypeError:
        raise _convert.wrong_type(name, "a real or a fuzzy number", value) from None


def triangular(a: float, b: float, c: float) -> Number:
    """The triangle with support [a, c] and peak b."""
    return Number._wrap(_triangular(a, b, c))


def trapezoidal(a: float, b: float, c: float, d: float) -> Number:
    """The trapezoid with support [a, d] and core [b, c]."""
    return Number._wrap(_trapezoidal(a, b, c, d))


def interval(low: float, high: float) -> Number:
    """The number whose every cut is [low, high]."""
    return Number._wrap(c.number_interval(low, high))


def gaussian(centre: float, sigma: float, halfwidth: float) -> Number:
    """The number with grade exp(-(x - centre)^2 / (2 sigma^2)) within halfwidth of its centre."""
    return Number._wrap(c.number_gaussian(centre, sigma, halfwidth))


# The vertex c hides the library in the functions above.
_triangular, _trapezoidal = c.number_triangular, c.number_trapezoidal
