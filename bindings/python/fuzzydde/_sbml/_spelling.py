"""Refuses MathML that libSBML would misread without a word: to it, <cn>1,5</cn> is 1."""

from __future__ import annotations

import re
from typing import NamedTuple

from .._errors import ParseError, UnsupportedError

_WHOLE = r"\s*[+-]?\d+(\.0*)?\s*"
_REAL = r"\s*[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?\s*"
_NUMBERS = {"real": _REAL, "integer": _WHOLE, "e-notation": f"{_REAL}<sep/>{_WHOLE}",
            "rational": f"{_WHOLE}<sep/>{_WHOLE}"}
_QUALIFIED = {"degree": "root", "logbase": "log"}
_REMARKS = ("notes", "annotation", "annotation-xml", "message")


class _Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    is_remark: bool
    children: list[str]
    text: list[str]


def _check_number(element: _Element, line: int) -> None:
    kind, text = element.attributes.get("type", "real").strip(), "".join(element.text)
    if element.attributes.get("base", "10").strip() != "10":
        raise UnsupportedError(f"line {line}: numbers in a base other than 10 are not supported")
    if kind in _NUMBERS and not re.fullmatch(_NUMBERS[kind], text, re.ASCII):
        raise ParseError(f"line {line}: {text.strip()[:50]!r} is not a number of the type {kind}")


def _check_qualifiers(children: list[str], line: int) -> None:
    for qualifier, operator in _QUALIFIED.items():
        if qualifier in children and children[:-1] != [operator, qualifier]:
            raise ParseError(f"line {line}: <{qualifier}> must stand between <{operator}/> and "
                             "its one argument")


class Spelling:
    """Follows an XML parser through the file."""

    def __init__(self) -> None:
        self._open = [_Element("", {}, False, [], [])]

    def enter(self, name: str, attributes: dict[str, str]) -> None:
        tag, parent = name.rpartition(" ")[2], self._open[-1]
        parent.children.append(tag)
        self.read(f"<{tag}/>")
        self._open.append(_Element(tag, attributes, parent.is_remark or tag in _REMARKS, [], []))

    def read(self, text: str) -> None:
        if self._open[-1].tag == "cn":
            self._open[-1].text.append(text)

    def leave(self, line: int) -> None:
        element = self._open.pop()
        if element.is_remark:
            return
        if element.tag == "cn":
            _check_number(element, line)
        elif element.tag == "apply":
            _check_qualifiers(element.children, line)
