"""Whole fuzzy solves, beside deSolve, SciPy and pyfuzzy-toolbox."""

import bisect
import functools
import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from . import problems, references
from .crisp_rows import desolve_ladders
from .problems import grid, largest
from .references import Array
from .report import Goal, Line, compared, outcome
from .suite_rows import truth_line
from .tuning import Bench, Ladder, Side, Trial, fastest, tolerances, with_error
from .workers import Failure

DELAY = np.array([0.032, 1, 6.4])
RATES = np.array([[0.2, 0.2571, 0.3], [0.03, 0.0378, 0.05]])
BRAZIL_ERROR, BANDS_ERROR = 1e-6, 1e-4


def triangular(name: str, vertices: Array) -> str:
    return f"; {name} = triangular({', '.join(map(str, vertices))})"


def across(vertices: Array, gaps: int) -> Array:
    """Points from one end of a triangle to the other, with `gaps` even gaps on each side."""
    return np.interp(np.linspace(0, 2, 2 * gaps + 1), range(3), vertices)


def ends(trajectories: Array) -> Array:
    return np.array([trajectories.min(axis=0), trajectories.max(axis=0)])


def our_fastest_bands(side: Side, error: float) -> Trial:
    ladders = [tolerances(error, "band_tolerance", method=name) for name in ("dop853", "tsit5")]
    return fastest(side, [tolerances(error, "band_tolerance"), *ladders], error)


def truth_of(side: Side, row: str, ours: Trial) -> Line:
    levels = side.bench.size(len(side.arrays["levels"]), 11)  # the checks need every tenth
    return truth_line(side.bench, row, str(side.settings["model"]), side.arrays["times"],
                      {**ours.setup, "levels": levels})


