"""How possible, and how necessary, it is that an equilibrium is stable."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _drawing, _options
from ._convert import Array
from ._equilibrium import BaseEquilibrium
from ._errors import SolverError
from ._frames import Columns, Tabular
from ._native import Pointer, c
from ._number import Number
from ._prototypes import ENUMS

_Stability = TypeVar("_Stability", bound="BaseStability")


@dataclass(frozen=True, eq=False, repr=False)
class BaseStability(Tabular):
    """All of `Stability`, which only narrows the type of `core`."""

    core: BaseEquilibrium
    possibilities: dict[str, float]
    necessities: dict[str, float]
    existence: float
    numbers: dict[str, Number]
    dominant: Number
    converged: bool
    possibilities_within: dict[str, float] = field(default_factory=dict)
    necessities_within: dict[str, float] = field(default_factory=dict)

    if not TYPE_CHECKING:
        def __getattr__(self, name: str) -> Any:
            if name in ("numbers", "dominant") and "_pole" in vars(self):
                raise SolverError(self._pole)
            raise AttributeError(f"'Stability' object has no attribute {name!r}")

    @property
    def equilibrium(self) -> Array:
        """The value of each state, at the core."""
        return self.core.point

    @property
    def roots(self) -> NDArray[np.complex128]:
        """The characteristic roots at the core, dominant first."""
        return self.core.roots

    @property
    def possibility(self) -> float:
        """How possible it is that the equilibrium is stable."""
        return self.possibilities["stable"]

    @property
    def necessity(self) -> float:
        """How necessary it is that the equilibrium is stable."""
        return self.necessities["stable"]

    @property
    def possibility_within(self) -> float:
        """How possible it is that the equilibrium is stable while conserved totals stay fixed."""
        return self.possibilities_within["stable"]

    @property
    def necessity_within(self) -> float:
        """How necessary it is that the equilibrium is stable while conserved totals stay fixed."""
        return self.necessities_within["stable"]

    plot = _drawing.roots

    def _columns(self) -> Columns:
        names = ["possibility", "necessity"]
        grades = [self.possibilities, self.necessities]
        if self.core.conserved_count and vars(self).get("possibilities_within"):
            names += ["possibility_within", "necessity_within"]
            grades += [self.possibilities_within, self.necessities_within]
        return [("verdict", list(self.possibilities)),
                *((name, list(values.values())) for name, values in zip(names, grades))]

    def __repr__(self) -> str:
        within = ""
        if self.core.conserved_count and vars(self).get("possibilities_within"):
            within = (f"; within its conserved level, stable with {self.possibility_within:.6g} "
                      f"and {self.necessity_within:.6g}")
        # "Stable with possibility 0" would be a roundabout way to say it.
        verdict = "unstable" if self.necessities["unstable"] > 0 else "stable"
        return (f"<Stability of <{self.core._place}>: {verdict} with possibility "
                f"{self.possibilities[verdict]:.6g} and necessity "
                f"{self.necessities[verdict]:.6g}{within}>")


def _grades(grade: Callable[[Pointer, str], float], found: Pointer) -> dict[str, float]:
    return {verdict: grade(found, verdict) for verdict in ENUMS["fdde_verdict"]}


def analyse(cls: type[_Stability], core: BaseEquilibrium, nonnegative: bool,
            options: Mapping[str, Any]) -> _Stability:
    with _options.for_branch(options, nonnegative) as native:
        found = c.stability_new(core, native)
    parts: dict[str, Any] = {
        "core": core,
        "possibilities": _grades(c.stability_possibility, found),
        "necessities": _grades(c.stability_necessity, found),
        "possibilities_within": _grades(c.stability_possibility_within, found),
        "necessities_within": _grades(c.stability_necessity_within, found),
        "existence": c.stability_existence(found),
        "converged": bool(c.stability_converged(found))}
    try:
        parts["dominant"] = Number._wrap(c.stability_dominant(found))
        parts["numbers"] = {name: Number._wrap(c.stability_state(found, index))
                            for index, name in enumerate(core.model.states)}
    except SolverError as error:
        parts["_pole"] = str(error)
    result = object.__new__(cls)
    vars(result).update(parts)
    return result
