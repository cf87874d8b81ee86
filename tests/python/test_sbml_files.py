"""What SBML files may not do, the names in them, the command, and the runner of the test suite."""

import re
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sbml_files import (COMP, compartment, document, event, function, initial, math, parameter,
                        rate, reaction, rule, species, tag)

import fuzzydde as fd
from fuzzydde.command import main

SOURCE = Path(__file__).resolve().parents[2]
DECAY = parameter("x", 1), parameter("k", 2), rate("x", "-k * x")
CELL = compartment("cell", 1), species("A", initialAmount=1)
FBC = 'xmlns:fbc="http://www.sbml.org/sbml/level3/version1/fbc/version1" fbc:required="false"'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(text):
    Path("m.xml").write_text(text, encoding="utf-8")
    return fd.load("m.xml")


def submodels(*references):
    return tag("comp:listOfSubmodels", "".join(
        f'<comp:submodel comp:id="s{i}" comp:modelRef="{each}"/>'
        for i, each in enumerate(references)))


def composed(*definitions):
    return document(version=1, packages=COMP, id="top", inside=submodels("m0"), beside=tag(
        "comp:listOfModelDefinitions", "".join(tag("comp:modelDefinition", content, id=f"m{i}")
                                               for i, content in enumerate(definitions))))


REFUSED = {
    "algebraic rules": document(*DECAY, tag("algebraicRule", math("k - 2"))),
    "fast reactions.* v ": document(*CELL, reaction("v", {"A": 1}, {}, "A", fast=True), version=1),
    "fbc": document(*DECAY, version=1, packages=FBC, inside=(
        '<fbc:listOfFluxBounds><fbc:fluxBound fbc:reaction="v" fbc:operation="equal" '
        'fbc:value="1"/></fbc:listOfFluxBounds>')),
    "package spatial": document(*DECAY, packages=COMP.replace("comp", "spatial")),
    "package http://example.org/new": document(
        *DECAY, packages='xmlns:new="http://example.org/new" new:required="true"'),
    "package qual": document(*DECAY, inside=tag("qual:listOfTransitions"),
                             packages=COMP.replace("comp", "qual").replace("true", "false")),
    "base other than 10": document(*DECAY, rule("k", '<cn base="2">11</cn>')),
    "Level 1": '<sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="2"/>',
    "DOCTYPE": document(*DECAY, inside="&more;").replace(
        "\n", '<!DOCTYPE sbml [<!ENTITY more SYSTEM "other.xml">]>', 1),
    "external model definition m0": document(
        version=1, packages=COMP, inside=submodels("m0"), beside=tag(
            "comp:listOfExternalModelDefinitions",
            '<comp:externalModelDefinition comp:id="m0" comp:source="other.xml"/>')),
    "more than 10000 submodels": composed(*(submodels(*[f"m{i}"] * 2) for i in range(1, 40)), ""),
    "nested too deeply": document(*DECAY, rule("k", "<apply><minus/>" * 5000 + "<cn>1</cn>"
                                               + "</apply>" * 5000)),
    "too large": document(function("f0", "a, a + time"), *DECAY, rule("k", "f40(1)"),
                          *(function(f"f{i + 1}", f"a, f{i}(a) / f{i}(a)") for i in range(40))),
    "rateOf.* k": document(*DECAY, rule("k", "time"), parameter("r"), rule("r", "rateOf(k)")),
}
MISTAKEN = {
    "not SBML": "<html/>",
    "line 2: the XML is damaged": document(*DECAY)[:200],
    "line 2: .*surprise": document(*DECAY, inside="<surprise/>"),
    "e is used, but not defined": document(*DECAY, rule("k", "e")),
    "t is used, but not defined": document(*DECAY, event("t > 1", {"x": 1})),
    "ghost is used": document(*DECAY, rate("ghost", 1)),
    "species B": document(*CELL, reaction("v", {"B": 1}, {}, 1)),
    "parameter p has no value": document(*DECAY, parameter("p"), rule("k", "p")),
    "identifier x is used twice": document(*DECAY, parameter("x", 3)),
    "x has two rules": document(*DECAY, rule("x", 1)),
    "reactions change the species A": document(*CELL, rate("A", 1), reaction("v", {"A": 1}, {}, 1)),
    "defined by each other": document(*DECAY, initial("x", "k"), initial("k", "x")),
    "f calls itself": document(function("f", "a, f(a)"), *DECAY, rule("k", "f(1)")),
    "contains itself": composed(submodels("m0")),
    "'k' must be finite.*in: k = ln": document(*DECAY, rule("k", "ln(0)")),
    "'1,5' is not a number": document(*DECAY, rule("k", "<cn>1,5</cn>")),
    "'1e3' .* integer": document(*DECAY, rule("k", '<cn type="integer">1e3</cn>')),
    "'1<sep/>3' .* real": document(*DECAY, rule("k", "<cn>1<sep/>3</cn>")),
    "'1.5<sep/>2' .* rational": document(*DECAY, rule("k", '<cn type="rational">1.5<sep/>2</cn>')),
    "<logbase> must stand": document(*DECAY, rule(
        "k", "<apply><log/><cn>8</cn><logbase><cn>2</cn></logbase></apply>")),
    "not an SBML identifier": document(*DECAY, rule("k", "<ci>1; x = 5</ci>")),
}


@pytest.mark.parametrize("cause", [*REFUSED, *MISTAKEN])
def test_a_refusal_names_its_cause(cause):
    Path("other.xml").write_text(document(*DECAY))
    with pytest.raises(fd.UnsupportedError if cause in REFUSED else fd.ParseError,
                       match=f"^m.xml: .*{cause}"):
        load({**REFUSED, **MISTAKEN}[cause])


