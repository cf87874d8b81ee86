"""Turns an SBML file into model text.

`_document` gets a flat model from libSBML. `_network` and `_mathml` restate it as a `_system` of
`_terms`, to which `_events` and `_queue` add jumps. `_timeline` says at which time each name is
read, and `_writer` chooses the names and writes the text.
"""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from .._convert import Path
from .._errors import Error, FileError, UnsupportedError
from . import _document, _events, _network, _writer

_Model = TypeVar("_Model")


def is_xml(path: Path) -> bool:
    """No model text starts with "<". A pipe can be read only once, so its name must tell."""
    with suppress(OSError, TypeError, ValueError):
        if not os.path.isfile(os.fspath(path)):
            return os.fsdecode(path).lower().endswith((".xml", ".sbml"))
        with open(path, "rb") as file:
            return file.read(4096).lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n").startswith(b"<")
    return False


def _parsed(text: str, parse: Callable[[str], _Model]) -> _Model:
    """The user has not seen the text, so a message quotes its line in place of the number."""
    try:
        return parse(text)
    except Error as error:
        if place := re.match(r"line (\d+), column \d+: (.*)", str(error)):
            error.args = (f"{place[2]}, in: {text.splitlines()[int(place[1]) - 1][:200]}",)
        raise


def load(path: Path, parse: Callable[[str], _Model]) -> _Model:
    name = os.fsdecode(path)
    try:
        with open(path, "rb") as file:
            content = file.read(_document.MOST_BYTES + 1)
    except OSError as error:
        raise FileError(f"cannot read {name}: {error.strerror or error}") from None
    try:
        document = _document.read(content)
        network = _network.Network(document.getModel())
        _events.add_events(network)
        model = _parsed(_writer.write(network.system), parse)
    except RecursionError:
        raise UnsupportedError(f"{name}: a formula is nested too deeply") from None
    except Error as error:
        error.args = (f"{name}: {error}",)
        raise
    for caveat in network.system.caveats:
        warnings.warn(f"{name}: {caveat}", stacklevel=3)
    return model
