"""libSBML's formulas as terms."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import reduce
from typing import Any

from .._errors import ParseError, UnsupportedError
from ._document import libsbml
from ._system import Function
from ._terms import (ONE, TIME, ZERO, Term, apply, condition, joined, minus, name, number,
                     substituted, times)

_AVOGADRO = 6.02214179e23  # as SBML Level 3 fixes it
_MOST_NESTED_PIECES = 32
_CONSTANTS = {"NAME_TIME": TIME, "NAME_AVOGADRO": number(_AVOGADRO), "CONSTANT_E": apply("exp", 1),
              "CONSTANT_PI": Term("pi"), "CONSTANT_TRUE": ONE, "CONSTANT_FALSE": ZERO}
_RELATIONS = {"LT": "<", "LEQ": "<=", "GT": ">", "GEQ": ">=", "EQ": "==", "NEQ": "!="}
_UNARY = {
    **{op.upper(): op for op in ("abs exp ln floor factorial sin cos tan sec csc cot sinh cosh "
                                 "tanh sech csch coth").split()},
    **{f"ARC{op.upper()}": f"a{op}" for op in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "CEILING": "ceil", "NOT": "not",
}
_OF_RECIPROCAL = {"ARCSEC": "acos", "ARCCSC": "asin", "ARCCOT": "atan", "ARCSECH": "acosh",
                  "ARCCSCH": "asinh", "ARCCOTH": "atanh"}


def _root(degree: Term, x: Term) -> Term:
    return apply("sqrt", x) if degree == number(2) else apply("^", x, apply("/", 1, degree))


def _log(base: Term, x: Term) -> Term:
    if base in (number(2), number(10)):
        return apply(f"log{base.value:g}", x)
    return apply("/", apply("ln", x), apply("ln", base))


def _quotient(a: Term, b: Term) -> Term:
    ratio = apply("/", a, b)
    return apply("if", apply("<", ratio, 0), apply("ceil", ratio), apply("floor", ratio))


def _remainder(a: Term, b: Term) -> Term:
    """It has the sign of the dividend, and `mod` that of the divisor."""
    size = apply("abs", b)
    return apply("if", apply("<", a, 0), apply("mod", a, apply("negate", size)),
                 apply("mod", a, size))


_BINARY: dict[str, Callable[[Term, Term], Term]] = {
    "MINUS": minus, "ROOT": _root, "LOG": _log, "QUOTIENT": _quotient, "REM": _remainder,
    "DIVIDE": lambda a, b: apply("/", a, b),
    "POWER": lambda a, b: apply("^", a, b),
    "DELAY": lambda a, b: apply("delay", a, b),
    "IMPLIES": lambda a, b: apply("or", apply("not", a), b),
}


def _piecewise(args: Sequence[Term]) -> Term:
    """A long table is halved, since model text limits the nesting."""
    if len(args) < 2:
        return args[0] if args else number(math.nan)
    if len(args) <= 2 * _MOST_NESTED_PIECES:
        return apply("if", args[1], args[0], _piecewise(args[2:]))
    half = len(args) // 4 * 2
    return apply("if", joined("or", args[1:half:2]), _piecewise(args[:half - 1]),
                 _piecewise(args[half:]))


def _operation(kind: str, args: Sequence[Term]) -> Term | None:
    if kind in ("PLUS", "TIMES"):
        return joined("+", args) if kind == "PLUS" else times(*args)
    if kind in ("AND", "OR"):
        return joined(kind.lower(), map(condition, args))
    if kind == "XOR":
        return reduce(lambda a, b: apply("if", a, apply("not", b), b),
                      map(condition, args or [ZERO]))
    if kind in _RELATIONS and (kind != "NEQ" or len(args) == 2):
        return joined("and", (apply(_RELATIONS[kind], *pair) for pair in zip(args, args[1:])))
    if kind == "PIECEWISE":
        return _piecewise(args)
    if kind in ("MIN", "MAX") and args:
        return apply(kind.lower(), *args) if len(args) > 1 else args[0]
    if len(args) == 2 and kind in _BINARY:
        return _BINARY[kind](*args)
    if len(args) != 1:
        return None
    if kind in _OF_RECIPROCAL:
        return apply(_OF_RECIPROCAL[kind], apply("/", 1, *args))
    op = {**_UNARY, "MINUS": "negate", "ROOT": "sqrt", "LOG": "log10", "RATE_OF": "rate"}.get(kind)
    return apply(op, *args) if op else None


def _literal(kind: str, node: Any) -> Term:
    if kind == "RATIONAL":
        return apply("/", node.getNumerator(), node.getDenominator())
    if kind == "REAL_E" and math.isfinite(node.getMantissa()):
        # libSBML's own product is rounded twice.
        return number(float(f"{Decimal(repr(node.getMantissa())):f}e{node.getExponent()}"))
    return number(node.getInteger() if kind == "INTEGER" else node.getReal())


def _operands(node: Any, is_chain: bool) -> list[Any]:
    """libSBML turns a long sum or product into as many nested ones."""
    later: list[Any] = []
    while is_chain and node.getNumChildren() == 2 and node.getChild(0).getType() == node.getType():
        later.append(node.getChild(1))
        node = node.getChild(0)
    return [*map(node.getChild, range(node.getNumChildren())), *reversed(later)]


class Reader:
    """Reads the formulas of one model. `functions` has those that model text can keep."""

    def __init__(self, model: Any) -> None:
        library = libsbml()
        self._kinds = {getattr(library, each): each[4:] for each in dir(library)
                       if each.startswith("AST_")}
        self._definitions = {each.getId(): each for each in model.getListOfFunctionDefinitions()}
        self._read: dict[str, Function | None] = {}
        self.functions: dict[str, Function] = {}

    def term(self, node: Any, local: Mapping[str, str] | None = None) -> Term:
        """`local` has the keys of the names that hide the model's."""
        kind = self._kinds.get(node.getType(), "")
        if kind in _CONSTANTS:
            return _CONSTANTS[kind]
        if kind in ("INTEGER", "REAL", "REAL_E", "RATIONAL"):
            return _literal(kind, node)
        if kind == "NAME":
            return name((local or {}).get(node.getName()) or identifier(node.getName()))
        args = [self.term(each, local) for each in _operands(node, kind in ("PLUS", "TIMES"))]
        if kind == "FUNCTION":
            return self._call(node.getName(), args)
        for prefix in ("FUNCTION_", "LOGICAL_", "RELATIONAL_"):
            kind = kind.removeprefix(prefix)
        if (term := _operation(kind, args)) is None:
            raise UnsupportedError(f"the MathML operator {node.getName() or kind.lower()} with "
                                   f"{len(args)} arguments is not supported")
        return term

    def written_out(self, term: Term) -> Term:
        """The term without calls."""
        term = term.with_args(self.written_out)
        if term.op != "call":
            return term
        arguments, body, _ = self.functions[term.key]
        return substituted(self.written_out(body), dict(zip(arguments, term.args)))

    def _call(self, key: str, args: list[Term]) -> Term:
        if key not in self._read:
            self._read[key] = None
            self._read[key] = self._function(key)
        function = self._read[key]
        if function is None:
            raise ParseError(f"the function {key} calls itself")
        if len(args) != len(function.arguments):
            raise ParseError(f"the function {key} takes {len(function.arguments)} arguments, but "
                             f"is given {len(args)}")
        if key in self.functions:
            return Term("call", tuple(args), key)
        return substituted(function.body, dict(zip(function.arguments, args)))

    def _function(self, key: str) -> Function:
        definition = self._definitions.get(key)
        if definition is None or definition.getBody() is None:
            raise ParseError(f"the function {key} is not defined")
        given = [definition.getArgument(i).getName() for i in range(definition.getNumArguments())]
        keys = {each: f".{identifier(each)}" for each in given}
        if len(keys) < len(given):
            raise ParseError(f"the function {key} has two arguments of one name")
        # Before Level 3 had them, programs marked stand-ins for these by annotations.
        annotation = definition.getAnnotationString()
        if "sbml.org/annotations/distribution" in annotation:
            raise UnsupportedError(f"the function {key} draws random numbers (distrib), which is "
                                   "not supported")
        body = self.term(definition.getBody(), keys)
        if "wikipedia.org/wiki/Derivative" in annotation and len(keys) == 1:
            body = apply("rate", *map(name, keys.values()))
        function = Function(tuple(keys.values()), body, definition.getName())
        # Only then does a call change in time just when its arguments do.
        if keys and body.keys() == set(keys.values()) and not body.has("time", "delay", "rate"):
            self.functions[identifier(key)] = function
        return function


def identifier(text: str | None) -> str:
    if not (text and text.isascii() and text.isidentifier()):
        raise ParseError(f"{text!r} is not an SBML identifier")
    return text
