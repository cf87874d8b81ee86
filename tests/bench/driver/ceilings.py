"""Ceilings on the right-hand sides that the suite's quick models may evaluate."""

import csv
import math
from pathlib import Path
from typing import Optional

from .suite import DEFAULT_TOLERANCE, LOOSE_TOLERANCE, MODELS
from .workers import BENCH, Failure, Settings, Worker

FILE = BENCH / "suite/ceilings.csv"
# Other CPUs round differently, which leads the search along other paths.
MARGIN = 1.25
# In CPU seconds. It keeps the test to a few seconds in all.
QUICK = 0.3
CPU_LEVELS = ("scalar", "avx2", "avx512")

Case = tuple[str, float]  # a model and a band tolerance


def recorded() -> dict[Case, int]:
    with FILE.open(newline="", encoding="utf-8") as file:
        return {(row["model"], float(row["band_tolerance"])): int(row["ceiling"])
                for row in csv.DictReader(file)}


def solved(build: Path, folder: Path, case: Case, limit: int, cpu: str = "") -> dict[str, str]:
    """A level that the machine lacks gives its highest."""
    name, tolerance = case
    level = ["env", f"FUZZYDDE_CPU={cpu}"] if cpu else []
    settings: Settings = {} if tolerance == DEFAULT_TOLERANCE else {"band_tolerance": tolerance}
    return Worker([*level, build / "tests/bench/bench-suite"], folder).ask(
        {"model": str(MODELS[name]), "duration": 0, "limit": limit, **settings})


def ceiling(build: Path, folder: Path, case: Case, is_recorded: bool) -> Optional[int]:
    """A case that was quick once is kept, so that it cannot leave the test by becoming slow."""
    if not is_recorded and float(solved(build, folder, case, 1).get("seconds", math.inf)) > QUICK:
        return None
    runs = [solved(build, folder, case, 60, cpu) for cpu in CPU_LEVELS]
    if not all("evaluations" in facts for facts in runs):
        raise Failure(f"{case[0]} has no band at a tolerance of {case[1]:g}")
    counts = [int(facts["evaluations"]) for facts in runs]
    print(f"{case[0]} at {case[1]:g}: from {min(counts)} to {max(counts)} over the CPU levels")
    return math.ceil(MARGIN * max(counts))


def record(build: Path, folder: Path) -> None:
    old = recorded()
    cases = [(name, each) for name in MODELS for each in (DEFAULT_TOLERANCE, LOOSE_TOLERANCE)]
    rows = [(*case, most) for case in cases if (most := ceiling(build, folder, case, case in old))]
    with FILE.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [("model", "band_tolerance", "ceiling"), *rows])
