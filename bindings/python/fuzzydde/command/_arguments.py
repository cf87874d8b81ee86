"""The options that several commands share, and the forms of their values."""

from __future__ import annotations

import argparse
import math
import re
import textwrap
from collections.abc import Callable
from typing import Any, NoReturn

from .._calendar import UNITS
from .._errors import ArgumentError
from .._native import c
from .._prototypes import ENUMS
from ..data._cells import is_moment
from ..data._settings import DATE_FORMATS, DECIMALS, SEPARATORS, checked_date_format
from ..data._text import plain
from ._progress import METER

Arguments = argparse.Namespace

_EXAMPLES = """\
examples:
  fuzzydde models verhulst > growth.model
  fuzzydde solve growth.model --to 50 --set 'r=triangular(0.05, 0.06, 0.07)' --plot growth.svg
  fuzzydde solve BIOMD0000000024.xml --to 72 --spread '*_q?=20%' --plot clock.svg
  fuzzydde fit growth.model --data census.csv --free r,K
  fuzzydde stability growth.model --near 2e8

Results go to standard output as CSV, and messages to standard error. The exit status
is 0 for success, 1 for a failure and 2 for a mistake in the options.
'fuzzydde COMMAND --help' tells more."""


class UsageError(Exception):
    """A mistake in the options."""


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation in a script would break when a later release adds an option.
        super().__init__(allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter,
                         **settings)

    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


def new_parser() -> Parser:
    parser = Parser(prog="fuzzydde", epilog=_EXAMPLES, description=(
        "Solves, fits and analyses differential, delay and difference equations\n"
        "whose parameters, initial values or delays may be fuzzy."))
    parser.add_argument("--version", action="version", version=f"fuzzydde {c.version()}")
    return parser


def number(text: str) -> float:
    try:
        value = float(plain(text))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        advice = "; write a decimal point, and no thousands" if re.search(r"\d[,.]\d", text) else ""
        raise argparse.ArgumentTypeError(f"{text!r} is not a number{advice}")
    return value


def moment(text: str) -> float | str:
    """A number, or else the text of a date or a time of day."""
    return plain(text) if is_moment(plain(text)) else number(text)


def moments(text: str) -> list[float | str]:
    return [moment(item) for item in names(text)]


def date_format(text: str) -> str | None:
    try:
        return checked_date_format(text)
    except ArgumentError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def positive(text: str) -> float:
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not above 0")
    return value


def whole(least: int, most: int = 10**15) -> Callable[[str], int]:
    def convert(text: str) -> int:
        value = number(text)
        if not (value.is_integer() and least <= value <= most):
            raise argparse.ArgumentTypeError(
                f"{text!r} is not a whole number from {least} to {most:g}")
        return int(value)
    return convert


def names(text: str) -> list[str]:
    items = [item.strip() for item in text.split(",")]
    if not all(items):
        raise argparse.ArgumentTypeError(f"the list {text!r} has an empty item")
    return items


def numbers(text: str) -> list[float]:
    return [number(item) for item in names(text)]


def fractions(text: str) -> list[float]:
    values = numbers(text)
    if not all(0 <= value <= 1 for value in values):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of numbers from 0 to 1")
    return sorted(set(values))


def assignment(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"{text!r} does not have the form NAME=VALUE")
    return name, value


def spreads(text: str) -> list[tuple[str, float]]:
    listed, value = assignment(text)
    share = number(value.removesuffix("%")) / (100 if value.endswith("%") else 1)
    if not 0 < share <= 1:
        raise argparse.ArgumentTypeError(f"{value!r} is not above 0 and at most 1, or 100%")
    return [(name, share) for name in names(listed)]


def label(text: str) -> tuple[str, str]:
    """An assignment whose value may be empty."""
    name, equals, value = (part.strip() for part in text.partition("="))
    if not name or not equals:
        raise argparse.ArgumentTypeError(f"{text!r} does not have the form COLUMN=LABEL")
    return name, value


def address(text: str) -> str:
    match = re.fullmatch(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[\w:.%]+\]):(\d{1,5})", text)
    if not match or int(match[1]) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} does not have the form tcp://HOST:PORT")
    return text


