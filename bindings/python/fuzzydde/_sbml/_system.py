"""Equations and jumps over keys, which become names only when the text is written.

A key is an identifier of the file, or has a dot if it is made up: "S.amount" is written S_amount.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from .._errors import ParseError
from ._terms import Term


@dataclass
class Quantity:
    """A state if it has a `rate`. Otherwise `formula` holds always, or sets a constant.

    The formula of a state or a constant holds at the start, and before it.
    """

    section: str
    formula: Term
    holds_always: bool = False
    rate: Term | None = None
    comment: str = ""


class Function(NamedTuple):
    arguments: tuple[str, ...]
    body: Term
    comment: str = ""


class Jump(NamedTuple):
    """Without a trigger, it happens at the start. Without values, it is only a comment."""

    trigger: Term | None
    values: dict[str, Term]
    comment: str = ""


@dataclass
class System:
    heading: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    functions: dict[str, Function] = field(default_factory=dict)
    quantities: dict[str, Quantity] = field(default_factory=dict)
    jumps: list[Jump] = field(default_factory=list)
    # The keys that stand for rateOf, and the states whose rates they are.
    rates: dict[str, str] = field(default_factory=dict)

    def in_order(self) -> list[str]:
        """The keys, each after those that its formula reads."""
        needs = {key: sorted(each.formula.keys()) for key, each in self.quantities.items()}
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            raise ParseError("these are defined by each other: "
                             + ", ".join(error.args[1][1:])) from None

    def sources(self, terms: Iterable[Term]) -> set[str]:
        """What the terms read, directly or through formulas that always hold."""
        found = {key for term in terms for key in term.keys()}
        waiting = list(found)
        while waiting:
            quantity = self.quantities[waiting.pop()]
            if quantity.holds_always:
                waiting += (new := quantity.formula.keys() - found)
                found |= new
        return found

    def is_constant(self, term: Term) -> bool:
        read = [self.quantities[key] for key in self.sources([term])]
        return not term.has("time", "delay") and not any(
            each.rate or each.holds_always and each.formula.has("time", "delay") for each in read)
