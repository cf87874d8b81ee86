"""Joint possibility distributions, arithmetic under them, and the extension of functions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from . import _convert, _options
from ._errors import ArgumentError
from ._native import FactoryHandle, c, callback
from ._number import Number, Value, as_number


class Joint(FactoryHandle):
    """A rule that says how possible each pair of values of two fuzzy numbers is."""

    @classmethod
    def minimum(cls) -> Joint:
        """The lesser grade: the numbers are non-interactive."""
        return cls._made(c.joint_minimum(), cls.minimum)

    @classmethod
    def j0(cls) -> Joint:
        """J0, in which each number offsets the other as far as it can."""
        return cls._made(c.joint_j0(), cls.j0)

    @classmethod
    def gamma(cls, g: float) -> Joint:
        """J_gamma, which widens from J0 at 0 to the minimum at 1."""
        return cls._made(c.joint_gamma(g), cls.gamma, float(g))

    @classmethod
    def linear(cls, q: float, r: float) -> Joint:
        """Linear correlation: the second value is q times the first, plus r."""
        return cls._made(c.joint_linear(q, r), cls.linear, float(q), float(r))

    @classmethod
    def tnorm(cls, tnorm: str) -> Joint:
        """The "minimum", "product" or "lukasiewicz" t-norm of the two grades."""
        return cls._made(c.joint_tnorm(tnorm), cls.tnorm, tnorm)

    @property
    def kind(self) -> str:
        """One of "minimum", "gamma", "linear", "product" and "lukasiewicz"."""
        return str(c.joint_describe(self)[0])

    def membership(self, a: Value, b: Value, x: float, y: float) -> float:
        """How possible it is that `a` is x while `b` is y."""
        return float(c.joint_membership(self, as_number(a, "a"), as_number(b, "b"), x, y))

    def project(self, a: Value, b: Value, axis: int) -> Number:
        """The projection of the joint of two numbers on its first (0) or second (1) axis."""
        return Number._wrap(c.joint_project(self, as_number(a, "a"), as_number(b, "b"), axis))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Joint) and c.joint_describe(self) == c.joint_describe(other)

    def __hash__(self) -> int:
        return hash(c.joint_describe(self))


def as_joint(joint: Any) -> Joint:
    if joint is not None and not isinstance(joint, Joint):
        raise _convert.wrong_type("joint", "a Joint, such as Joint.j0()", joint)
    return Joint.minimum() if joint is None else joint


def _apply(operation: Callable[..., Any], a: Value, b: Value, joint: Joint | None) -> Number:
    return Number._wrap(operation(as_joint(joint), as_number(a, "a"), as_number(b, "b")))


def add(a: Value, b: Value, joint: Joint | None = None) -> Number:
    """a + b under a joint, which by default is the minimum."""
    return _apply(c.joint_add, a, b, joint)


def sub(a: Value, b: Value, joint: Joint | None = None) -> Number:
    """a - b under a joint, which by default is the minimum."""
    return _apply(c.joint_subtract, a, b, joint)


def mul(a: Value, b: Value, joint: Joint | None = None) -> Number:
    """a * b under a joint, which by default is the minimum."""
    return _apply(c.joint_multiply, a, b, joint)


def div(a: Value, b: Value, joint: Joint | None = None) -> Number:
    """a / b under a joint, which by default is the minimum."""
    return _apply(c.joint_divide, a, b, joint)


def extend(function: Callable[..., float], *numbers: Value, joint: Joint | None = None,
           **options: Any) -> Number:
    """Zadeh's extension: the range of a function over the numbers' cuts, level by level.

    With a `joint` of two numbers, it is the range over the joint's pairs.
    """
    _convert.function(function, "function")
    operands = [as_number(number, "each argument") for number in numbers]
    if joint is not None and len(operands) != 2:
        raise ArgumentError(f"a joint is of two numbers, not {len(operands)}")

    def body(arguments: Any, count: int, value: Any) -> None:
        value[0] = _convert.real(function(*arguments[:count]), "the function's result")

    pointer = callback("fdde_multivariate_fn", body)
    with _options.native(options) as native:
        if joint is None:
            return Number._wrap(c.extend(pointer, None, operands, len(operands), native))
        return Number._wrap(c.extend_joint(pointer, None, as_joint(joint), *operands, native))
