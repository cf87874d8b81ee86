"""A network with a delay for each link, beside loops in NumPy, and as it grows."""

import timeit
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from .kuramoto import Kuramoto
from .problems import largest
from .references import Array
from .report import Goal, Line, compared, duration, megabytes
from .tuning import Bench, Side, Trial, fastest, tolerances
from .workers import Failure, Settings

STEP, FINER = 0.01, 16
HEUN: Settings = {"method": "heun", "step": STEP}
# Each divides the tenth of a run, and none is longer than the shortest delay.
STEPS = [0.1 / parts for parts in (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50)]


def error_against(reference: Array) -> Callable[[Array], float]:
    return lambda values: largest(values.reshape(reference.shape) - reference)


def our_side(bench: Bench, network: Kuramoto, reference: Array, has_noise: bool = False) -> Side:
    job: Settings = {"job": "paths", "paths": 1} if has_noise else {"job": "single"}
    return Side(bench, bench.ours, {**job, "model": network.text(has_noise)},
                {"times": network.times}, error_against(reference))


def numpy_trial(bench: Bench, setup: Settings, loop: Callable[[], Array],
                reference: Array) -> Trial:
    def seconds() -> float:
        return min(timeit.repeat(loop, number=1, repeat=bench.size(2, 1)))

    return Trial(setup, seconds(), error_against(reference)(loop()), {},
                 None if bench.quick else seconds)


def numpy_fastest(bench: Bench, network: Kuramoto, reference: Array, error: float) -> Trial:
    trials = []
    loops: dict[str, Callable[[float], Array]] = {"heun": network.heun, "rk4": network.rk4}
    for name, loop in loops.items():
        step = next((step for step in STEPS if error_against(reference)(loop(step)) <= error), None)
        if step:
            trials.append(numpy_trial(bench, {"method": name, "step": step}, partial(loop, step),
                                      reference))
    if not trials:
        raise Failure(f"no step of the NumPy loops reaches {error:.0e}")
    return min(trials, key=lambda trial: trial.seconds)


def same_method(work: str, side: Side, theirs: Trial) -> list[Line]:
    """Our error may be a tenth above the loop's, since we read the past in another way."""
    ours = side.timed_within(1.1 * theirs.error, HEUN)
    return compared(work, "a NumPy loop", Goal(1, 3), ours, theirs, "networks")


def without_noise(bench: Bench, network: Kuramoto) -> Iterator[Line]:
    reference, error = network.rk4(STEP / bench.size(FINER, 4)), 1e-4
    side, work = our_side(bench, network, reference), f"{network.nodes ** 2} delays"
    yield from same_method(f"{work}, by Heun's method", side,
                           numpy_trial(bench, HEUN, partial(network.heun, STEP), reference))
    fixed: list[Settings] = [{"method": "rk4", "step": step} for step in STEPS]
    ladders = [tolerances(error, method="tsit5"), fixed]
    yield from compared(f"{work}, to {error:.0e}", "a NumPy loop", Goal(1, 3),
                        fastest(side, ladders, error),
                        numpy_fastest(bench, network, reference, error), "networks")


def brownian_motions(bench: Bench, network: Kuramoto) -> Array:
    """The ones that our side draws, so that errors can be compared path by path."""
    times = np.linspace(0, network.end, round(network.end / STEP) * FINER + 1)
    Side(bench, bench.ours, {"job": "paths", "paths": 1, "model": network.brownian_text()},
         {"times": times}, largest).run({"method": "euler", "step": STEP / FINER}, 1, 0)
    return np.fromfile(bench.ours.folder / "values").reshape(len(times), -1)


def with_noise(bench: Bench, network: Kuramoto) -> list[Line]:
    motions = brownian_motions(bench, network)
    reference = network.heun(STEP / FINER, motions)
    theirs = numpy_trial(bench, HEUN, partial(network.heun, STEP, motions[::FINER]), reference)
    return same_method(f"{network.nodes ** 2} delays with noise, by Heun's method",
                       our_side(bench, network, reference, True), theirs)


def growth(bench: Bench, network: Kuramoto) -> Line:
    delays, steps = network.nodes ** 2, network.end / STEP
    trial = our_side(bench, network, network.heun(STEP)).timed_within(1e-2, HEUN)
    return "network-sizes", [str(network.nodes), str(delays), duration(trial.seconds),
                             duration(trial.seconds / (delays * steps)),
                             megabytes(float(trial.facts["peak_bytes"]))]


def networks(bench: Bench) -> Iterator[Line]:
    nodes, end = bench.size((50, 10.0), (17, 1.0))
    yield from without_noise(bench, Kuramoto(nodes, end))
    yield from with_noise(bench, Kuramoto(nodes, end))
    for size in bench.size([25, 50, 100, 300], [17]):
        yield growth(bench, Kuramoto(size, end))
