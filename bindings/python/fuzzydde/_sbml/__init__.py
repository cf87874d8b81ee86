"""Turns an SBML file into model text.

`_document` gets a flat model from libSBML. `_network` and `_mathml` restate it as a `_system` of
`_terms`, to which `_events` and `_queue` add jumps. `_timeline` says at which time each name is
read, and `_writer` chooses the names and writes the text.
"""

from __future__ import annotations

import os
import warnings
from contextlib import suppress

from .._convert import Path
from .._errors import Error, FileError, UnsupportedError
from . import _document, _events, _network, _writer


def is_xml(path: Path) -> bool:
    """No model text starts with "<". A pipe can be read only once, so its name must tell."""
    with suppress(OSError, TypeError, ValueError):
        if not os.path.isfile(os.fspath(path)):
            return os.fsdecode(path).lower().endswith((".xml", ".sbml"))
        with open(path, "rb") as file:
            return file.read(4096).lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n").startswith(b"<")
    return False


def to_text(path: Path) -> str:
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
        text = _writer.write(network.system)
    except RecursionError:
        raise UnsupportedError(f"{name}: a formula is nested too deeply") from None
    except Error as error:
        error.args = (f"{name}: {error}",)
        raise
    for caveat in network.system.caveats:
        warnings.warn(f"{name}: {caveat}", stacklevel=3)
    return text
