#!/usr/bin/env python3
"""Solves the SBML files of a folder from time 0 to 100, beside libRoadRunner (from PyPI).

An error is the largest difference in any quantity, as a share of that quantity's largest size.
With --time, each side gets its fastest set-up that keeps the error of a few parameter sets within
1e-6, and is then timed on 1,000 sets, in CPU time on one thread. A side that would need more than
its share of the time solves fewer sets, and its time is scaled. The peer may give up on a set.
"""

from __future__ import annotations

import argparse
import math
import re
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import libsbml  # type: ignore
import numpy as np
import roadrunner  # type: ignore
from numpy.typing import NDArray

import fuzzydde as fd

Array = NDArray[np.float64]
Setup = dict[str, Any]
Solver = Callable[[Array, Setup], Array]

TIMES = np.linspace(0, 100, 101)
AGREEMENT, ERROR = 1e-5, 1e-6
MEMBERS, SAMPLE, SPREAD = 1000, 3, 0.2
OUR_SECONDS, THEIR_SECONDS = 0.5, 0.1
RTOLS = [10 ** (-rung / 2) for rung in range(8, 25)]
# A quantity that stays below this share of the largest is rounding error to one side or the other.
NEGLIGIBLE = 1e-12


def error_of(values: Array, reference: Array) -> float:
    sizes = abs(reference).max(axis=-2, keepdims=True)
    sizes = np.maximum(sizes, NEGLIGIBLE * sizes.max() + 1e-300)
    return float(np.nan_to_num(abs(values - reference) / sizes, nan=math.inf).max())


class Pair:
    """One file in both simulators."""

    def __init__(self, path: Path) -> None:
        self.document = libsbml.readSBMLFromFile(str(path))
        # The peer can vary only global parameters. These get the names that they have in our text.
        request = libsbml.ConversionProperties()
        request.addOption("promoteLocalParameters", True)
        self.document.convert(request)
        self.sbml = self.document.getModel()
        self.peer = roadrunner.RoadRunner(libsbml.writeSBMLToString(self.document))
        self.names: list[str] = []
        self.path = path

    def selection(self, name: str) -> str:
        species = self.sbml.getSpecies(name)
        if species is None:
            return name if self.sbml.getElementBySId(name) else name.removesuffix("_amount")
        return name if species.getHasOnlySubstanceUnits() else f"[{name}]"

    def theirs(self, members: Array, setup: Setup) -> Array:
        peer, results = self.peer, []
        peer.integrator.stiff = setup.get("stiff", True)
        # Adams' method would take minutes to give up on a stiff model.
        peer.integrator.maximum_num_steps = 200_000 if peer.integrator.stiff else 2000
        peer.integrator.relative_tolerance = setup["rtol"]
        atol = setup["rtol"] * setup["atol_share"]
        peer.integrator.absolute_tolerance = (
            (atol * self.sizes).tolist() if setup.get("by_size") else atol)
        known = peer.model.getGlobalParameterIds()
        places = np.array([known.index(name) for name in self.names], dtype=np.int32)
        # The quick reset keeps what events have done to parameters.
        reset = peer.resetAll if self.sbml.getNumEvents() else peer.reset
        for values in members:
            reset()
            if self.names:
                peer.model.setGlobalParameterValues(places, values)
            with suppress(*[RuntimeError] * setup.get("may_fail", False)):
                results.append(peer.simulate(TIMES[0], TIMES[-1], len(TIMES)))
        return np.array(results)

    def their_best(self, members: Array) -> Array:
        """At the tightest tolerances that it can keep."""
        for rtol, share in [(1e-12, 1e-12), (1e-12, 1e-6), (1e-10, 1e-4)]:
            with suppress(RuntimeError):
                return self.theirs(members, {"rtol": rtol, "atol_share": share})
        return self.theirs(members, {"rtol": 1e-8, "atol_share": 1e-2})

    def difference(self) -> float:
        """Over all species, and the parameters that change."""
        amounts = {f"{each.getId()}_amount": each.getId() for each in self.sbml.getListOfSpecies()}
        others = [each.getId() for each in self.sbml.getListOfParameters()
                  if not each.getConstant()]
        self.peer.timeCourseSelections = [*amounts.values(), *others]
        reference = self.their_best(np.zeros((1, 0)))[0]
        is_finite = np.isfinite(reference).all(axis=0)
        if not is_finite.any():
            raise RuntimeError("it gives no finite values")
        self.model = fd.load(self.path)
        outputs = [name for name, kept in zip([*amounts, *others], is_finite) if kept]
        values = self.model.simulate(TIMES, outputs=outputs, rtol=1e-11, threads=1)
        values, reference = values[:, len(self.model.states):], reference[:, is_finite]
        parts = np.split(np.arange(len(outputs)), [is_finite[:len(amounts)].sum()])
        return max(error_of(values[:, part], reference[:, part]) for part in parts if part.size)

    def read_at_start(self) -> set[str]:
        """The peer's quick reset does not work out initial assignments again."""
        found: set[str] = set()
        waiting = [*self.sbml.getListOfInitialAssignments()]
        while waiting:
            formula = libsbml.formulaToL3String(waiting.pop().getMath())
            new = set(re.findall(r"\w+", formula)) - found
            found |= new
            waiting += filter(None, map(self.sbml.getAssignmentRule, new))
        return found

    def members(self) -> Array:
        """All constant parameters vary, but for whole numbers such as exponents and switches."""
        values, fixed = self.model.params, self.read_at_start()
        free = [each.getId() for each in self.sbml.getListOfParameters()
                if each.getId() in values and each.getId() not in fixed
                and not self.sbml.getRule(each.getId())
                and not self.sbml.getInitialAssignment(each.getId())]
        self.names = [name for name in free if values[name] not in range(5)] or free
        count = len(self.peer.integrator.getAbsoluteToleranceVector())
        self.peer.timeCourseSelections = list(map(self.peer.model.getStateVectorId, range(count)))
        sizes = abs(self.their_best(np.array([[values[name] for name in self.names]]))[0]).max(0)
        self.sizes = np.maximum(sizes, NEGLIGIBLE * sizes.max() + 1e-100)
        self.peer.timeCourseSelections = [self.selection(name) for name in self.model.states]
        shares = np.random.default_rng(1).uniform(-SPREAD, SPREAD, (MEMBERS, len(self.names)))
        return np.array([values[name] for name in self.names]) * (1 + shares)

    def ours(self, members: Array, setup: Setup) -> Array:
        params = dict(zip(self.names, members.T))
        return self.model.simulate(TIMES, params=params, threads=1, **setup)


