"""Formulas as trees, and their spelling in model text."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from .._errors import UnsupportedError

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
# Functions that call each other can double a formula each time.
_MOST_SIZE = 100_000
_OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(8)
_BINDING = {"or": _OR, "and": _AND, **dict.fromkeys(COMPARISONS, _COMPARISON), "+": _SUM,
            "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}


@dataclass(frozen=True)
class Term:
    """`op` is an operator or a function of model text, or one of these:

    "number" has a `value`, and "name" a `key`. "call" is the function `key`, and "at" is the value
    of `key` at a time. "delay" has a formula and a delay. A difference is a sum with a "negate".
    """

    op: str
    args: tuple[Term, ...] = ()
    key: str = ""
    value: float = 0.0
    size: int = field(init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", 1 + sum(arg.size for arg in self.args))
        if self.size > _MOST_SIZE:
            raise UnsupportedError("a formula is too large when it is written out")

    def with_args(self, change: Callable[[Term], Term]) -> Term:
        return Term(self.op, tuple(map(change, self.args)), self.key) if self.args else self

    def walk(self) -> Iterator[Term]:
        waiting = [self]
        while waiting:
            yield (term := waiting.pop())
            waiting.extend(term.args)

    def has(self, *ops: str) -> bool:
        return any(term.op in ops for term in self.walk())

    def keys(self) -> set[str]:
        """The quantities that it reads."""
        return {term.key for term in self.walk() if term.op in ("name", "at")}


def number(value: float) -> Term:
    return Term("number", value=value)


def name(key: str) -> Term:
    return Term("name", key=key)


def apply(op: str, *args: Term | float) -> Term:
    return Term(op, tuple(arg if isinstance(arg, Term) else number(arg) for arg in args))


TIME, ZERO, ONE = Term("time"), number(0), number(1)


def joined(op: str, terms: Iterable[Term]) -> Term:
    """A sum, a product, "and" or "or" of any number of terms."""
    neutral = ZERO if op in ("+", "or") else ONE
    args = tuple(terms)
    if op in ("+", "*"):
        args = tuple(arg for arg in args if arg != neutral)
    return Term(op, args) if len(args) > 1 else args[0] if args else neutral


def times(*factors: Term) -> Term:
    return joined("*", factors)


def minus(a: Term, b: Term) -> Term:
    return joined("+", [a, apply("negate", b)])


def substituted(term: Term, values: Mapping[str, Term]) -> Term:
    if term.op == "name":
        return values.get(term.key, term)
    return term.with_args(lambda arg: substituted(arg, values))


def is_condition(term: Term) -> bool:
    if term.op == "if":
        return all(map(is_condition, term.args[1:]))
    return term.op in (*COMPARISONS, "and", "or", "not") or term in (ZERO, ONE)


def condition(term: Term) -> Term:
    """In SBML as in model text, any number but 0 is true."""
    return term if is_condition(term) else apply("!=", term, 0)


def _numeral(value: float) -> tuple[str, int]:
    if not math.isfinite(value):
        return ("0/0", _PRODUCT) if math.isnan(value) else (f"{math.copysign(1, value):g}/0", _SUM)
    text = repr(float(value)).removesuffix(".0")
    return text, _SUM if text.startswith("-") else _ATOM


def _spelled(term: Term, names: Mapping[str, str]) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    def operand(arg: Term, least: int) -> str:
        text, binding = _spelled(arg, names)
        return text if binding >= least else f"({text})"

    op, args = term.op, term.args
    if op == "number":
        return _numeral(term.value)
    if op in ("name", "time", "pi"):
        return names[term.key or f"{op}."], _ATOM
    if op == "negate":
        return "-" + operand(args[0], _PRODUCT), _SUM
    if op == "not":
        return "not " + operand(args[0], _ATOM), _NOT
    if op not in _BINDING:
        listed = ", ".join(operand(arg, _OR) for arg in args)
        return f"{names[term.key] if term.key else op}({listed})", _ATOM
    binding = _BINDING[op]
    first, tightness = _spelled(args[0], names)
    # A leading minus applies to the whole product, which gives the same value.
    is_signed = binding == _PRODUCT and tightness == _SUM and args[0].op != "+"
    is_bare = is_signed or tightness >= binding + (binding in (_COMPARISON, _POWER))
    parts = [first if is_bare else f"({first})"]
    for arg in args[1:]:
        is_subtracted = op == "+" and arg.op == "negate"
        parts += ["-", operand(arg.args[0], _PRODUCT)] if is_subtracted else [
            op, operand(arg, binding + 1)]
    return ("" if op == "^" else " ").join(parts), _SUM if is_signed else binding


def spelled(term: Term, names: Mapping[str, str]) -> str:
    """`names` has the spelling of each key, and of "time." and "pi."."""
    return _spelled(term, names)[0]
