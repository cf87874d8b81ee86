"""Checks the bands of one model. Each figure is the worst over the ends, and must not exceed 1.

Its arguments and its answer are those of harness.h. It reads the file `solution`, and `baseline` if
there is one.
"""

import pickle
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from independent import LEVELS, Array, Problem, Search, searched

import fuzzydde as fd

TIGHT_RTOL, TIGHT_BATCH = 1e-12, 64
BUDGETS = (100, 1000, 10000)


class Bands:
    """Distances are in tolerances, which are shares of each quantity's largest magnitude."""

    def __init__(self, model: fd.Model, solution: fd.Solution, tolerance: float) -> None:
        self.problem, self.solution = Problem(model, solution.times), solution
        self.tolerance, self.ends = tolerance, self.problem.ends_of(solution)
        largest = abs(self.ends[0]).reshape(-1, len(model.states)).max(axis=0)
        self.units = np.tile(tolerance * np.where(largest > 0, largest, 1), 2 * len(solution.times))

    def beyond(self, points: Array, chosen: Any) -> Array:
        """How far outside each of the chosen ends the trajectory of its point lies."""
        levels, outputs = np.unravel_index(chosen, self.ends.shape)
        distinct, index = np.unique(points, axis=0, return_inverse=True)
        values = self.problem.solve(distinct, TIGHT_RTOL)[index.ravel(), outputs]
        distances: Array = (values - self.ends[levels, outputs]) / self.units[outputs]
        return distances

    def short_of_search(self, search: Search) -> float:
        worst = np.argsort((self.ends - search.ends) / self.units, axis=None)[:TIGHT_BATCH]
        return float(self.beyond(search.places.reshape(self.ends.size, -1)[worst], worst).max())

    def short_of(self, other: fd.Solution) -> float:
        """At all levels that both have."""
        levels = self.solution.alphas
        shared = levels[np.isin(levels.round(12), other.alphas.round(12))]
        ours, theirs = (self.problem.ends_of(each, shared) for each in (self.solution, other))
        return float(np.max((theirs - ours) / self.units))

    def inputs_of(self, end: int) -> list[float]:
        """Those that are said to attain it."""
        times, states = self.problem.times, self.problem.model.states
        level, side, when, state = np.unravel_index(end, (len(LEVELS), 2, len(times), len(states)))
        found = self.solution.inputs_at(states[state], times[when], LEVELS[level])[side]
        return [found[name] for name in self.problem.names]

    def off_at_inputs(self, seconds: float) -> float:
        """For as many random ends as the time allows. Infinite for inputs outside their cuts."""
        order, worst = np.random.default_rng(2).permutation(self.ends.size), [0.0]
        deadline = time.process_time() + seconds
        for chosen in np.split(order, range(TIGHT_BATCH, order.size, TIGHT_BATCH)):
            points = np.array([self.inputs_of(end) for end in chosen])
            levels = chosen // self.ends.shape[1]
            inside = np.clip(points, self.problem.lows[levels], self.problem.highs[levels])
            if not np.allclose(points, inside, rtol=1e-12, atol=0):
                return np.inf
            worst.append(abs(self.beyond(points, chosen)).max())
            if time.process_time() > deadline:
                break
        return float(np.max(worst))

    def error_of(self, ends: Array) -> float:
        """The least that it can be, since our own ends may be off by a tolerance."""
        return float(np.max(abs(ends - self.ends) / self.units)) - 1

    def at_budgets(self, **options: Any) -> dict[str, float]:
        """A stopped search's error, over that of scattered points and over its own estimate."""
        scattered, problem, ratios = Search(self.problem), self.problem, [(0.0, 0.0)]
        for budget in (each for each in BUDGETS if each < self.solution.solve_count):
            stopped = problem.model.solve(problem.times, budget=budget, best_effort=True, threads=1,
                                          band_tolerance=self.tolerance, alphas=LEVELS, **options)
            scattered.scatter(budget)
            error = self.error_of(problem.ends_of(stopped))
            ratios.append((error / np.maximum(self.error_of(scattered.ends), 1)
                           if stopped.solve_count <= budget else np.inf,
                           error / np.maximum(stopped.error / self.tolerance, 1)))
        return dict(zip(("scattered", "estimate"), np.max(ratios, axis=0).tolist()))


def check(settings: dict[str, str]) -> dict[str, float]:
    """The search is kept in a file, and serves the model's other tolerance too."""
    bands = Bands(fd.load(settings["model"]), fd.Solution.from_bytes(Path("solution").read_bytes()),
                  float(settings["band_tolerance"]))
    seconds, kept, baseline = float(settings["seconds"]), Path("search"), Path("baseline")
    if not kept.exists():
        kept.write_bytes(pickle.dumps(searched(bands.problem, seconds)))
    search = pickle.loads(kept.read_bytes())
    facts = {"search": bands.short_of_search(search), "points": search.solves,
             "inputs": bands.off_at_inputs(seconds / 8),
             **bands.at_budgets(method=settings.get("method"))}
    if baseline.exists():
        facts["baseline"] = bands.short_of(fd.Solution.from_bytes(baseline.read_bytes()))
    return facts


if __name__ == "__main__":
    found = check(dict(pair.split("=", 1) for pair in sys.argv[1:]))
    print("\t".join(f"{key}={value}" for key, value in found.items()))
