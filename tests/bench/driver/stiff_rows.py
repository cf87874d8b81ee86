"""Robertson's reactions at a tight tolerance, beside deSolve's lsoda."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from . import problems
from .problems import Ensemble
from .report import Goal, Line, compared, outcome
from .tuning import Bench, Trial, fastest, tolerances

ERROR = 1e-10
# The rungs that are looser than 1e-7 cannot meet that error.
FIRST_RUNG = 8


def our_fastest(bench: Bench, problem: Ensemble) -> Trial:
    ladders = [tolerances(ERROR, atol_ratio=ratio)[FIRST_RUNG:] for ratio in (None, 1e-4, 1e-2)]
    return fastest(problem.side(bench, bench.ours), ladders, ERROR)


def lsoda(bench: Bench, problem: Ensemble, joined: list[int]) -> Trial:
    """Its atol is for each state a share of that state's size."""
    ladders = [tolerances(ERROR, atol_ratio=ratio, joined=str(count), jacobian=source)[FIRST_RUNG:]
               for count in joined for source in ("given", "differences") for ratio in (1, 1e-2)]
    return fastest(problem.side(bench, bench.peers.get("deSolve")), ladders, ERROR)


def robertson(bench: Bench) -> Iterator[Line]:
    problem = problems.robertson(bench.size(8, 2))
    alone = replace(problem, members=np.c_[[0.04, 3e7, 1e4]])
    yield from compared("Robertson alone", "deSolve's lsoda", Goal(1, 2), our_fastest(bench, alone),
                        outcome(lsoda, bench, alone, [1]), "single")
    ours, some = our_fastest(bench, problem), problem.subset(bench.size(32, 2))
    for form, joined in [(" in a loop", [1]), (", members joined", [32, 8])]:
        yield from compared(f"Robertson, one of {problem.count} members",
                            f"deSolve's lsoda{form}, on {some.count}", Goal(8, 20), ours,
                            outcome(lsoda, bench, some, joined))
