"""Every public function that computes sets the floating-point mode first."""

import re

import symbols

DEFINITION = re.compile(r"^fdde_status\s+(fdde_\w+)\(([^;{]*)\)\n\{\n\s*(\w+)", re.M)
DECLARATION = re.compile(r"\bfdde_status\s+(fdde_\w+)\(")


def only_stores(name, parameters):
    return re.match(r"fdde_[a-z]+_set_", name) and "double" not in parameters


def test_every_function_that_can_fail_sets_the_mode():
    sources = "".join(path.read_text("utf-8") for path in symbols.SOURCE.glob("lib/**/*.c"))
    headers = "".join(path.read_text("utf-8") for path in symbols.HEADERS)
    found = DEFINITION.findall(sources)
    assert {name for name, _, _ in found} == set(DECLARATION.findall(headers))
    lacking = [name for name, parameters, first in found if not only_stores(name, parameters)
               and first not in ("FDI_USUAL_FLOAT_MODE", "FDI_REQUIRE_OUT")]
    assert not lacking, f"begin {lacking} with FDI_USUAL_FLOAT_MODE();"