def by_name(pairs: list[tuple[str, Any]], option: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if found.setdefault(name, value) != value:
            raise UsageError(f"{option} is given twice for {name}")
    return found


def model_command(commands: Any, name: str, summary: str, details: str, examples: str,
                  plot: str | None) -> Parser:
    """A command that reads a model file, and writes CSV and a plot."""
    parser: Parser = commands.add_parser(
        name, help=summary, usage="%(prog)s MODEL [options]",
        description=textwrap.fill(details, 78),
        epilog="examples:\n" + textwrap.indent(examples, "  "))
    add = parser.add_argument
    add("model", metavar="MODEL", help="a file of model text or SBML")
    add("--set", type=assignment, action="append", default=[], metavar="NAME=VALUE",
        help="replace a parameter or an initial value: r=0.2, P=100, 'tau=triangular(0, 1, 2)'")
    add("--spread", type=spreads, action="extend", default=[], metavar="NAMES=SHARE",
        help="make values fuzzy, within a share of what they are: k1,k2=20%%, 'k*=0.2', "
             "'*(0)=5%%'")
    add("--ignore-noise", action="store_true", help="leave out the model's noise statements")
    add("-o", "--output", metavar="FILE",
        help="write the CSV here, not to standard output; or a workbook, if it is FILE.xlsx")
    if plot:
        add("--plot", metavar="FILE", help=f"draw {plot} in an .svg, .png or .pdf file")
    return parser


def add_table_options(add: Callable[..., Any]) -> None:
    add("--sheet", metavar="SHEET", help="the sheet of a workbook, by name or by number from 1")
    add("--where", type=label, action="append", default=[], metavar="COLUMN=LABEL",
        help="read only the rows with this label, such as country=Brazil")
    add("--decimal", choices=list(DECIMALS), help="the decimal mark")
    add("--separator", choices=list(SEPARATORS), help="what stands between cells")
    add("--missing", action="append", default=[], metavar="TEXT",
        help="a text that stands for no value, such as -999")
    add("--encoding", metavar="NAME", help="the encoding, such as cp1250")


def add_data_options(parser: Parser, is_required: bool) -> None:
    add = parser.add_argument_group(
        "data", "Only --data is usually needed. If a file is ambiguous, a message names the\n"
        "option that settles it.").add_argument
    add("--data", metavar="FILE", required=is_required,
        help="a table of times or dates, and observations: a text file or an .xlsx workbook")
    add("--time", metavar="COLUMN", help="the column of times, by name or by number from 1")
    add("--column", type=assignment, action="append", default=[], metavar="NAME=COLUMN",
        help="the column of a state or a named subexpression")
    add("--pool", action="store_true", help="take several series in the table for replicates")
    add("--origin", type=moment, metavar="TIME",
        help="the file's time or the date at which the model starts, such as 1991 or 2024-01-22")
    add("--unit", choices=UNITS, type=lambda text: text.removesuffix("s"), metavar="UNIT",
        help="the unit of the model's time, if there are dates: %(choices)s (default: day)")
    add("--date-format", type=date_format, metavar="FORMAT",
        help=f"{', '.join(DATE_FORMATS)}; or a pattern such as %%Y%%j")
    add_table_options(add)


def add_solver_options(parser: Parser, integrates: bool = True, searches: bool = True,
                       has_budget: bool = True) -> None:
    add = parser.add_argument_group("accuracy and effort").add_argument
    if integrates:
        add("--method", choices=list(ENUMS["fdde_method"]), metavar="NAME",
            help="%(choices)s (default: auto)")
        add("--step", type=positive, metavar="H", help="the step of a fixed-step method")
        add("--max-step", type=positive, metavar="H", help="the longest adaptive step")
        add("--rtol", type=positive, metavar="ERROR", help="the relative error allowed in a step")
        add("--atol", type=number, metavar="ERROR", help="the absolute error allowed in a step")
    if searches:
        add("--band-tolerance", type=positive, metavar="ERROR",
            help="the relative error allowed in the ends of a band (default: 1e-6)")
        add("--best-effort", action="store_true", default=None,
            help="accept, with a warning, bands that miss that tolerance")
    if has_budget:
        add("--budget", type=whole(1), metavar="N", help="the most crisp solves to spend")
    add("--threads", type=whole(1), metavar="N", help="the most threads to use")


def solver_options(arguments: Arguments) -> dict[str, Any]:
    wanted = ("method", "step", "max_step", "rtol", "atol", "band_tolerance", "best_effort",
              "budget", "threads", "seed", "calculus")
    options = {name: value for name in wanted
               if (value := getattr(arguments, name, None)) is not None}
    return {**options, "progress": METER} if METER.is_visible else options
