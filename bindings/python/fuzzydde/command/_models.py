"""`fuzzydde models`."""

from __future__ import annotations

import os
import textwrap
from typing import Any

from .._catalogue import CatalogueEntry, catalogue
from .._convert import hint
from .._output_file import writing
from ._arguments import Arguments, UsageError
from ._output import Results

_EXAMPLES = """\
examples:
  fuzzydde models
  fuzzydde models sir > epidemic.model
  fuzzydde models --folder models"""


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "models", help="list or write the models from the literature", epilog=_EXAMPLES,
        description="Lists the models that come with the library, or writes them as model files.")
    parser.set_defaults(run=run)
    add = parser.add_argument
    add("name", nargs="?", metavar="NAME", help="the model to write")
    add("-o", "--output", metavar="FILE", help="write here, not to standard output")
    add("--folder", help="write NAME.model in this folder, for one model or for all")


def _file(entry: CatalogueEntry) -> bytes:
    comment = textwrap.fill(entry.description, 100, initial_indent="# ",
                            subsequent_indent="# ", break_on_hyphens=False)
    return f"{comment}\n{entry.text.rstrip()}\n".encode()


def run(arguments: Arguments, results: Results) -> None:
    models, name = catalogue(), arguments.name
    if name is not None and name not in models:
        raise UsageError(f"there is no model {name!r}; {hint(name, models)}")
    if arguments.folder is not None:
        if arguments.output is not None:
            raise UsageError("--folder does not go with --output")
        with writing(arguments.folder):
            os.makedirs(arguments.folder, exist_ok=True)
        for each in models if name is None else [name]:
            file = results.file(os.path.join(arguments.folder, f"{each}.model"))
            file.content = _file(models[each])
    elif name is not None:
        results.write(_file(models[name]))
    else:
        results.write_table([("name", "description"), *(
            (each, entry.description) for each, entry in models.items())])
