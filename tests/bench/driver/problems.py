"""The ensembles that the rows share."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Optional

import numpy as np

from . import references
from .references import Array
from .tuning import Bench, Side
from .workers import Settings, Worker

MONTROLL = ("P' = r * P * (1 - (P(t - tau) / K)^a); P(0) = 146917459; "
            "r = 4.05; a = 0.01; K = 227957958")
MACKEY_GLASS = "x' = 0.2 * x(t - tau) / (1 + x(t - tau)^10) - 0.1 * x; x(0) = 1.2"
SIR = ("S' = -beta * S * I; I' = beta * S * I - gamma * I; R' = gamma * I; "
       "S(0) = 1 - 2e-5; I(0) = 2e-5; R(0) = 0")
ROBERTSON = ("a' = -k1*a + k3*b*c; b' = k1*a - k3*b*c - k2*b^2; c' = k2*b^2; "
             "a(0) = 1; b(0) = 0; c(0) = 0")


def largest(errors: Array) -> float:
    return float(max(errors.max(), -errors.min()))


def grid(*axes: Array) -> Array:
    return np.array(np.meshgrid(*axes, indexing="ij")).reshape(len(axes), -1)


@dataclass(frozen=True, eq=False)
class Ensemble:
    name: str
    equations: str
    parameters: tuple[str, ...]
    members: Array  # [parameter][member]
    times: Array
    solve: Callable[[Array, Array], Array]
    relative: bool = False
    scaled: bool = False  # errors are shares of each state's largest value

    @property
    def count(self) -> int:
        return self.members.shape[1]

    @functools.cached_property
    def reference(self) -> Array:
        return self.solve(self.members, self.times)

    def error_of(self, values: Array) -> float:
        errors = values.reshape(self.reference.shape) - self.reference
        if self.scaled:
            errors /= self.reference.max(axis=1, keepdims=True)
        return largest(errors / self.reference if self.relative else errors)

    def subset(self, count: int) -> "Ensemble":
        """Evenly spread members: those at the middles of `count` equal shares."""
        if count >= self.count:
            return self
        places = (np.arange(count) + 0.5) * self.count / count
        if len(self.parameters) > 1:
            # On a grid an even stride would keep to a few columns; golden steps cover them all.
            places += (np.arange(count) * 0.6180339887 % 1 - 0.5) * self.count / count
        return replace(self, members=self.members[:, places.astype(int)])

    def side(self, bench: Bench, worker: Worker, settings: Optional[Settings] = None) -> Side:
        """Its times are for one member."""
        values = "".join(f"; {name} = {float(row[0])!r}"
                         for name, row in zip(self.parameters, self.members))
        common = {"job": "ensemble" if self.count > 1 else "single", "problem": self.name.lower(),
                  "model": self.equations + values,
                  **dict(zip(("first", "second", "third"), self.parameters))}
        return Side(bench, worker, {**common, **(settings or {})},
                    {"times": self.times, "members": self.members}, self.error_of, 1 / self.count)


@functools.cache
def montroll(count: int) -> Ensemble:
    return Ensemble("Montroll", MONTROLL, ("tau",), np.linspace(0.032, 6.4, count)[None],
                    np.linspace(0, 32, 321), references.montroll, relative=True)


@functools.cache
def mackey_glass(count: int) -> Ensemble:
    return Ensemble("Mackey-Glass", MACKEY_GLASS, ("tau",), np.linspace(14, 20, count)[None],
                    np.linspace(0, 300, 301), references.mackey_glass)


@functools.cache
def sir(side: int) -> Ensemble:
    members = grid(np.linspace(0.2, 0.3, side), np.linspace(0.03, 0.05, side))
    return Ensemble("SIR", SIR, ("beta", "gamma"), members, np.linspace(0, 150, 151),
                    references.sir)


def robertson(side: int) -> Ensemble:
    members = grid(*np.outer([0.04, 3e7, 1e4], np.linspace(0.8, 1.2, side)))
    return Ensemble("Robertson", ROBERTSON, ("k1", "k2", "k3"), members,
                    np.r_[0, np.logspace(-5, 7, 61)], references.robertson, scaled=True)


def ensembles(bench: Bench) -> tuple[Ensemble, Ensemble, Ensemble]:
    return montroll(bench.size(4096, 8)), mackey_glass(bench.size(1024, 8)), sir(bench.size(128, 4))
