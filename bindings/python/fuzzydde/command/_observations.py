"""What `fit` and `cover` share: the data or the experiments, and what is free."""

from __future__ import annotations

import argparse
import math
from typing import Any

from .._errors import Error
from .._fitter import Experiment
from .._model import Model
from .._names import brief
from .._native import c
from ..data import Data
from . import _arguments, _inputs
from ._arguments import Arguments, Parser, UsageError


def named_range(text: str) -> tuple[str, tuple[float, float]]:
    name, value = _arguments.assignment(text)
    low, colon, high = (part.strip() for part in value.partition(":"))
    if not colon:
        raise argparse.ArgumentTypeError(f"{text!r} does not have the form NAME=LOW:HIGH")
    return name, (_arguments.number(low) if low else -math.inf,
                  _arguments.number(high) if high else math.inf)


def add_names(add: Any, option: str, text: str) -> None:
    add(option, type=_arguments.names, action="extend", nargs="+", default=[], metavar="NAMES",
        help=text)


def names(groups: list[list[str]]) -> list[str]:
    return [name for group in groups for name in group]


def add_bounds(add: Any) -> None:
    add("--bounds", type=named_range, action="append", default=[], metavar="NAME=LOW:HIGH",
        help="keep an estimate in this range; either end may be left out")


def add_options(parser: Parser) -> None:
    add = parser.add_argument_group("what was observed").add_argument
    add_names(add, "--increments",
              "running totals whose data are their growth since the row before, as new cases are")
    add("--experiment", action="append", nargs="+", default=[], metavar=("WHICH", "NAME=VALUE"),
        help="one of several: a data file, or with --data a COLUMN=LABEL that picks its rows; and "
             "then the values that differ in it, such as dose=10")
    _arguments.add_data_options(parser, is_required=False)


def free(arguments: Arguments, model: Model, others: list[str]) -> list[str]:
    chosen = names(arguments.free)
    if not chosen + others:
        choices = brief([*model.params, *model.initial_values])
        raise UsageError(f"say what to estimate with --free; the model has {choices}")
    for name, _ in arguments.bounds:
        if name not in chosen + others:
            raise UsageError(f"--bounds names {name}, which --free does not")
    for name in chosen + others:
        try:
            c.model_value(model, name)
        except Error as error:
            raise UsageError(f"{'--free' if name in chosen else '--separate'}: {error}") from None
    return chosen


def _experiment(arguments: Arguments, model: Model, words: list[str]) -> tuple[str, Experiment]:
    own, name = argparse.Namespace(**vars(arguments)), words[0]
    try:
        pairs = [_arguments.assignment(word) for word in words[1:]]
        if arguments.data is None:
            own.data = name
        else:
            own.where = [*arguments.where, _arguments.label(name)]
            name = own.where[-1][1]
    except argparse.ArgumentTypeError as error:
        raise UsageError(f"--experiment: {error}") from None
    values = {key: _inputs.value(key, text, "--experiment")
              for key, text in _arguments.by_name(pairs, "--experiment").items()}
    try:
        varied = model.with_params(values)
    except Error as error:
        raise UsageError(f"--experiment {words[0]}: {error}") from None
    return name, Experiment(_inputs.read_data(own, varied), params=values)


def read(arguments: Arguments, model: Model) -> Data | dict[str, Experiment]:
    if arguments.experiment:
        return _arguments.by_name([_experiment(arguments, model, words)
                                   for words in arguments.experiment], "--experiment")
    if arguments.data is None:
        raise UsageError("the following arguments are required: --data")
    return _inputs.read_data(arguments, model)


def tables(observations: Data | dict[str, Experiment]) -> dict[str | None, Data]:
    """By experiment, or under None."""
    if isinstance(observations, Data):
        return {None: observations}
    return {name: experiment.times for name, experiment in observations.items()}