def timed(solve: Solver, members: Array, setup: Setup) -> tuple[float, Array]:
    start = time.process_time()
    values = solve(members, setup)
    return (time.process_time() - start) / len(members), values


def loosest(solve: Solver, sample: Array, reference: Array, setup: Setup,
            too_slow: float = math.inf) -> tuple[float, Setup]:
    """The seconds for a member at the first tolerance that is enough, or else infinity."""
    for rtol in RTOLS:
        start = time.process_time()
        with suppress(RuntimeError, fd.SolverError):
            # One member shows most tolerances to be too loose, at a third of the cost.
            if error_of(solve(sample[:1], {**setup, "rtol": rtol}), reference[:1]) <= ERROR:
                seconds, values = timed(solve, sample, {**setup, "rtol": rtol})
                if error_of(values, reference) <= ERROR:
                    return seconds, {**setup, "rtol": rtol}
                start = time.process_time() - seconds
        if time.process_time() - start > too_slow:
            break
    return math.inf, setup


def their_setups() -> Iterator[Setup]:
    """Its atol is a share of each state's largest size, or else, as by default, of its first."""
    for share, by_size, stiff in [(1e-2, True, True), (1e-3, False, True), (1e-6, True, True),
                                  (1e-2, True, False)]:
        yield {"stiff": stiff, "atol_share": share, "by_size": by_size}


def seconds_for_all(solve: Solver, members: Array, setup: Setup, least: int, most: float) -> float:
    seconds = timed(solve, members[:least], setup)[0]
    if (count := min(int(most / seconds), MEMBERS)) > 2 * least:
        seconds = timed(solve, members[:count], setup)[0]
    return MEMBERS * seconds


def race(pair: Pair) -> tuple[float, str]:
    """The ratio of the times, or NaN, and what to say of it."""
    if not pair.model.states or not (members := pair.members()).size:
        return math.nan, "not timed: no parameter or no state"
    sample = members[:SAMPLE]
    reference = pair.ours(sample, {"rtol": 1e-12})
    best: tuple[float, Setup] = (math.inf, {})
    for setup in their_setups():
        found = loosest(pair.theirs, sample, reference, setup, best[0])
        best = found if found[0] < best[0] else best
    if math.isinf(best[0]):
        return math.nan, "not timed: the peer does not come within the error"
    # The peer has just confirmed the reference.
    seconds, setup = loosest(pair.ours, sample, reference, {})
    theirs = seconds_for_all(pair.theirs, members, {**best[1], "may_fail": True}, SAMPLE,
                             THEIR_SECONDS)
    ours = seconds_for_all(pair.ours, members, setup, 64, OUR_SECONDS)
    return theirs / ours, (f"{len(pair.model.states)} states; peer {theirs:.3g} s at rtol "
                           f"{best[1]['rtol']:.0e}; ours {ours:.3g} s at {setup['rtol']:.0e}; "
                           f"{theirs / ours:.3g}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("endings", nargs="*", help="only the files whose names end so, such as 005")
    parser.add_argument("--time", action="store_true", help="also time 1,000 parameter sets")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
    errors, ratios = [], []
    for path in sorted(arguments.folder.glob("*.xml")):
        if not path.stem.endswith(tuple(arguments.endings) or ""):
            continue
        try:
            errors.append((pair := Pair(path)).difference())
            report = f"{'agrees' if errors[-1] <= AGREEMENT else 'DIFFERS'}, {errors[-1]:.1e}"
        except RuntimeError as error:
            print(path.stem, "the peer does not run it:", str(error)[:100], flush=True)
            continue
        except fd.Error as error:
            errors.append(math.inf)
            report = f"FAILS: {error}"
        if arguments.time and errors[-1] <= AGREEMENT:
            try:
                ratio, words = race(pair)
            except (RuntimeError, fd.Error) as error:
                side = "our side" if isinstance(error, fd.Error) else "the peer"
                ratio, words = math.nan, f"not timed: {side} fails: {str(error)[:200]}"
            ratios += [ratio] * (not math.isnan(ratio))
            report += f"; {words}"
        print(path.stem, report, flush=True)
    print(f"\n{sum(error <= AGREEMENT for error in errors)} agree of the {len(errors)} that "
          f"libRoadRunner {roadrunner.__version__} runs.")
    if ratios:
        print(f"Its time over ours, for {len(ratios)} models: geometric mean "
              f"{np.exp(np.log(ratios).mean()):.3g}, least {min(ratios):.3g}, "
              f"most {max(ratios):.3g}.")


if __name__ == "__main__":
    main()
