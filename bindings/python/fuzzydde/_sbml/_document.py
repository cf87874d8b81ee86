"""A flat SBML document from libSBML, with nothing in it that would have to be left out."""

from __future__ import annotations

import codecs
import importlib
import re
from graphlib import CycleError, TopologicalSorter
from typing import Any
from xml.parsers import expat

from .._errors import DependencyError, ParseError, UnsupportedError
from ._spelling import Spelling

MOST_BYTES = 2**28
# libSBML recurses once for each level, and makes a level of each term of a sum.
_MOST_DEPTH = 1000
_MOST_TERMS = 10_000
_MOST_SUBMODELS = 10_000
# Some programs write these into Level 2, where they are errors. They have no bearing on equations.
_ABOUT_DRAWINGS = re.compile(r"package '(layout|render)(_L2)?'|Element 'listOfLayouts'")
# Many kinetic models declare fbc, or use it only for chemical formulas.
_FLUX_BALANCE = re.compile(r"/fbc/version\d+ (objective|(lowerF|upperF|f)luxBound)$")
_PACKAGE = re.compile(r"http://www\.sbml\.org/sbml/level3/version\d+/(\w+)/version\d+")
# These change the equations, even if the file does not say that it requires them.
_OTHER_MODELS = ("arrays", "multi", "qual", "spatial")


def libsbml() -> Any:
    try:
        return importlib.import_module("libsbml")
    except ImportError:
        raise DependencyError("SBML needs libSBML: install it (pip install python-libsbml, or "
                              "Debian's python3-sbml5)") from None


def _decoded(content: bytes) -> str:
    """The text without its declaration, so that both parsers read the same characters."""
    declared = re.match(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", content)
    encoding = declared[1].decode() if declared else "utf-8-sig"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    try:
        text = content.decode(encoding)
        text.encode()
    except (LookupError, ValueError):
        raise ParseError(f"the file is not in the encoding {encoding.removesuffix('-sig')}"
                         ) from None
    return re.sub(r"\A\s*<\?xml\s[^>]*>", "", text)


def _refuse_doctype(*_: object) -> None:
    raise UnsupportedError("a DOCTYPE is not read, since its entities could refer to other files")


def _package(namespace: str) -> str:
    known = _PACKAGE.fullmatch(namespace)
    return known[1] if known else namespace


def _check_root(name: str, attributes: dict[str, str]) -> None:
    if (tag := name.rpartition(" ")[2]) != "sbml":
        raise ParseError(f"the file is XML, but not SBML: it starts with <{tag}>")
    if attributes.get("level") == "1":
        raise UnsupportedError("SBML Level 1 is not supported; save the model as Level 2 or 3")
    for attribute, value in attributes.items():
        namespace, _, word = attribute.rpartition(" ")
        is_required = namespace and word == "required" and value.strip() in ("true", "1")
        if is_required and (package := _package(namespace)) not in ("comp", "fbc"):
            raise UnsupportedError(f"the SBML package {package} is not supported")


def _screen(text: str) -> None:
    """Keeps from libSBML what it might pass over, open a file for, or overflow its stack on."""
    depths: list[int] = []
    spelling = Spelling()

    def enter(name: str, attributes: dict[str, str]) -> None:
        if not depths:
            _check_root(name, attributes)
        elif "MathML" in name:
            depths[-1] += 1
        elif any(map(_FLUX_BALANCE.search, [name, *attributes])):
            raise UnsupportedError("flux balance models (the SBML package fbc) are not supported")
        elif (package := _package(name.rpartition(" ")[0])) in _OTHER_MODELS:
            raise UnsupportedError(f"the SBML package {package} is not supported")
        spelling.enter(name, attributes)
        depths.append(depths[-1] if depths else 0)
        if len(depths) > _MOST_DEPTH or depths[-1] > _MOST_TERMS:
            raise UnsupportedError(f"line {parser.CurrentLineNumber}: elements are nested too "
                                   "deeply, or a formula has too many terms")

    def leave(_: str) -> None:
        depths.pop()
        spelling.leave(parser.CurrentLineNumber)

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = enter
    parser.EndElementHandler = leave
    parser.CharacterDataHandler = spelling.read
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise ParseError(f"line {error.lineno}: the XML is damaged: "
                         f"{expat.ErrorString(error.code)}") from None


def _raise_first_error(document: Any) -> None:
    for error in map(document.getError, range(document.getNumErrors())):
        is_ours = error.getPackage() in ("", "core", "comp")
        if is_ours and (error.isError() or error.isFatal()) and not _ABOUT_DRAWINGS.search(
                error.getMessage()):
            rule, _, detail = error.getMessage().partition("\nReference:")
            cause = " ".join((detail.partition("\n")[2].strip() or rule).split())
            raise ParseError(f"line {error.getLine()}: {error.getShortMessage()}: {cause}")


def _check_submodels(models: list[Any]) -> None:
    parts = {model.getId(): [part.getModelRef()
                             for part in model.getPlugin("comp").getListOfSubmodels()]
             for model in models}
    if len(parts) < len(models):
        raise ParseError("two models in the file have the same identifier")
    counts: dict[str, int] = {}
    try:
        for name in TopologicalSorter(parts).static_order():
            counts[name] = 1 + sum(counts[part] for part in parts.get(name, ()))
    except CycleError as error:
        raise ParseError(f"the model {error.args[1][0]} contains itself") from None
    if max(counts.values()) > _MOST_SUBMODELS:
        raise UnsupportedError(f"there are more than {_MOST_SUBMODELS} submodels (comp)")


def _flatten(document: Any) -> None:
    plugin = document.getPlugin("comp")
    for external in plugin.getListOfExternalModelDefinitions():
        raise UnsupportedError(
            f"the external model definition {external.getId()} (comp) is not supported, since "
            "no other file is read; flatten the model into one file first")
    _check_submodels([document.getModel(), *plugin.getListOfModelDefinitions()])
    request = libsbml().ConversionProperties()
    request.addOption("flatten comp", True)
    request.addOption("performValidation", False)
    status = document.convert(request)
    _raise_first_error(document)
    if status != libsbml().LIBSBML_OPERATION_SUCCESS:
        raise UnsupportedError("libSBML cannot flatten the submodels (comp)")


def read(content: bytes) -> Any:
    """The document, which owns its model and must outlive it."""
    if len(content) > MOST_BYTES:
        raise UnsupportedError(f"the file is larger than {MOST_BYTES >> 20} MiB")
    text = _decoded(content)
    _screen(text)
    document = libsbml().readSBMLFromString('<?xml version="1.0" encoding="UTF-8"?>' + text)
    _raise_first_error(document)
    if document.getModel() is None:
        raise ParseError("the file has no model")
    if document.getLevel() > 2 and document.isPackageEnabled("comp"):
        _flatten(document)
    return document
