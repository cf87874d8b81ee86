"""The solutions of models that have interval type-2 numbers as inputs."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from . import _calendar, _convert, _options
from ._base_model import BaseModel, Params
from ._convert import Array
from ._errors import ArgumentError, UnsupportedError
from ._frames import Columns, Tabular, time_columns
from ._native import Borrowed, Pointer, c, filled_pair
from ._solution import Solution, Solver, saved
from ._type2_number import Type2Number


def _copy_of(address: int) -> Solution:
    return Solution.from_bytes(saved(Borrowed(address)))


class Type2Solution(Tabular):
    """The two families of bands of a model with type-2 inputs.

    `upper` is the Solution for the upper grades. `lower` is that for the lower grades as shares of
    their `height`. As there, what was not computed is solved for when it is asked for.
    """

    upper: Solution
    lower: Solution
    height: float

    def __init__(self) -> None:
        raise UnsupportedError("a Type2Solution comes from Model.solve_type2")

    @classmethod
    def _solve(cls, solver: Solver, keywords: Mapping[str, Any]) -> Type2Solution:
        self = cls.__new__(cls)
        self._start(solver, _options.checked(keywords))
        return self

    def _start(self, solver: Solver, settings: dict[str, Any]) -> None:
        with _options.native(settings) as options:
            self._pointer: Pointer | None = solver(options)
        settings.pop("progress", None)
        self._solver, self._settings = solver, settings
        self._others: dict[tuple[str, float | None], Type2Solution] = {}
        self.upper = _copy_of(c.type2_solution_upper(self))
        self.lower = _copy_of(c.type2_solution_lower(self))
        self.height = c.type2_solution_height(self)
        self.upper._solver, self.upper._settings = partial(_upper, solver), settings

    def _holding(self, name: str, alpha: float | None) -> tuple[Type2Solution, int]:
        _convert.text(name, "name")
        if self._pointer is None:
            calendar = self.upper.calendar
            self._start(self._solver, self._settings)
            self.upper._calendar = self.lower._calendar = calendar
        changes: dict[str, Any] = {} if name in self.upper.names else {"outputs": [name]}
        if alpha is not None and 0 < alpha < self.height and self.upper._level(alpha) is None:
            changes["alphas"] = [alpha]
        if changes and (name, alpha) not in self._others:
            self._others[name, alpha] = self._solve(self._solver, {**self._settings, **changes})
        holder = self._others[name, alpha] if changes else self
        return holder, c.solution_find_quantity(holder.upper, name)

    def lower_cut(self, name: str, alpha: float) -> tuple[Array, Array]:
        """The band of the lower grades at a grade up to `height`."""
        holder = self._holding(name, _convert.real(alpha, "alpha"))
        return filled_pair(c.type2_solution_lower_cut, self.upper.times.size, *holder, alpha)

    def centroid(self, name: str) -> tuple[Array, Array]:
        """The two ends of Karnik and Mendel's centroid, over the times."""
        holder = self._holding(name, None)
        return filled_pair(c.type2_solution_centroid, self.upper.times.size, *holder)

    def _columns(self) -> Columns:
        columns = time_columns(self.upper.times, self.upper.calendar)
        for name in self.upper.names:
            for part, ends in (("upper", self.upper.cut(name, 0)),
                               ("lower", self.lower.cut(name, 0)),
                               ("centroid", self.centroid(name))):
                columns += zip((f"{name}_{part}_low", f"{name}_{part}_high"), ends)
        return columns

    def __getstate__(self) -> dict[str, Any]:
        """The library cannot save the pair, so it is solved again if it is needed."""
        return {**vars(self), "_pointer": None}

    def __repr__(self) -> str:
        return f"<Type2Solution of height {self.height:g}: {self.upper!r}>"


# Pickled solutions name the next two functions by module and name, so they must stay here.
def _both(model: BaseModel, times: Array, inputs: dict[str, Type2Number], options: Pointer) -> Any:
    return c.solve_type2(model, times, times.size, list(inputs), list(inputs.values()), len(inputs),
                         options)


def _upper(solver: Solver, options: Pointer) -> Pointer:
    both = solver(options)
    return _copy_of(c.type2_solution_upper(both))._pointer


def solve_type2(model: BaseModel, times: ArrayLike, inputs: Mapping[str, Type2Number], *,
                params: Params | None = None, **options: Any) -> Type2Solution:
    """Like `solve`, with type-2 numbers for some parameters or initial values."""
    numbers = _convert.mapping(inputs, "inputs")
    for name in _convert.mapping(params, "params").keys() & numbers.keys():
        raise ArgumentError(f"{name} is in both inputs and params")
    instants, calendar = _calendar.times_and_calendar(model, times)
    solver = partial(_both, model.with_params(params), instants.copy(), numbers)
    solution = Type2Solution._solve(solver, model._with_default_outputs(options))
    solution.upper._calendar = solution.lower._calendar = calendar
    return solution
