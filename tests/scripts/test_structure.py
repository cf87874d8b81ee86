"""The lint finds each planted fault in the structure of the code, and nothing else."""

import sys

import pytest


def faults(project, check, folder, files):
    for name, text in files.items():
        project.write(f"{folder}/{name}", text)
    result = project.attempt(sys.executable, project.source / ".ci/structure.py", check, folder)
    assert result.returncode == bool(result.stderr)
    return result.stderr


HEADERS = {f"{layer}/a.h": "" for layer in ("base", "numeric", "fuzzy", "model", "analyse")}


@pytest.mark.parametrize("file, line, used", [
    ("base/b.c", '#include "numeric/a.h"', "numeric"),
    ("numeric/b.h", '#include "fuzzy/a.h"', "fuzzy"),
    ("integrate/kernel/b.c", '#include "fuzzy/a.h"', "fuzzy"),
    ("propagate/b.c", "  #  include <analyse/a.h>", "analyse"),
    ("fuzzy/b.c", '#include "../model/a.h"', "model"),
    ("fuzzy/joint/b.c", '#include "../../model/a.h" // why', "model"),
    ("fuzzy/b.c", '#include "base/../model/a.h"', "model"),
])
def test_an_include_may_not_go_up(project, file, line, used):
    text = f'/* two\nlines */\nchar *start = "/*";\n{line}\n/* end */\n'
    found = faults(project, "includes", "lib", {**HEADERS, file: text})
    assert found.startswith(f"lib/{file}:4: {file.split('/')[0]}/ may not use {used}/")


def test_an_include_may_go_down_or_stay(project):
    text = """#include <math.h>
        #include <fuzzydde/model.h>
        #include "numeric/a.h"
        #include "../base/a.h"
        #include "a.h"
        #include "model/own.h"
        /*
        #include "analyse/a.h"
        */"""
    files = {**HEADERS, "fuzzy/b.c": text, "fuzzy/model/own.h": ""}
    assert faults(project, "includes", "lib", files) == ""


def test_a_new_folder_must_be_given_a_layer(project):
    assert "lib/extra/a.c: is in no layer" in faults(project, "includes", "lib", {"extra/a.c": ""})


@pytest.mark.parametrize("tag, first, second", [
    ("fdi_plan", "a.h", "b.h"), ("fdi_plan", "a.c", "b.c"), ("plan", "a.h", "b.c")])
def test_a_shared_struct_is_defined_once(project, tag, first, second):
    files = {f"base/{first}": f"typedef struct {tag} {{ int a; }} {tag};",
             f"model/{second}": f"\nstruct {tag}\n{{ double b; }};"}
    assert faults(project, "structs", "lib", files) == (
        f"struct {tag} is defined more than once: lib/base/{first}:1, lib/model/{second}:2\n")


def test_a_struct_may_be_declared_again_or_be_private(project):
    files = {"a.h": "typedef struct fdi_plan fdi_plan; // struct fdi_plan { }",
             "a.c": "struct fdi_plan { int a; }; struct job { int a; };",
             "b.c": "struct fdi_plan *plan; struct job { double b; };"}
    assert faults(project, "structs", "lib", files) == ""


PACKAGE = {
    "__init__.py": "from .high import High",
    "high.py": "import os\nfrom . import low\nclass High: pass",
    "low.py": "",
    "plots/__init__.py": "from . import canvas\nfrom .lines import draw",
    "plots/canvas.py": "",
    "plots/lines.py": "from ..high import High\nfrom . import canvas",
}


def test_imports_may_run_one_way(project):
    assert faults(project, "imports", "pack", PACKAGE) == ""


@pytest.mark.parametrize("text, through", [
    ("from . import high", []),
    ("from .high import *", []),
    ("import pack.high", []),
    ("from pack.high import High", []),
    ("if TYPE_CHECKING:\n    from .high import High", []),
    ("def late():\n    from .high import High", []),
    ("from . import High", ["pack"]),
    ("from .plots.canvas import Axes", ["pack.plots", "pack.plots.lines"]),
])
def test_imports_may_not_form_a_cycle(project, text, through):
    found = faults(project, "imports", "pack", {**PACKAGE, "low.py": text})
    cycle = found.removeprefix("these modules import each other: ").strip().split(" -> ")
    assert set(cycle) == {"pack.low", "pack.high", *through}


def test_a_missing_folder_does_not_pass(project):
    assert "Usage" in faults(project, "imports", "nowhere", {})
