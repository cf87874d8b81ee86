"""`fuzzydde evaluate`."""

from __future__ import annotations

import argparse
import math
import os
import textwrap
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .._convert import Array
from .._drawing import _canvas
from .._errors import Error
from .._names import distinct
from .._rules import RuleSystem, failed_row
from ..data._cases import Cases
from ..data._settings import checked_settings
from ..plotting import rule_surface
from . import _arguments
from ._arguments import Arguments, UsageError, by_name
from ._inputs import as_option
from ._output import Results, say

_DETAILS = ("Evaluates a rule system for each row of a table, whose columns have the names of the "
            "inputs. Writes the table again, with a column for each output.")
_EXAMPLES = """\
examples:
  fuzzydde evaluate risk.fis --data sites.csv
  fuzzydde evaluate risk.fis --data sites.xlsx --column rain='Rain (mm)' -o risk.xlsx
  fuzzydde evaluate risk.fis --data sites.csv --strengths --skip-missing --no-rule empty
  fuzzydde evaluate risk.fis --plot surface.png"""
_ADVICE = {"is NaN": "--skip-missing leaves such rows without an answer",
           "outside its range": "--out-of-range says what to do instead",
           "no rule fires": "--no-rule says what to do instead"}


def _fallback(*words: str) -> Callable[[str], str | float]:
    def convert(text: str) -> str | float:
        if text in words or text == "empty":
            return text if text in words else math.nan
        try:
            return _arguments.number(text)
        except argparse.ArgumentTypeError:
            raise argparse.ArgumentTypeError(
                f"{text!r} is not {', '.join(words)}, empty or a number") from None
    return convert


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "evaluate", help="evaluate a rule system on a table", epilog=_EXAMPLES,
        usage="%(prog)s RULES.fis [options]", description=textwrap.fill(_DETAILS, 78))
    parser.set_defaults(run=run)
    add = parser.add_argument
    add("model", metavar="RULES.fis", help="a Mamdani or Sugeno system")
    add("-o", "--output", metavar="FILE",
        help="write the CSV here, not to standard output; or a workbook, if it is FILE.xlsx")
    add("--plot", metavar="FILE",
        help="draw each output over the first two inputs in an .svg, .png or .pdf file")
    add("--strengths", action="store_true", help="add a column for the strength of each rule")
    add("--samples", type=_arguments.whole(0), metavar="N",
        help="defuzzify by sums over N points, as MATLAB does with 101; 0 is exact")
    add("--out-of-range", type=_fallback("error", "clamp", "extend", "middle"), metavar="WHAT",
        help="for an input outside its range: error, clamp, extend, middle, empty or a number")
    add("--no-rule", type=_fallback("error", "middle"), metavar="WHAT",
        help="where no rule fires: error, middle, empty or a number")
    add("--skip-missing", action="store_true", help="leave the outputs empty where an input is")
    add = parser.add_argument_group("data").add_argument
    add("--data", metavar="FILE", help="a table of inputs: a text file or an .xlsx workbook")
    add("--column", type=_arguments.assignment, action="append", default=[],
        metavar="NAME=COLUMN", help="the column of an input, by name or by number from 1")
    _arguments.add_table_options(add)


def _system(arguments: Arguments) -> RuleSystem:
    rules = RuleSystem.load(arguments.model)
    if arguments.samples is not None:
        rules.set_sample_count(arguments.samples)
    for gap in "out_of_range", "no_rule":
        if (fallback := getattr(arguments, gap)) is not None:
            rules.set_fallback(gap, fallback)
    if arguments.skip_missing:
        rules.set_fallback("missing", math.nan)
    return rules


def _cases(arguments: Arguments, rules: RuleSystem) -> Cases:
    given = {name: getattr(arguments, name)
             for name in ("decimal", "separator", "missing", "encoding", "sheet")}
    settings = checked_settings(
        time=None, origin=None, unit=None, date_format=None, pool=False, **given,
        columns=by_name(arguments.column, "--column"), where=by_name(arguments.where, "--where"))
    try:
        cases = Cases(os.fsencode(arguments.data), distinct([each.name for each in rules.inputs]),
                      replace(settings, spell=as_option))
    except Error as error:
        error.args = (f"{arguments.data}: {error}",)
        raise
    for note in cases.notes:
        say(f"{arguments.data}: {note}")
    return cases


def _outputs(arguments: Arguments, rules: RuleSystem, cases: Cases) -> Array:
    try:
        return rules.evaluate(cases.inputs)
    except Error as error:
        row, cause = failed_row(error)
        advice = "".join(f"; {text}" for sign, text in _ADVICE.items() if sign in cause)
        error.args = (f"{arguments.data}: line {cases.table.rows[row].line}: "
                      f"{cause.replace('is NaN', 'has no value')}{advice}",)
        raise


def _write_table(arguments: Arguments, rules: RuleSystem, results: Results) -> None:
    cases = _cases(arguments, rules)
    names = [*cases.headings, *(each.name for each in rules.outputs)]
    columns = [cases.cells(index) for index in range(len(cases.headings))]
    columns += list(_outputs(arguments, rules, cases).T)
    if arguments.strengths:
        names += [f"rule {number}" for number in range(1, len(rules.rules) + 1)]
        columns += list(rules.strengths(cases.inputs).T)
    results.write_table([distinct(names), *zip(*columns)])


def _draw(arguments: Arguments, rules: RuleSystem, results: Results) -> None:
    count, is_surface = len(rules.outputs), len(rules.inputs) > 1
    columns = math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    figure = _canvas.matplotlib("figure").Figure((6.4 * columns, 5.2 * rows))
    figure.suptitle(_canvas.literal(os.path.basename(arguments.model)), usetex=False)
    for index in range(count):
        ax = figure.add_subplot(rows, columns, index + 1, projection="3d" if is_surface else None)
        rule_surface(rules, index, ax=ax)
    results.draw(figure)


def run(arguments: Arguments, results: Results) -> None:
    if arguments.data is None and (arguments.plot is None or arguments.output is not None
                                   or arguments.strengths):
        raise UsageError("give a table with --data, or ask for a --plot alone")
    rules = _system(arguments)
    if not rules.inputs or not rules.outputs:
        raise Error(f"{arguments.model} needs an input and an output")
    if arguments.data is not None:
        _write_table(arguments, rules, results)
    if arguments.plot is not None:
        _draw(arguments, rules, results)
