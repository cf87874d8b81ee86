"""General fuzzy sets, which need not be normal or convex."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from . import _convert, _drawing
from ._convert import Array
from ._native import Handle, c, filled
from ._number import Number, Value, as_number

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "discrete": c.set_discrete, "piecewise_linear": c.set_piecewise_linear,
    "from_number": c.set_from_number, "union": c.set_union, "intersection": c.set_intersection,
    "complement": c.set_complement, "clip": c.set_clip,
    "output": c.rules_output_set,
    "equilibrium": lambda rules, index: c.rules_equilibrium_set(rules, index, None, None),
}


class _Step(NamedTuple):
    """How a set was made, which is how it pickles."""

    operation: str
    operands: tuple[Any, ...]  # other steps, or their places in a list
    arguments: tuple[Any, ...]


def _listed(last: _Step) -> list[tuple[Any, ...]]:
    """Each step once, after its operands. A union of thousands is too deep for recursion."""
    places: dict[int, int] = {}
    steps: list[tuple[Any, ...]] = []
    pending = [last]
    while pending:
        step = pending[-1]
        if missing := [operand for operand in step.operands if id(operand) not in places]:
            pending += missing
        elif id(pending.pop()) not in places:
            places[id(step)] = len(steps)
            operands = tuple(places[id(operand)] for operand in step.operands)
            steps.append((step.operation, operands, step.arguments))
    return steps


class Set(Handle):
    """An immutable fuzzy set of real numbers. `Set(number)` has a fuzzy number's grades.

    The operators | & ~ and <= are the standard union, intersection, complement and inclusion.
    """

    _step: _Step

    def __init__(self, number: Value) -> None:
        vars(self).update(vars(self._make("from_number", (), as_number(number, "number"))))

    @classmethod
    def _make(cls, operation: str, operands: tuple[Set, ...], *arguments: Any) -> Set:
        made = cls._wrap(_OPERATIONS[operation](*operands, *arguments))
        made._step = _Step(operation, tuple(operand._step for operand in operands), arguments)
        return made

    @classmethod
    def _from_table(cls, operation: str, points: ArrayLike, grades: ArrayLike) -> Set:
        xs = _convert.vector(points, "points").copy()
        return cls._make(operation, (), xs, _convert.vector(grades, "grades", xs.size).copy(),
                         xs.size)

    @classmethod
    def discrete(cls, points: ArrayLike, grades: ArrayLike) -> Set:
        """The set that has grades at these distinct points alone."""
        return cls._from_table("discrete", points, grades)

    @classmethod
    def piecewise_linear(cls, points: ArrayLike, grades: ArrayLike) -> Set:
        """The set that is straight between points that never fall. A repeated point is a jump."""
        return cls._from_table("piecewise_linear", points, grades)

    def union(self, other: Set | Number, conorm: str = "maximum") -> Set:
        """The union under "maximum", "algebraic_sum" or "bounded_sum"."""
        return self._make("union", (self, as_set(other, "other")), conorm)

    def intersection(self, other: Set | Number, tnorm: str = "minimum") -> Set:
        """The intersection under "minimum", "product" or "lukasiewicz"."""
        return self._make("intersection", (self, as_set(other, "other")), tnorm)

    def complement(self, universe: Set | Number | None = None) -> Set:
        """The complement within a universe, which by default is the set's own points or span."""
        if universe is None:
            return self._make("complement", (self,), None)
        return self._make("complement", (self, as_set(universe, "universe")))

    def clip(self, grade: float) -> Set:
        """The set with every higher grade lowered to this one."""
        return self._make("clip", (self,), _convert.real(grade, "grade"))

    def issubset(self, other: Set | Number) -> bool:
        """Whether no grade exceeds the other set's, but for rounding."""
        return bool(c.set_is_subset(self, as_set(other, "other")))

    __or__ = union
    __and__ = intersection
    __invert__ = complement
    __le__ = issubset

    def membership(self, x: ArrayLike) -> Any:
        """The grade of a value, or of each value in an array."""
        return _convert.elementwise(lambda value: c.set_membership(self, value), x, "x")

    @property
    def height(self) -> float:
        """The highest grade."""
        return float(c.set_height(self))

    def cut(self, alpha: float) -> Array:
        """The cut as closed intervals in rising order: [interval, end]."""
        return filled(c.set_cut, (c.set_cut(self, alpha, None, 0), 2), self, alpha)

    def defuzzify(self, method: str = "centroid") -> float:
        """One value that sums the set up. The methods are those of `Number.defuzzify`."""
        return float(c.set_defuzzify(self, method))

    plot = _drawing.membership

    def type2_centroid(self, lower: Set | Number) -> tuple[float, float]:
        """The range of the centroids of all sets between `lower` and this one (Karnik-Mendel)."""
        left, right = c.set_type2_centroid(self, as_set(lower, "lower"))
        return left, right

    def __getstate__(self) -> list[tuple[Any, ...]]:
        return _listed(self._step)

    def __setstate__(self, steps: list[tuple[Any, ...]]) -> None:
        last_uses = {place: index for index, step in enumerate(steps) for place in step[1]}
        made: dict[int, Set] = {}
        for index, (operation, places, arguments) in enumerate(steps):
            made[index] = self._make(operation, tuple(made[place] for place in places), *arguments)
            for place in {place for place in places if last_uses[place] == index}:
                del made[place]
        vars(self).update(vars(made[len(steps) - 1]))

    def __repr__(self) -> str:
        parts = self.cut(0)
        if parts.size == 0:
            return "<Set: empty>"
        return (f"<Set: height {self.height:.7g}, support within "
                f"[{parts[0, 0]:.7g}, {parts[-1, 1]:.7g}] in {len(parts)} part(s)>")


def as_set(value: Any, name: str) -> Set:
    if not isinstance(value, (Set, Number)):
        raise _convert.wrong_type(name, "a Set or a Number", value)
    return value if isinstance(value, Set) else Set(value)
