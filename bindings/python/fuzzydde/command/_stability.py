"""`fuzzydde stability`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import plotting
from .._convert import hint
from .._drawing import _canvas
from .._errors import SolverError
from .._model import Model, Stability
from .._names import brief
from . import _arguments, _inputs, _observations
from ._arguments import Arguments, UsageError
from ._output import Results, say

_EXAMPLES = """\
fuzzydde stability brazil.model --near 2e8 --plot roots.svg
fuzzydde stability sis.model --near S=0.4,I=0.6 --set 'beta=triangular(0.15, 0.22, 0.3)'
fuzzydde stability brazil.model --near 2e8 --critical tau=1:60
fuzzydde stability logistic-map.model --set r=3.2 --period 2"""


def _guesses(text: str) -> list[tuple[str, float]]:
    parts = [item.rpartition("=") for item in _arguments.names(text)]
    return [(name.strip(), _arguments.number(value)) for name, _, value in parts]


def add_command(commands: Any) -> None:
    parser = _arguments.model_command(
        commands, "stability", "find an equilibrium and whether it is stable",
        "Finds an equilibrium and its characteristic roots, and tells how possible and how "
        "necessary it is that it is stable. A row's value has fuzzy inputs at the middle of their "
        "cores; its low and high are over their supports.", _EXAMPLES, "the roots")
    parser.set_defaults(run=run)
    add = parser.add_argument_group("which equilibrium").add_argument
    add("--near", type=_guesses, action="extend", nargs="+", default=[], metavar="VALUES",
        help="a guess: a value for each state, as in 0.4,0.6, or NAME=VALUE for some "
             "(default: the initial values)")
    add("--period", type=_arguments.whole(1), default=1, metavar="N",
        help="seek a cycle of a difference equation with this period")
    add("--nonnegative", action="store_true",
        help="let the equilibrium end where a state would turn negative")
    add("--roots", type=_arguments.whole(1, 1000), default=6, metavar="N",
        help="the most roots to report (default: 6)")
    parser.add_argument(
        "--critical", type=_observations.named_range, action="append", metavar="NAME=LOW:HIGH",
        help="list instead the values of a parameter at which stability changes")
    _arguments.add_solver_options(parser, integrates=False)


def _near(arguments: Arguments, model: Model) -> list[float] | None:
    guesses, states = [guess for group in arguments.near for guess in group], model.states
    if not guesses:
        return None
    if not all(name for name, _ in guesses):
        if any(name for name, _ in guesses) or len(guesses) != len(states):
            raise UsageError(f"--near needs one value for each of {brief(states)}, or only items "
                             "of the form NAME=VALUE")
        return [value for _, value in guesses]
    named = _arguments.by_name(guesses, "--near")
    for name in named:
        if name not in states:
            raise UsageError(f"--near: the model has no state {name!r}; {hint(name, states)}")
    initial = model.simulate([model.start])[0]
    return [named.get(name, value) for name, value in zip(states, initial)]


def _supports(result: Stability) -> list[tuple[object, ...]]:
    """Those of the states, and last that of the dominant root."""
    try:
        return [number.support for number in (*result.numbers.values(), result.dominant)]
    except SolverError as error:
        say(f"warning: {error} (--nonnegative)")
        return [("", "")] * (len(result.core.model.states) + 1)


def _rows(result: Stability, root_count: int) -> Iterator[tuple[object, ...]]:
    core, no_range = result.core, ("", "")
    supports = _supports(result)
    yield "name", "value", "low", "high"
    for step, point in enumerate(np.atleast_2d(core.point)):
        for name, value, support in zip(core.model.states, point, supports):
            yield (f"equilibrium({name})" if core.period == 1 else f"cycle({name})[{step}]", value,
                   *(no_range if step else support))
    yield "verdict", core.verdict, *no_range
    for name in ("possibility", "necessity", "existence"):
        yield name, getattr(result, name), *no_range
    roots = core.dominant_roots(root_count)
    dominant = abs(roots[0]) if core.model.kind == "difference" else roots[0].real
    yield "dominant", dominant, *supports[-1]
    for index, root in enumerate(roots, 1):
        yield f"root_{index}_real", root.real, *no_range
        yield f"root_{index}_imaginary", root.imag, *no_range
    if core.conserved_count:
        yield "conserved", core.conserved_count, *no_range
        yield "verdict_within", core.verdict_within, *no_range
        for name in ("possibility_within", "necessity_within"):
            yield name, getattr(result, name), *no_range


def _rounded(value: object) -> object:
    """The last digits are rounding errors, which would show 0.8 as 0.799999999999999."""
    return float(f"{value:.12g}") if isinstance(value, float) else value


def _critical_rows(arguments: Arguments, model: Model) -> Iterator[tuple[object, ...]]:
    if arguments.plot is not None:
        raise UsageError("--critical has a table of its own, and takes no --plot")
    core = model.equilibrium(_near(arguments, model), period=arguments.period)
    say(f"following {core!r}")
    yield "parameter", "value", "frequency", "crossing"
    for name, (low, high) in arguments.critical:
        if not -np.inf < low < high < np.inf:
            raise UsageError(f"--critical {name} needs both ends of a range, the lower first")
        found = core.critical_values(name, low, high, nonnegative=arguments.nonnegative,
                                     **_arguments.solver_options(arguments))
        if not found:
            say(f"stability does not change for {name} from {low:.15g} to {high:.15g}")
        yield from ((name, *value) for value in found)


def run(arguments: Arguments, results: Results) -> None:
    model = _inputs.read_model(arguments)
    _inputs.refuse_noise(model, "linear stability")
    if arguments.critical:
        results.write_table([[*map(_rounded, row)] for row in _critical_rows(arguments, model)])
        return
    result = model.stability(_near(arguments, model), period=arguments.period,
                             nonnegative=arguments.nonnegative,
                             **_arguments.solver_options(arguments))
    if not result.converged:
        say("warning: the search did not reach its tolerance, and ranges may be too narrow")
    if result.core.conserved_count:
        say("a conserved quantity rules out the verdict 'stable'; for disturbances that keep it, "
            f"the equilibrium is {result.core.verdict_within} (see the rows that end in _within)")
    if not arguments.near:
        say("the search began at the initial values; --near may find another equilibrium")
    results.write_table([*map(_rounded, row)] for row in _rows(result, arguments.roots))
    if arguments.plot is not None:
        figure, (ax,) = _canvas.panels(1, _inputs.title(arguments))
        plotting.roots(result, arguments.roots, ax=ax)
        results.draw(figure)
