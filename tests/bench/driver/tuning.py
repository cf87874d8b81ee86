"""Finds each side's fastest set-up that meets an error."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Optional, TypeVar

import numpy as np

from .references import Array
from .workers import Failure, Peers, Settings, Worker

T = TypeVar("T")
# Set-ups of one method, from the loosest to the tightest.
Ladder = Sequence[Settings]
RUNGS_A_DECADE = 4
ROUNDS, SECONDS_A_ROUND = 5, 0.3


@dataclass(frozen=True)
class Bench:
    """What every row needs."""

    build: Path
    ours: Worker
    peers: Peers
    quick: bool
    models: tuple[str, ...] = ()  # of the suite; none means all

    def size(self, full: T, quick: T) -> T:
        return quick if self.quick else full


@dataclass(frozen=True)
class Trial:
    setup: Settings
    seconds: float
    error: float
    facts: Mapping[str, str]
    time_again: Optional[Callable[[], float]] = None


@dataclass
class Side:
    """A worker with its work. `scale` turns its time into that of the row's unit of work."""

    bench: Bench
    worker: Worker
    settings: Settings
    arrays: Mapping[str, Array]
    error_of: Callable[[Array], float]
    scale: float = 1
    tried: dict[str, Trial] = field(default_factory=dict)

    def run(self, setup: Settings, repeats: int, duration: float) -> Trial:
        folder = self.worker.folder
        for name, array in self.arrays.items():
            np.ascontiguousarray(array, float).tofile(folder / name)
        (folder / "values").unlink(missing_ok=True)
        timing = self.bench.size((repeats, duration), (1, 0.0))
        facts = self.worker.ask({**self.settings, **setup, "repeats": timing[0],
                                 "duration": timing[1]})
        error = self.error_of(np.fromfile(folder / "values"))
        return Trial(setup, float(facts["seconds"]) * self.scale,
                     math.inf if math.isnan(error) else error, facts)

    def trial(self, setup: Settings) -> Trial:
        """A rough time, for the search."""
        if repr(setup) not in self.tried:
            self.tried[repr(setup)] = self.run(setup, 1, 0.01)
        return self.tried[repr(setup)]

    def timed(self, setup: Settings) -> Trial:
        trial = self.run(setup, 3, SECONDS_A_ROUND)
        if self.bench.quick:
            return trial
        return replace(trial, time_again=lambda: self.run(setup, 2, SECONDS_A_ROUND).seconds)

    def timed_within(self, error: float, setup: Settings) -> Trial:
        """For a set-up that was not searched for: a wrong result must not get a time."""
        trial = self.timed(setup)
        if not trial.error <= error:
            raise Failure(f"{self.settings} with {setup} is off by {trial.error:.1e}")
        return trial


def tolerances(error: float, key: str = "rtol", atol_ratio: Optional[float] = None,
               **setup: str) -> Ladder:
    """From five decades above the error, or 0.1, down to 1e-14."""
    first = max(1, math.floor(-math.log10(max(error, 1e-14))) - 5)
    rungs = range(first * RUNGS_A_DECADE, 14 * RUNGS_A_DECADE + 1)
    values = [float(f"{10 ** (-rung / RUNGS_A_DECADE):.2g}") for rung in rungs]
    return [{**setup, key: value, **({"atol": value * atol_ratio} if atol_ratio else {})}
            for value in values]


def loosest(side: Side, ladder: Ladder, error: float, too_slow: float) -> Trial:
    """Goes down by decades, and then through the last one. If no rung does, gives the nearest."""
    def attempt(setup: Settings) -> Trial:
        try:
            return side.trial(setup)
        except Failure as failure:
            return Trial(setup, 0, math.inf, {"failure": str(failure)})

    misses = []
    for rung in range(0, len(ladder), RUNGS_A_DECADE):
        trial = attempt(ladder[rung])
        if trial.error <= error:
            between = ladder[max(rung - RUNGS_A_DECADE + 1, 0):rung]
            return next((other for other in map(attempt, between) if other.error <= error), trial)
        misses.append(trial)
        if trial.seconds > too_slow:
            break
    return min(misses, key=lambda miss: miss.error)


def fastest(side: Side, ladders: Iterable[Ladder], error: float) -> Trial:
    """A ladder is left once it is too coarse still, and twice as slow as the best so far."""
    trials, best = [], math.inf
    for ladder in ladders:
        trials.append(loosest(side, ladder, error, 2 * best))
        if trials[-1].error <= error:
            best = min(best, trials[-1].seconds)
    close = [trial for trial in trials if trial.error <= error and trial.seconds <= 1.3 * best]
    if not close:
        nearest = min(trials, key=lambda trial: trial.error)
        raise Failure(nearest.facts.get(
            "failure", f"its least error is {nearest.error:.1e}, above {error:.1e}"))
    close.sort(key=lambda trial: trial.seconds)
    finals = [side.timed_within(error, trial.setup) for trial in close[:3]]
    return min(finals, key=lambda trial: trial.seconds)


def side_by_side(first: Trial, second: Trial) -> tuple[Trial, Trial]:
    """Times both in turn, and gives the round whose ratio is the median.

    A shared host slows down for seconds at a time, and both sides must feel that alike.
    """
    if not (first.time_again and second.time_again):
        return first, second
    rounds = sorted(((first.time_again(), second.time_again()) for _ in range(ROUNDS)),
                    key=lambda pair: pair[0] / pair[1])
    middle = rounds[ROUNDS // 2]
    return replace(first, seconds=middle[0]), replace(second, seconds=middle[1])


def with_error(trial: Trial, error: float) -> Trial:
    return replace(trial, error=max(trial.error, error))
