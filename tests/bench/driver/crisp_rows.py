"""Ensembles and single trajectories, beside deSolve, JiTCDDE, GSL and heyoka."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from .problems import Ensemble, ensembles, largest
from .report import Goal, Line, compared, duration, figure, outcome
from .tuning import Bench, Ladder, Side, Trial, fastest, side_by_side, tolerances
from .workers import Failure, Settings

MONTROLL_ERROR, MACKEY_GLASS_ERROR = 3e-8, 1e-7
# The SIR rows take their error from GSL. This one serves without it.
SIR_ERROR = 1e-8
# The evaluations in a step.
STAGES = {"dop853": 15, "tsit5": 6}

PeerSearches = dict[str, Callable[[Bench, Ensemble, float], Trial]]


def our_fastest(side: Side, error: float, has_delay: bool = False) -> Trial:
    """Without a delay, "auto" may take Taylor steps. With one, it is one of the others."""
    methods = [*STAGES] if has_delay else ["auto", *STAGES]
    ladders = [tolerances(error, atol_ratio=ratio, method=name)
               for name in methods for ratio in (None, 1e-4)]
    return fastest(side, ladders, error)


def desolve_ladders(error: float, joined: bool) -> list[Ladder]:
    """`interpol` 2 reads the past from the solver's own polynomials, and 1 from cubics."""
    methods = ["adams"] if joined else ["adams", "lsoda", "vode", "radau"]
    return [tolerances(error, method=method, joined=str(count), interpol=interpol, hmax=hmax)
            for count in ([64, 16, 4] if joined else [1]) for method in methods
            for interpol, hmax in [("2", "none"), ("1", "none"), ("1", "output")]]


def desolve(bench: Bench, problem: Ensemble, error: float, joined: bool = False) -> Trial:
    side = problem.side(bench, bench.peers.get("deSolve"))
    return fastest(side, desolve_ladders(error, joined), error)


def jitcdde(bench: Bench, problem: Ensemble, error: float) -> Trial:
    return fastest(problem.side(bench, bench.peers.get("JiTCDDE")), [tolerances(error)], error)


def gsl(bench: Bench, problem: Ensemble, error: float) -> Trial:
    steppers = ["rkck", "rkf45", "rk8pd", "msadams", "rk4", "rk2"]
    ladders = [tolerances(error, atol_ratio=ratio, method=stepper)
               for stepper in steppers for ratio in (1, 1e-4)]
    return fastest(problem.side(bench, bench.peers.get("GSL")), ladders, error)


def heyoka(bench: Bench, problem: Ensemble, error: float, batches: list[int]) -> Trial:
    ladders = [tolerances(error, "tol", batch=str(batch)) for batch in batches]
    return fastest(problem.side(bench, bench.peers.get("heyoka")), ladders, error)


def delay_lines(bench: Bench, problem: Ensemble, ours: Trial, error: float,
                goal: Goal) -> Iterator[Line]:
    some, few = problem.subset(bench.size(64, 4)), problem.subset(bench.size(8, 1))
    # Neighbours have their breakpoints close together, which suits a joined system.
    run, runs = bench.size((64, 3), (4, 1))
    starts = np.linspace(0, problem.count - run, 2 * runs + 1)[1::2].astype(int)
    joined = replace(problem, members=problem.members[:, np.add.outer(starts, range(run)).ravel()])
    work = f"{problem.name}, one of {problem.count} delays"
    yield from compared(work, f"deSolve in a loop, on {some.count}", goal, ours,
                        outcome(desolve, bench, some, error))
    yield from compared(work, f"deSolve, members joined, on {joined.count}", goal, ours,
                        outcome(desolve, bench, joined, error, True))
    yield from compared(work, f"JiTCDDE, on {few.count}", goal, ours,
                        outcome(jitcdde, bench, few, error))


def evaluations_of_text(bench: Bench, problem: Ensemble, setup: Settings) -> float:
    """For one member. A callback can count them, but it starts with shorter steps than text."""
    side = problem.side(bench, bench.ours, {"count_steps": "yes"})
    text, callback = (side.trial({**setup, **model}).facts
                      for model in ({}, {"callback": problem.name.lower()}))
    spared = (float(callback["steps"]) - float(text["steps"])) * STAGES[str(setup["method"])]
    return (float(callback["evaluations"]) - spared) / problem.count


