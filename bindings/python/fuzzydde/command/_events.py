"""`fuzzydde solve --events` and `--first-time`, whose tables take the place of the usual one."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from .._errors import DomainError
from .._model import Model
from .._solution import Solution
from . import _joints
from ._arguments import Arguments, UsageError, solver_options
from ._output import say
from ._reports import cluster

Rows = Iterator[tuple[Any, ...]]


def _events(arguments: Arguments, model: Model, last: float) -> Rows:
    yield "t", "event"
    yield from model.events(last, **solver_options(arguments))


def _crisp_times(arguments: Arguments, model: Model, names: list[str], last: float) -> Rows:
    yield "condition", "time"
    for name in names:
        yield name, model.first_time(last, name, **solver_options(arguments))


def _fuzzy_row(arguments: Arguments, solution: Solution, name: str) -> tuple[Any, ...]:
    try:
        number, never = solution.first_time(name), math.inf
        centre = number.defuzzify(arguments.defuzzify)
    except DomainError:
        number, never = solution.first_time(name, capped=True), solution.times[-1]
        centre = math.inf
        say(f"warning: for some inputs {name} does not hold by {never:.15g}, which inf stands for")
    ends = [end for alpha in arguments.alphas for end in number.cut(alpha)]
    return name, centre, *(end if end < never else math.inf for end in ends)


def _fuzzy_times(arguments: Arguments, model: Model, names: list[str], last: float) -> Rows:
    # The levels of the table are computed, where a cut between levels would be interpolated.
    levels = [*arguments.alphas, *(step / 20 for step in range(21))]
    with cluster(arguments.executor) as executor:
        solution = model.solve([last], joint=_joints.of_inputs(arguments), executor=executor,
                               first_times=names, alphas=levels, **solver_options(arguments))
    if not solution.converged:
        say("warning: the cuts did not reach their tolerance, and may be too narrow")
    yield ("condition", f"time_{arguments.defuzzify}",
           *(f"time_{end}_{alpha:.15g}" for alpha in arguments.alphas for end in ("low", "high")))
    for name in names:
        yield _fuzzy_row(arguments, solution, name)


def table(arguments: Arguments, model: Model, last: float) -> list[tuple[Any, ...]]:
    option = "--events" if arguments.events else "--first-time"
    others = ["show", "sensitivities", "scheme", "plot", "data"]
    for other in others + ["first_time", "joint", "executor"] * arguments.events:
        if getattr(arguments, other):
            raise UsageError(f"{option} has a table of its own, and takes no "
                             f"--{other.replace('_', '-')}")
    if arguments.events:
        return list(_events(arguments, model, last))
    rows = _fuzzy_times if model.fuzzy_inputs else _crisp_times
    return list(rows(arguments, model, list(dict.fromkeys(arguments.first_time)), last))
