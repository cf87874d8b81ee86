"""The package, the cffi declarations and the headers tell one story."""

import ast
import ctypes
import inspect
import re
import runpy
import shutil
from pathlib import Path

import cffi
import pytest

import fuzzydde as fd
from fuzzydde import _native, _prototypes

SOURCE = Path(__file__).resolve().parents[2]
PACKAGE = Path(fd.__file__).parent
GENERATOR = runpy.run_path(str(SOURCE / "bindings/python/generate.py"))
DECLARED = runpy.run_path(str(SOURCE / "tests/abi/symbols.py"))["declared"]()


@pytest.fixture(scope="module")
def ffi():
    parser = cffi.FFI()
    parser.cdef(fd.cffi_declarations())
    return parser


@pytest.mark.parametrize("name, file", [("prototypes", "_prototypes.py"),
                                        ("declarations", "fuzzydde.cdef")])
def test_generated_files_follow_the_headers(name, file):
    is_current = GENERATOR[name]() == (PACKAGE / file).read_text(encoding="utf-8")
    assert is_current, "run bindings/python/generate.py"


def test_a_changed_header_would_be_noticed(tmp_path):
    header = shutil.copytree(SOURCE / "include", tmp_path / "include") / "fuzzydde/options.h"
    header.write_text(header.read_text().replace("size_t threads", "int threads"))
    assert GENERATOR["prototypes"](tmp_path / "include") != GENERATOR["prototypes"]()


def passed_as(ffi, kind):
    """How a value travels in a call, by cffi's reading of C or by ctypes' type."""
    if isinstance(kind, ffi.CType):
        if kind.kind in ("void", "pointer", "function"):
            return "nothing" if kind.kind == "void" else "pointer"
        return kind.cname == "double", ffi.sizeof(kind)
    if kind is None or issubclass(kind, (ctypes.c_void_p, ctypes.c_char_p, ctypes._Pointer)):
        return "nothing" if kind is None else "pointer"
    return kind is ctypes.c_double, ctypes.sizeof(kind)


def test_ctypes_prototypes_are_what_cffi_reads(ffi):
    library = ffi.dlopen(fd.library_path())
    assert set(_prototypes.FUNCTIONS) == DECLARED
    pairs = {name: (ffi.typeof(getattr(library, name)), _native.foreign(name)) for name in DECLARED}
    pairs |= {name: (ffi.typeof(name), _native.callback_type(name)())
              for name in _prototypes.CALLBACKS}
    for name, (theirs, ours) in pairs.items():
        assert ([passed_as(ffi, kind) for kind in (theirs.result, *theirs.args)]
                == [passed_as(ffi, kind) for kind in (ours.restype, *ours.argtypes)]), name


def test_the_compiler_takes_the_declarations_for_the_headers(project):
    functions = re.sub(r"^(typedef|enum) .*\n", "", fd.cffi_declarations(), flags=re.MULTILINE)
    source = project.write("both.c", "#include <fuzzydde/fuzzydde.h>\n" + functions)
    project.run(*project.cc, "-fsyntax-only", "-I", SOURCE / "include", source)


def test_every_c_function_is_reachable():
    called = {f"fdde_{node.attr}" for path in PACKAGE.rglob("*.py")
              for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
              if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in ("c", "_c")}
    # A Pointer frees whatever a call makes, and every failure reads the messages.
    made = {f"{kind}_free" for name in called & DECLARED
            for kind in re.findall(r"^(fdde_\w+) \*\*", _prototypes.FUNCTIONS[name][-1])}
    # Ctrl-C needs options, so where a function has a twin that takes them, the twin is called.
    twins = {name.removesuffix("_with_options") for name in called}
    assert called | twins | made | {"fdde_last_error", "fdde_status_text"} == DECLARED


def test_every_public_name_is_listed_and_has_a_docstring():
    names = {name for name in vars(fd) if name[0] != "_" and not inspect.ismodule(vars(fd)[name])}
    assert names <= set(fd.__all__)
    for name in names:
        item = getattr(fd, name)
        assert item.__doc__, name
        ours = [kind for kind in getattr(item, "__mro__", ()) if "fuzzydde" in kind.__module__]
        for key, member in (pair for kind in ours for pair in vars(kind).items()):
            if key[0] != "_" and isinstance(member, (property, classmethod, type(passed_as))):
                assert getattr(member, "__func__", member).__doc__, f"{name}.{key}"
