"""`fuzzydde lyapunov`."""

from __future__ import annotations

from typing import Any

from . import _arguments, _inputs
from ._arguments import Arguments
from ._output import Results

_EXAMPLES = """\
fuzzydde lyapunov mackey-glass.model --count 3
fuzzydde lyapunov mackey-glass.model --sweep tau=10,17,23,30"""


def _sweep(text: str) -> tuple[str, list[float]]:
    name, values = _arguments.assignment(text)
    return name, _arguments.numbers(values)


def add_command(commands: Any) -> None:
    parser = _arguments.model_command(
        commands, "lyapunov", "find Lyapunov exponents, which tell chaos from order",
        "Finds the rates at which small disturbances grow, in natural logarithms per unit of time. "
        "One above 0 means chaos. Fuzzy inputs are at the middle of their cores.", _EXAMPLES, None)
    parser.set_defaults(run=run, plot=None)
    group = parser.add_argument_group("which exponents")
    add = group.add_mutually_exclusive_group().add_argument
    add("--count", type=_arguments.whole(1), metavar="N",
        help="how many, from the largest down (default: 1)")
    add("--sweep", type=_sweep, metavar="NAME=VALUES",
        help="the largest for each value of a parameter, as in tau=10,17,30")
    group.add_argument("--transient", type=_arguments.whole(0), metavar="N",
                       help="the steps of a map, or units of time, to leave out")
    group.add_argument("--steps", type=_arguments.whole(1), metavar="N",
                       help="those to average over (default: 10000 for a map, else as needed)")
    _arguments.add_solver_options(parser, searches=False, has_budget=False)


def run(arguments: Arguments, results: Results) -> None:
    model = _inputs.read_model(arguments)
    _inputs.refuse_noise(model, "a Lyapunov exponent")
    options = _arguments.solver_options(arguments)
    options.update(transient=arguments.transient, steps=arguments.steps)
    if arguments.sweep:
        name, values = arguments.sweep
        exponents = model.lyapunov_sweep(name, values, **options)
    else:
        exponents = model.lyapunov(arguments.count or 1, **options)
        name, values = "rank", range(1, len(exponents) + 1)
    results.write_table([(name, "exponent"), *zip(values, exponents.tolist())])