def bands_and_centroids(trajectories: Array, levels: int) -> Array:
    """From trajectories across the delay's triangle, laid out as ours/bands.c does."""
    curves = trajectories.reshape(len(trajectories), -1)
    starts = range(0, len(curves) // 2 + 1, len(curves) // 2 // (levels - 1))
    cuts = np.array([ends(curves[start:len(curves) - start]) for start in starts])
    return np.append(cuts, references.centroids(cuts[:, 0], cuts[:, 1]))


def brazil_side(bench: Bench, levels: int, finer: int = 4) -> Side:
    """The reference has `finer` delays for each level, in case an extreme lies inside a cut."""
    times = problems.montroll(1).times
    trajectories = references.montroll(across(DELAY, finer * (levels - 1))[None], times)
    reference = bands_and_centroids(trajectories, levels)
    settings = {"job": "bands", "model": problems.MONTROLL + triangular("tau", DELAY),
                "centroids": "yes"}
    return Side(bench, bench.ours, settings, {"times": times, "levels": np.linspace(0, 1, levels)},
                lambda values: largest(values / reference - 1))


def brazil(bench: Bench) -> Iterator[Line]:
    levels = bench.size(101, 3)
    our_side = brazil_side(bench, levels)
    ours = our_fastest_bands(our_side, BRAZIL_ERROR)
    delays = replace(problems.montroll(1), members=across(DELAY, levels - 1)[None])
    yield truth_of(our_side, "brazil", ours)

    def error_of(values: Array) -> float:
        return our_side.error_of(bands_and_centroids(values.reshape(delays.count, -1), levels))

    def desolve(joined: bool) -> Trial:
        side = delays.side(bench, bench.peers.get("deSolve"))
        return fastest(replace(side, error_of=error_of, scale=1),
                       desolve_ladders(BRAZIL_ERROR, joined), BRAZIL_ERROR)

    for form, joined in [(" in a loop", False), (", members joined", True)]:
        yield from compared(f"Brazil, {levels} levels and centroids",
                            f"deSolve{form}, {delays.count} delays", Goal(60, 200), ours,
                            outcome(desolve, joined))


class FuzzySir:
    """Its bands are [state][level][low or high][time]."""

    def __init__(self, bench: Bench) -> None:
        self.bench, self.levels = bench, np.linspace(0, 1, bench.size(11, 2))
        self.times = problems.sir(1).times[:bench.size(151, 41)]
        # The extremes lie on the edges of each box. The coarse grid would show any that did not.
        edges, inside = bench.size((1025, 17), (129, 3))
        self.reference = self.bands_on((edges, 2), (2, edges), (inside, inside))

    def bands_on(self, *shapes: tuple[int, int]) -> Array:
        """Over the reference trajectories on grids of these shapes in each level's box."""
        cuts = []
        for level in self.levels:
            beta, gamma = (np.interp([level, 2 - level], range(3), rate) for rate in RATES)
            members = np.hstack([grid(np.linspace(beta[0], beta[1], rows),
                                      np.linspace(gamma[0], gamma[1], columns))
                                 for rows, columns in shapes])
            cuts.append(ends(references.sir(np.unique(members, axis=1), self.times)))
        return np.transpose(cuts, (3, 0, 1, 2))

    def error_of(self, bands: Array) -> float:
        return largest(bands.reshape(self.reference.shape) - self.reference)

    def our_side(self) -> Side:
        text = problems.SIR + triangular("beta", RATES[0]) + triangular("gamma", RATES[1])
        return Side(self.bench, self.bench.ours, {"job": "bands", "model": text},
                    {"times": self.times, "levels": self.levels}, self.error_of)

    def error_on_shared_grid(self, splits: tuple[int, int], trajectories: Array) -> float:
        rows, columns = (2 * split * (len(self.levels) - 1) + 1 for split in splits)
        box = trajectories.reshape(rows, columns, len(self.times), 3)
        cuts = []
        for level in range(len(self.levels)):
            i, j = level * splits[0], level * splits[1]
            cut = box[i:rows - i, j:columns - j]
            cuts.append([cut.min(axis=(0, 1)), cut.max(axis=(0, 1))])
        return self.error_of(np.transpose(cuts, (3, 0, 1, 2)))

    @functools.cached_property
    def shared_grid(self) -> tuple[problems.Ensemble, tuple[int, int], float]:
        """The smallest grid through the ends of all cuts that leaves the solver some error."""
        shapes = itertools.product(range(1, 65), range(1, 4))
        for splits in sorted(shapes, key=lambda shape: shape[0] * shape[1]):
            axes = (across(rate, split * (len(self.levels) - 1))
                    for rate, split in zip(RATES, splits))
            problem = replace(problems.sir(1), members=grid(*axes), times=self.times)
            error = self.error_on_shared_grid(splits, problem.reference)
            if error <= 0.9 * BANDS_ERROR:
                return problem, splits, error
        raise Failure("no grid is fine enough")

    def scipy(self, form: str) -> Trial:
        worker = self.bench.peers.get("SciPy")
        problem, splits, grid_error = self.shared_grid
        if form == "system":
            side = replace(problem.side(self.bench, worker, {"form": form}), scale=1,
                           error_of=functools.partial(self.error_on_shared_grid, splits))
            trial = fastest(side, scipy_ladders(["odeint", "DOP853", "RK45"]), BANDS_ERROR)
        else:
            some = problem.subset(self.bench.size(32, 2))
            side = replace(some.side(self.bench, worker, {"form": form}),
                           scale=problem.count / some.count)
            trial = fastest(side, scipy_ladders(["odeint", "DOP853", "RK45"]), BANDS_ERROR)
        shape = " x ".join(str(len(np.unique(axis))) for axis in problem.members)
        return replace(with_error(trial, grid_error), setup={**trial.setup, "grid": shape})

    def pyfuzzy(self) -> Trial:
        """It is timed and checked on 3 x 3 points, and its time scaled to the grid it needs."""
        worker = self.bench.peers.get("pyfuzzy-toolbox")

        @functools.cache
        def grid_error(points: int) -> float:
            return self.error_of(self.bands_on((points, 2), (2, points)))

        points = bisect.bisect_left(range(257), True, 2,
                                    key=lambda count: grid_error(count) <= BANDS_ERROR)
        coarse, boxes = self.bands_on((3, 3)), len(self.levels) - 1
        side = Side(self.bench, worker, {"job": "bands", "levels": len(self.levels), "points": 3},
                    {"times": self.times, "vertices": RATES},
                    lambda bands: largest(bands - coarse.ravel()),
                    (boxes * points ** 2 + 1) / (boxes * 9 + 1))
        trial = fastest(side, scipy_ladders(["LSODA", "DOP853", "RK45"]), BANDS_ERROR)
        return replace(with_error(trial, grid_error(points)),
                       setup={**trial.setup, "grid": f"{points} x {points} a level"})


def scipy_ladders(methods: list[str]) -> list[Ladder]:
    return [tolerances(BANDS_ERROR, atol_ratio=ratio, method=method)
            for method in methods for ratio in (1e-3, 1e-6)]


def bands(bench: Bench) -> Iterator[Line]:
    problem = FuzzySir(bench)
    our_side = problem.our_side()
    ours = our_fastest_bands(our_side, BANDS_ERROR)
    yield truth_of(our_side, "bands", ours)
    peers: list[tuple[str, Goal, Callable[[], Trial]]] = [
        ("pyfuzzy-toolbox, scaled from 3 x 3", Goal(1000), problem.pyfuzzy),
        (f"SciPy in a loop, scaled from {bench.size(32, 2)}", Goal(10, 30),
         lambda: problem.scipy("loop")),
        ("SciPy, the grid as one system", Goal(10, 30), lambda: problem.scipy("system"))]
    for name, goal, measure in peers:
        yield from compared(f"SIR bands, {len(problem.levels)} levels", name, goal, ours,
                            outcome(measure))
