"""`fuzzydde convert`."""

from __future__ import annotations

from typing import Any

from .._model import Model
from ._arguments import Arguments
from ._output import Results

_EXAMPLES = """\
examples:
  fuzzydde convert BIOMD0000000005.xml
  fuzzydde convert BIOMD0000000005.xml -o cycle.model"""


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "convert", help="write an SBML file as model text", epilog=_EXAMPLES,
        description="Writes an SBML file as model text, to read, to edit, or to load from C.\n"
                    "The other commands read SBML as it is.")
    parser.set_defaults(run=run)
    parser.add_argument("model", metavar="MODEL", help="a file of SBML, Level 2 or 3")
    parser.add_argument("-o", "--output", metavar="FILE", help="write here, not to standard output")


def run(arguments: Arguments, results: Results) -> None:
    results.write(Model.load(arguments.model).text.encode())
