"""Checks that dependencies run one way, and that a struct's tag means one thing.

Usage: structure.py includes|structs|imports FOLDER
"""

import ast
import os
import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# The folders of lib/, and the others whose headers each may include.
LAYERS = {
    "base": "",
    "numeric": "base",
    "fuzzy": "base numeric",
    "rules": "base numeric fuzzy",
    "model": "base numeric fuzzy rules",
    "integrate": "base numeric model",
    "propagate": "base numeric fuzzy rules model integrate",
    "analyse": "base numeric fuzzy rules model integrate propagate",
}

# Literals are matched too, since they may hold what looks like the start of a comment.
COMMENT = re.compile(r"""("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|/\*.*?\*/|//[^\n]*""", re.S)
INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*(["<])([^">\n]+)', re.M)
STRUCT = re.compile(r"\b(?:struct|union)\s+(\w+)\s*\{")


def c_matches(pattern: re.Pattern[str], file: Path) -> Iterator[tuple[str, re.Match[str]]]:
    """The matches outside comments, each with its place."""
    code = COMMENT.sub(lambda found: found[1] or " " + "\n" * found[0].count("\n"),
                       file.read_text(encoding="utf-8"))
    for match in pattern.finditer(code):
        line = code.count("\n", 0, match.start()) + 1
        yield f"{file}:{line}", match


def layer_of(file: Path, lib: Path) -> str:
    return Path(os.path.relpath(file, lib)).parts[0]


def upward_includes(lib: Path) -> Iterator[str]:
    for file in sorted(lib.rglob("*.[ch]")):
        layer = layer_of(file, lib)
        if layer not in LAYERS:
            yield f"{file}: is in no layer; see LAYERS in .ci/structure.py"
            continue
        for place, match in c_matches(INCLUDE, file):
            quote, name = match.groups()
            is_relative = quote == '"' and (file.parent / name).is_file()
            used = layer_of((file.parent if is_relative else lib) / name, lib)
            if used in LAYERS and used not in (layer, *LAYERS[layer].split()):
                yield f"{place}: {layer}/ may not use {used}/, but includes {name}"


def repeated_structs(lib: Path) -> Iterator[str]:
    """Sources may each have a private struct of one name, if it has no prefix."""
    places: dict[str, dict[Path, str]] = {}
    for file in sorted(lib.rglob("*.[ch]")):
        for place, match in c_matches(STRUCT, file):
            places.setdefault(match[1], {})[file] = place  # within a file, the compiler checks
    for tag, files in sorted(places.items()):
        is_shared = tag.startswith(("fdi_", "fdde_")) or any(file.suffix == ".h" for file in files)
        if is_shared and len(files) > 1:
            yield f"struct {tag} is defined more than once: {', '.join(files.values())}"


def imported_names(file: Path, package: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """The full names that a file imports anywhere: also in functions, and for types alone."""
    for node in ast.walk(ast.parse(file.read_bytes(), str(file))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[:len(package) + 1 - node.level] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from ((*start, *module, alias.name) for alias in node.names)


def import_graph(root: Path) -> dict[str, list[str]]:
    """The modules of a package that each of them needs."""
    paths = {file: (root.resolve().name, *file.relative_to(root).with_suffix("").parts)
             for file in sorted(root.rglob("*.py"))}
    modules = {path[:-1] if path[-1] == "__init__" else path: file for file, path in paths.items()}
    graph = {}
    for module, file in modules.items():
        needed = set()
        for name in imported_names(file, paths[file][:-1]):
            chain = [name[:end] for end in range(1, len(name) + 1) if name[:end] in modules]
            # The packages on the way are run too, but for those that hold the importer.
            needed |= {item for item in chain if item == chain[-1] or item != module[:len(item)]}
        graph[".".join(module)] = sorted(".".join(item) for item in needed - {module})
    return graph


def import_cycles(root: Path) -> Iterator[str]:
    try:
        TopologicalSorter(import_graph(root)).prepare()
    except CycleError as error:
        yield "these modules import each other: " + " -> ".join(reversed(error.args[1]))


CHECKS = {"includes": upward_includes, "structs": repeated_structs, "imports": import_cycles}

if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in CHECKS or not Path(sys.argv[2]).is_dir():
        sys.exit(__doc__)
    sys.exit("\n".join(CHECKS[sys.argv[1]](Path(sys.argv[2]))) or None)
