"""Solves one model with suite/solve.c, on this library or on 1.0.0, and checks its bands."""

import functools
import math
import sys
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path

from .report import duration
from .tuning import Bench
from .workers import BENCH, Failure, Settings, Worker

MODELS = {path.stem: path for path in sorted((BENCH / "suite").glob("*.model"))}
# Release 1.0.0 refuses these, or has no band after a minute.
HARD = ("fitzhugh-nagumo", "hodgkin-huxley", "pendulum", "relaxation")
DEFAULT_TOLERANCE, LOOSE_TOLERANCE = 1e-6, 1e-3
LOOSE: Settings = {"band_tolerance": LOOSE_TOLERANCE}
# In CPU seconds, for one model: the longest solves, repeats of a quick one, the independent search.
BASELINE_LIMIT, OUR_LIMIT, REPEATING, SEARCHING = 120, 30, 0.3, 4
# The figures of suite/truth.py.
CHECKS = ["baseline", "search", "inputs", "scattered", "estimate"]
UNTRUE = "**untrue**"


@dataclass(frozen=True)
class Run:
    """`trouble` says why there is no band. `misses` is empty if it could not be checked."""

    seconds: float = math.nan
    solves: int = 0
    trouble: str = ""
    misses: dict[str, float] = field(default_factory=dict)
    points: int = 0

    @property
    def is_true(self) -> bool:
        return bool(self.misses) and all(miss <= 1 for miss in self.misses.values())

    def time(self) -> str:
        return self.trouble or duration(self.seconds)

    def truth(self) -> list[str]:
        shown = {name: f"{abs(max(miss, 0)):.2f}" for name, miss in self.misses.items()}
        return [*(shown.get(name, "") for name in CHECKS), str(self.points or ""),
                "true" if self.is_true else UNTRUE]


@functools.cache
def folder_of(bench: Bench, model: Path) -> Path:
    return Path(tempfile.mkdtemp(dir=bench.peers.folder))


def solve(bench: Bench, program: Path, model: Path, settings: Settings) -> Run:
    sizes: Settings = bench.size({"duration": REPEATING}, {"duration": 0, "most_times": 8})
    try:
        facts = Worker([program], folder_of(bench, model)).ask(
            {"model": str(model), **sizes, **settings})
    except Failure as failure:
        return Run(trouble=f"failed: {failure}")
    if "unfinished" in facts:
        return Run(trouble=f"over {settings['limit']} s")
    if "refused" in facts:
        print(f"{model.stem}: {program.name}: {facts['refused']}", file=sys.stderr)
        return Run(trouble=f"refused after {duration(float(facts['seconds']))}")
    return Run(float(facts["seconds"]), int(facts["solves"]))


@functools.cache
def baseline(bench: Bench, model: Path) -> Run:
    """At its default tolerance. One run serves every row."""
    try:
        program = bench.peers.baseline(bench.build)
    except Failure as failure:
        return Run(trouble=f"skipped: {failure}")
    run, folder = solve(bench, program, model, {"limit": BASELINE_LIMIT}), folder_of(bench, model)
    if not run.trouble:
        (folder / "solution").rename(folder / "baseline")
    return run


def ours(bench: Bench, model: Path, setup: Settings) -> Run:
    program = bench.build / "tests/bench/bench-suite"
    return solve(bench, program, model, {"limit": OUR_LIMIT, **setup})


def checked(bench: Bench, model: Path, setup: Settings, run: Run) -> Run:
    """For the model's latest run of ours. It is held to 1.0.0's too, if there was one."""
    if run.trouble:
        return run
    checker = Worker(["env", f"PYTHONPATH={BENCH.parents[1] / 'bindings/python'}",
                      f"FUZZYDDE_LIBRARY={bench.build / 'lib/libfuzzydde.so.1'}",
                      sys.executable, "-B", BENCH / "suite/truth.py"], folder_of(bench, model))
    try:
        facts = checker.ask({"model": str(model), "seconds": bench.size(SEARCHING, 0),
                             "band_tolerance": DEFAULT_TOLERANCE, **setup})
    except Failure as failure:
        print(f"{model.stem}: the check failed: {failure}", file=sys.stderr)
        return run
    return replace(run, misses={check: float(facts[check]) for check in CHECKS if check in facts},
                   points=int(facts["points"]))