def test_without_libsbml_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "libsbml", None)
    with pytest.raises(fd.DependencyError, match="python-libsbml.*python3-sbml5"):
        load(document(*DECAY))


@pytest.mark.parametrize("part, caveat", [
    (species("B"), "species have no value, and get 0: B"),
    (species("B", initialAmount=1, initialConcentration=7), "start from their amount.*: B"),
    (compartment("room", None), "compartments have no value, and get 1: room"),
    (tag("reaction", id="v", reversible=False), "no kinetic law.*: v"),
    (tag("constraint", math("A < 2")), "constraint_1"),
    (parameter("A_amount", 7), "amount of A is called A_amount_"),
])
def test_what_is_assumed_is_said_and_written(part, caveat):
    with pytest.warns(UserWarning, match=caveat):
        assert re.search(f"# Note: .*{caveat}", load(document(*CELL, part)).text)


WORDS = """time pi e n gamma at when every until for in sum integral history noise rules triangular
           max or sin _ event_turn just_after t if not and exp""".split()


@pytest.mark.filterwarnings("ignore:.* is called")
@pytest.mark.parametrize("word", [*WORDS, "w" * 150])
def test_an_identifier_may_be_a_word_of_model_text(word):
    own, past = f"<ci>{word}</ci>", math("delay(x, 1)").split(">", 1)[1].rpartition("</math")[0]
    model = load(document(
        parameter(word), initial(word, "1 + time"), rate(word, own), parameter("y"),
        parameter("z", 0), rule("y", past.strip().replace("<ci> x </ci>", own)), parameter("c"),
        initial("c", "piecewise(pi * exponentiale, !(z > 1) && z < 1, 0)"),
        event(f"<apply><gt/>{own}<cn>2</cn></apply>", {word: 1, "z": own}, delay=0.125),
        event("time > 9", {"z": 0})))
    values = model.simulate([0.875], outputs=["y", "z", "c"])[0]
    assert_allclose([values[0], *values[-3:]], [np.exp(0.75) / 2, 0.875, 2, np.pi * np.e], 1e-7)
    is_needed = word in ("t", "if", "not", "and", "exp", "or") or len(word) > 100
    assert (model.states[0] == word) != is_needed


def test_names_and_notes_stay_comments():
    hostile = 'a\nk = 5\rk = 6; k = 7\u2028k = 8\x85 rules f = "x.fis" \u202e {0}'
    notes = tag("notes", tag("p", hostile, xmlns="http://www.w3.org/1999/xhtml"))
    model = load(document(parameter("x", 1, name=hostile), *DECAY[1:], name=hostile, inside=notes))
    assert model.params == {"k": 2} and "k = 5" in model.text
    assert all(line.isprintable() for line in model.text.split("\n"))


@pytest.mark.parametrize("opening", ["fuzzydde ", "\n fuzzydde\t", "a\r# fuzzydde "])
def test_a_name_sets_no_calendar(opening):
    model = load(document(*DECAY, name=opening + "calendar: 0 is 2024-01-01, in weeks"))
    assert model.calendar is None and "in weeks" in model.text


def test_formulas_in_remarks_are_not_read():
    remark = tag("annotation", tag("mine", math("<cn>1,5</cn>"), xmlns="http://example.org/mine"))
    assert load(document(*DECAY, inside=remark)).params == {"k": 2}


def test_the_command_converts_and_solves(capsys):
    load(document(*DECAY))
    assert main(["convert", "m.xml", "-o", "m.model"]) == 0
    assert "x' = -k * x; x(0) = 1\n" in Path("m.model").read_text()
    for file in "m.xml", "m.model":
        assert main(["solve", file, "--times", "1", "--spread", "k*=25%", "--alphas", "0"]) == 0
        out, err = capsys.readouterr()
        assert_allclose([float(cell) for cell in out.split(",")[-2:]], np.exp([-2.5, -1.5]), 1e-6)
        assert "fuzzy inputs are k" in err
    assert main(["convert", "m.xml", "-o", "m.xml"]) == 2
    assert main(["solve", "m.xml", "--to", "1", "--spread", "k=20"]) == 2
    assert main(["solve", "m.xml", "--to", "1", "--spread", "q*=0.1"]) == 2


@pytest.mark.parametrize("text, last, verdict, status", [
    (document(*DECAY), 0.135335, "| 1 | 0 | 0 | 0 |", 0),
    (REFUSED["algebraic rules"], 0.135335, "| 0 | 1 | 0 | 0 |", 0),
    (MISTAKEN["x has two rules"], 0.135335, "| 0 | 0 | 1 | 0 |", 1),
    (document(*DECAY), 0.1354, "| 0 | 0 | 0 | 1 |", 1),
], ids=["right", "refused", "failed", "wrong"])
def test_the_runner_of_the_suite(project, text, last, verdict, status):
    project.write("cases/00001/00001-sbml-l3v2.xml", text)
    project.write("cases/00001/00001-results.csv", f"time,x\n0,1\n1,{last}\n")
    project.write("cases/00001/00001-settings.txt", "start: 0\nduration: 1\nsteps: 1\n"
                  "variables: x\nabsolute: 1e-7\nrelative: 1e-4\namount:\nconcentration:\n")
    result = project.attempt(sys.executable, SOURCE / "tests/sbml/suite.py", "cases")
    assert result.returncode == status and f"| all | 1 {verdict}" in result.stdout
