#!/usr/bin/env python3
"""Runs the semantic cases of the SBML Test Suite that are in a folder, and counts the verdicts.

Each case is a folder NNNNN with NNNNN-settings.txt, NNNNN-results.csv and NNNNN-sbml-l*.xml. It is
right if all its files of Levels 2 and 3 are. An index.tsv beside the cases may give their groups.
The exit status is 1 if a case is wrong or fails; a refusal by name is neither.
"""

from __future__ import annotations

import argparse
import csv
import sys
import warnings
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

import fuzzydde as fd

VERDICTS = ("right", "refused", "failed", "wrong")


def settings_of(case: Path) -> dict[str, list[str]]:
    lines = (case / f"{case.name}-settings.txt").read_text().splitlines()
    return {key.strip(): value.replace(",", " ").split()
            for key, _, value in (line.partition(":") for line in lines)}


def output_name(variable: str, settings: dict[str, list[str]], known: set[str]) -> str:
    for form in ("amount", "concentration"):
        if variable in settings[form] and f"{variable}_{form}" in known:
            return f"{variable}_{form}"
    return variable if variable in known else f"{variable}_"


def judge_file(path: Path) -> tuple[str, str]:
    try:
        model = fd.load(path)
    except fd.UnsupportedError as error:
        return "refused", str(error).removeprefix(f"{path}: ")
    case, settings = path.parent, settings_of(path.parent)
    start, duration, steps, absolute, relative = (
        float(settings[key][0]) for key in ("start", "duration", "steps", "absolute", "relative"))
    times = start + duration * np.arange(steps + 1) / steps
    known = {*model.states, *model.expressions, *model.params}
    names = [output_name(variable, settings, known) for variable in settings["variables"]]
    values = model.simulate(times, outputs=names, threads=1)[:, len(model.states):]
    expected = np.loadtxt(case / f"{case.name}-results.csv", delimiter=",", skiprows=1)[:, 1:]
    agrees = np.isclose(values, expected, rtol=relative, atol=absolute, equal_nan=True)
    for row, column in np.argwhere(~agrees):
        return "wrong", (f"{names[column]} is {values[row, column]:.9g} at t = {times[row]:g}, "
                         f"not {expected[row, column]:.9g}")
    return "right", ""


def judge(case: Path) -> tuple[str, str]:
    """The worst verdict on any of its files."""
    found = []
    for path in sorted(case.glob("*-sbml-l[23]v*.xml")):
        try:
            verdict, reason = judge_file(path)
        except fd.Error as error:
            verdict, reason = "failed", str(error).removeprefix(f"{path}: ")
        found.append((verdict, f"{path.stem[-4:]}: {reason}"))
    return max(found, key=lambda pair: VERDICTS.index(pair[0]),
               default=("refused", "no file of Level 2 or 3"))


def groups_in(folder: Path) -> dict[str, str]:
    if not (folder / "index.tsv").exists():
        return {}
    with open(folder / "index.tsv") as file:
        return {row["case"]: row["group"] for row in csv.DictReader(file, delimiter="\t")}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("cases", nargs="*", help="only these, such as 00001")
    arguments = parser.parse_args()
    cases = [arguments.folder / name for name in arguments.cases] or sorted(
        path.parent for path in arguments.folder.glob("*/*-settings.txt"))
    if not cases or not all(case.is_dir() for case in cases):
        parser.error(f"{arguments.folder} has no such cases")
    warnings.simplefilter("ignore", UserWarning)
    groups = groups_in(arguments.folder)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for case in cases:
        verdict, reason = judge(case)
        counts[groups.get(case.name, "no group")][verdict] += 1
        if verdict != "right":
            print(case.name, verdict, reason, flush=True)
    counts["all"] = total = sum(counts.values(), Counter())
    print(f"\n| group | cases | {' | '.join(VERDICTS)} |\n{'| --- ' * (len(VERDICTS) + 2)}|")
    for group, count in counts.items():
        cells = [group, sum(count.values()), *(count[verdict] for verdict in VERDICTS)]
        print(f"| {' | '.join(map(str, cells))} |")
    return int(bool(total["wrong"] or total["failed"]))


if __name__ == "__main__":
    sys.exit(main())
