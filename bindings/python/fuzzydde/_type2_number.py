"""Interval type-2 fuzzy numbers."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from . import _convert
from ._native import Handle, c
from ._number import Number, Value, as_number


class Type2Number(Handle):
    """A number whose grades lie between those of `upper` and `height` times those of `lower`."""

    def __init__(self, upper: Value, lower: Value, height: float = 1) -> None:
        self._parts = (as_number(upper, "upper"), as_number(lower, "lower"),
                       _convert.real(height, "height"))
        self._pointer = c.type2_new(*self._parts)

    @property
    def upper(self) -> Number:
        """The upper grades."""
        return self._parts[0]

    @property
    def lower(self) -> Number:
        """The lower grades, as shares of their height."""
        return self._parts[1]

    @property
    def height(self) -> float:
        """The highest of the lower grades."""
        return self._parts[2]

    def membership(self, x: ArrayLike) -> tuple[Any, Any]:
        """The upper and the lower grade of a value, or of each value in an array."""
        points = _convert.array(x, "x")
        return (_convert.elementwise(lambda value: c.type2_membership(self, value)[0], points, "x"),
                _convert.elementwise(lambda value: c.type2_membership(self, value)[1], points, "x"))

    def centroid(self) -> tuple[float, float]:
        """Karnik and Mendel's centroid, whose middle is the usual defuzzified value."""
        left, right = c.type2_centroid(self)
        return left, right

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._parts

    def __repr__(self) -> str:
        return f"Type2Number{self._parts}"
