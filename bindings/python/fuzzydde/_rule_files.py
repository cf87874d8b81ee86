"""Keeps the .fis files that a model's text has read, so that its pickle needs no file."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from os import fsdecode
from pathlib import Path
from tempfile import TemporaryDirectory

from . import _convert
from ._errors import Error, FileError, UnsupportedError
from ._rules import RuleSystem

# Any quoted text on a line before its comment. Whatever is no rule system is dropped.
_QUOTED = re.compile(r'#[^\r\n]*|"([^"\r\n]+)"')


def read(text: str, folder: _convert.Path) -> dict[str, str]:
    files = {}
    for name in _QUOTED.findall(text):
        path = Path(fsdecode(folder), name)
        if name and not name.startswith("/") and ".." not in Path(name).parts:
            with suppress(Error):
                files[name] = RuleSystem.load(path).to_text(extended=True)
    return files


def require_copies(files: Mapping[str, str], folder: str) -> None:
    """A saved model names its files, and must find the same rules in them."""
    for name, text in files.items():
        if read(f'"{name}"', folder) != {name: text}:
            raise UnsupportedError(f'the model reads "{name}", which is missing or different in '
                                   "the folder that it would be saved in; copy that file there "
                                   "first")


@contextmanager
def restored(files: Mapping[str, str]) -> Iterator[str]:
    """A folder that holds the files for a while."""
    try:
        with TemporaryDirectory() as folder:
            for name, text in files.items():
                Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
                Path(folder, name).write_text(text, encoding="utf-8")
            yield folder
    except OSError as error:
        raise FileError(f"cannot restore the model's rule systems: {error}") from None
