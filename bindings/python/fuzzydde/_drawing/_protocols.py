"""What a plot reads of the thing that it draws.

Numbers, solutions and equilibria import their plots, so the plots cannot import those classes.
"""

from __future__ import annotations

from collections.abc import ItemsView, Mapping
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from .._calendar import Calendar
from .._convert import Array


class SetLike(Protocol):
    """A Number, a Set or a Type2Number."""

    def membership(self, x: Array) -> Any: ...


class ModelLike(Protocol):
    @property
    def kind(self) -> str: ...

    @property
    def calendar(self) -> Calendar | None: ...


@runtime_checkable
class DataLike(Protocol):
    @property
    def times(self) -> Array: ...

    @property
    def values(self) -> Mapping[str, Array]: ...

    @property
    def time_label(self) -> str: ...

    @property
    def calendar(self) -> Calendar | None: ...


class SolutionLike(Protocol):
    @property
    def times(self) -> Array: ...

    @property
    def calendar(self) -> Calendar | None: ...

    @property
    def names(self) -> tuple[str, ...]: ...

    def cut(self, name: str, alpha: float) -> tuple[Array, Array]: ...

    def defuzzify(self, name: str, method: str) -> Array: ...

    def diameter(self, name: str) -> Array: ...


class InfluenceLike(Protocol):
    name: str
    times: Array
    calendar: Calendar | None

    def items(self) -> ItemsView[str, Array]: ...


class EquilibriumLike(Protocol):
    @property
    def model(self) -> ModelLike: ...

    @property
    def roots(self) -> NDArray[np.complex128]: ...

    def dominant_roots(self, count: int) -> NDArray[np.complex128]: ...


class StabilityLike(Protocol):
    @property
    def core(self) -> EquilibriumLike: ...