def floor(bench: Bench, problem: Ensemble, ours: Trial) -> Line:
    """Each evaluation needs one `pow`."""
    evaluations = evaluations_of_text(bench, problem, ours.setup)
    bases, exponents = np.linspace(0.64, 0.95, 1024), np.full(1024, 0.01)
    one_pow = Side(bench, bench.ours, {"job": "pow"}, {"bases": bases, "exponents": exponents},
                   lambda powers: largest(powers - bases ** exponents),
                   1 / len(bases)).timed_within(1e-15, {})
    ours, one_pow = side_by_side(ours, one_pow)
    least = evaluations * one_pow.seconds
    return "floor", [figure(evaluations), duration(one_pow.seconds), duration(least),
                     duration(ours.seconds), f"{figure(ours.seconds / least)}x"]


def montroll(bench: Bench) -> Iterator[Line]:
    problem = ensembles(bench)[0]
    ours = our_fastest(problem.side(bench, bench.ours), MONTROLL_ERROR, has_delay=True)
    yield from delay_lines(bench, problem, ours, MONTROLL_ERROR, Goal(150, 300))
    yield floor(bench, problem, ours)


def mackey_glass(bench: Bench) -> Iterator[Line]:
    problem = ensembles(bench)[1]
    ours = our_fastest(problem.side(bench, bench.ours), MACKEY_GLASS_ERROR, has_delay=True)
    yield from delay_lines(bench, problem, ours, MACKEY_GLASS_ERROR, Goal(40, 100))


def rkck_at_its_best(bench: Bench, problem: Ensemble, our_side: Side) -> tuple[Trial, Trial]:
    """GSL at rtol 1e-8 and us at no larger error, for the atol that gives us the worst ratio."""
    side = problem.side(bench, bench.peers.get("GSL"))
    trials = [side.timed({"method": "rkck", "rtol": 1e-8, "atol": atol})
              for atol in (1e-8, 1e-10, 1e-12, 1e-14)]
    if max(trial.error for trial in trials) > 1e-4:
        raise Failure("its results are wrong")
    pairs = [(trial, our_fastest(our_side, trial.error)) for trial in trials]
    return min(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)


def sir(bench: Bench) -> Iterator[Line]:
    problem = ensembles(bench)[2]
    some, our_side = problem.subset(bench.size(1024, 4)), problem.side(bench, bench.ours)
    work, goal = f"SIR, one of {problem.count} members", Goal(15, 30)
    try:
        bench.peers.get("GSL")
    except Failure:
        error, ours = SIR_ERROR, our_fastest(our_side, SIR_ERROR)
    else:
        rkck, ours = rkck_at_its_best(bench, some, our_side)
        error = rkck.error
        yield from compared(work, f"GSL rkck, on {some.count}", goal, ours, rkck)
    yield from compared(work, f"GSL's best stepper, on {some.count}", goal, ours,
                        outcome(gsl, bench, some, error))
    yield from compared(work, "heyoka in batch mode", Goal(aim=1), ours,
                        outcome(heyoka, bench, problem, error, bench.size([32, 16, 8], [4])))


def single(bench: Bench) -> Iterator[Line]:
    delay_peers: PeerSearches = {"deSolve": desolve, "JiTCDDE": jitcdde}
    sir_peers: PeerSearches = {"GSL": gsl, "heyoka": partial(heyoka, batches=[1])}
    cases = [([1.0], MONTROLL_ERROR, delay_peers), ([17.0], MACKEY_GLASS_ERROR, delay_peers),
             ([0.2571, 0.0378], SIR_ERROR, sir_peers)]
    for ensemble, (member, error, peers) in zip(ensembles(bench), cases):
        problem = replace(ensemble, members=np.c_[member])
        ours = our_fastest(problem.side(bench, bench.ours), error)
        for name, measure in peers.items():
            yield from compared(f"{problem.name} alone", name, Goal(1), ours,
                                outcome(measure, bench, problem, error), "single")
