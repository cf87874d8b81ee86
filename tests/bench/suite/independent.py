"""A search for the ends of bands that uses nothing of the library but crisp ensembles."""

import itertools
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fuzzydde as fd

Array = NDArray[np.float64]
LEVELS = np.linspace(0, 1, 11)
# Searching only has to find the places. What it finds there is solved again tightly.
SEARCH_RTOL = 1e-8
# Enough halvings to place an extreme to 1e-3 of a cut, and so its value to 1e-6.
SWEEPS = 14
LARGEST_BATCH = 1024


class Problem:
    """Ends are signed, so that further out is larger: [level][minus the lows, then the highs]."""

    def __init__(self, model: fd.Model, times: Array) -> None:
        self.model, self.times, self.names = model, times, list(model.fuzzy_inputs)
        cuts = [[number.cut(level) for number in model.fuzzy_inputs.values()] for level in LEVELS]
        self.lows, self.highs = np.transpose(cuts, (2, 0, 1))

    def solve(self, points: Array, rtol: float) -> Array:
        rows = self.model.simulate(self.times, params=dict(zip(self.names, points.T)), rtol=rtol,
                                   threads=1).reshape(len(points), -1)
        return np.hstack([-rows, rows])

    def ends_of(self, solution: fd.Solution, levels: Array = LEVELS) -> Array:
        cuts = [[solution.cut(name, level) for name in self.model.states] for level in levels]
        signed: Array = np.transpose(cuts, (0, 2, 3, 1)) * np.array([-1.0, 1])[:, None, None]
        return signed.reshape(len(levels), -1)


class Search:
    """The furthest value seen for every end, and where."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.random, self.solves = problem, np.random.default_rng(1), 0
        shape = len(LEVELS), 2 * len(problem.times) * len(problem.model.states)
        self.ends: Array = np.full(shape, -np.inf)
        self.places: Array = np.zeros((*shape, len(problem.names)))
        self.visit(problem.lows[-1:])

    def visit(self, points: Array) -> Array:
        """A point counts for every level whose cuts hold it."""
        values = self.problem.solve(points, SEARCH_RTOL)
        self.solves += len(points)
        inside = (points[:, None] >= self.problem.lows) & (points[:, None] <= self.problem.highs)
        highest = inside.all(axis=2).sum(axis=1) - 1
        for level in range(len(LEVELS) - 1, -1, -1):
            if (own := np.flatnonzero(highest == level)).size:
                best = own[values[own].argmax(axis=0)]
                self.keep(level, values[best, np.arange(best.size)], points[best])
            if level > 0:
                self.keep(level - 1, self.ends[level], self.places[level])
        return values

    def keep(self, level: int, values: Array, points: Array) -> None:
        further = values > self.ends[level]
        self.ends[level, further], self.places[level, further] = values[further], points[further]

    def scatter(self, total: int) -> None:
        """Each point has its own chance of a bound in each input, so all faces get their share."""
        while (count := min(total - self.solves, LARGEST_BATCH)) > 0:
            levels = self.random.integers(len(LEVELS) - 1, size=count)
            shares = self.random.random((count, len(self.problem.names)))
            on_bound = self.random.random(shares.shape) < self.random.random((count, 1))
            shares = np.where(on_bound, shares.round(), shares)
            lows, highs = self.problem.lows[levels], self.problem.highs[levels]
            self.visit(np.clip((1 - shares) * lows + shares * highs, lows, highs))

    def polish(self, group: int, deadline: float) -> None:
        """Ends at corners are mostly exact already, so those elsewhere are likelier to be drawn."""
        places, lows, highs = self.places[:-1], self.problem.lows[:-1], self.problem.highs[:-1]
        at_corner = ((places == lows[:, None]) | (places == highs[:, None])).all(axis=2)
        order = np.argsort(self.random.random(at_corner.shape) / np.where(at_corner, 1, 20), None)
        for first in range(0, order.size, group):
            self.climb(*np.unravel_index(order[first:first + group], at_corner.shape))
            if time.process_time() > deadline:
                break

    def climb(self, levels: NDArray[Any], outputs: NDArray[Any]) -> None:
        """Compass search, for each of these ends from its best place so far."""
        lows, highs = self.problem.lows[levels], self.problem.highs[levels]
        steps, each = (highs - lows) / 16, np.arange(len(levels))
        for _, axis in itertools.product(range(SWEEPS), range(lows.shape[1])):
            before = self.ends[levels, outputs]
            trials = np.array([self.places[levels, outputs]] * 2)
            trials[:, :, axis] += np.outer([-1, 1], steps[:, axis])
            values = self.visit(np.clip(trials, lows, highs).reshape(-1, lows.shape[1]))
            gained = values.reshape(2, len(levels), -1)[:, each, outputs].max(axis=0) > before
            steps[:, axis] *= np.where(gained, 1, 0.5)


def searched(problem: Problem, seconds: float) -> Search:
    """Half of the CPU time goes into scattered points, and half into polishing."""
    search, start = Search(problem), time.process_time()
    search.scatter(64)
    while time.process_time() - start < seconds / 2:
        search.scatter(min(2 * search.solves, search.solves + LARGEST_BATCH))
    # A round of polishing costs a quarter of what the scattering did.
    group = search.solves // (4 * 2 * SWEEPS * len(problem.names))
    search.polish(int(np.clip(group, 4, LARGEST_BATCH // 2)), start + seconds)
    return search
