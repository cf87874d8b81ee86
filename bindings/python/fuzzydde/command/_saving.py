"""`--save`, which writes the model that a command has made."""

from __future__ import annotations

import os

from .. import _rule_files
from .._base_model import BaseModel
from ._arguments import Arguments, Parser
from ._output import Results


def add_option(parser: Parser, what: str) -> None:
    parser.add_argument("--save", metavar="FILE", help=f"write the model, with {what}, to a file")


def check(arguments: Arguments, model: BaseModel) -> None:
    """Finds out before a long run whether the saved model could be read back."""
    for path in (arguments.save, getattr(arguments, "save_fuzzy", None)):
        if path is not None:
            _rule_files.require_copies(model._read_files, os.path.dirname(path))


def save(path: str | None, results: Results, model: BaseModel) -> None:
    if path is not None:
        results.models[path].content = model.to_text().encode()
