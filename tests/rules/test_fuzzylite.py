"""Agreement with fuzzylite, an independent engine, on the examples that Debian installs with it."""

import random
import re
import shutil
from pathlib import Path

import pytest

EXAMPLES = Path("/usr/share/doc/fuzzylite/examples")
FILES = sorted(EXAMPLES.rglob("*.fis"))
SAMPLES = 50000
ROWS = 12

KNOWN = set("""mamdani sugeno min max prod probor sum centroid bisector mom som lom wtaver wtsum
    trimf trapmf gaussmf gauss2mf gbellmf sigmf dsigmf psigmf smf zmf pimf
    constant linear rampmf einstein_product einstein_sum""".split())

pytestmark = pytest.mark.skipif(not shutil.which("fuzzylite"), reason="fuzzylite is not installed")


def foreign_words(text):
    words = re.findall(r"(?:Type|Method)\s*=\s*'(\w+)'", text) + re.findall(r":\s*'(\w+)'", text)
    return set(words) - KNOWN


def run_fuzzylite(project, path, rows):
    """fuzzylite's outputs, row after row, with its 100 samples raised to many."""
    project.run("fuzzylite", "-i", path, "-o", "engine.fll", "-of", "fll", "-decimals", "15")
    engine = (project.scratch / "engine.fll").read_text()
    project.write("engine.fll", re.sub(r"(defuzzifier: \w+) \d+", rf"\1 {SAMPLES}", engine))
    project.write("rows.fld", "".join(" ".join(map(repr, row)) + "\n" for row in rows))
    project.run("fuzzylite", "-i", "engine.fll", "-o", "out.fld", "-of", "fld", "-d", "rows.fld",
                "-decimals", "15", "-dheader", "false", "-dinputs", "false")
    return [float(word) for word in (project.scratch / "out.fld").read_text().split()]


def assert_agrees(project, path, tolerance):
    """Both engines read the file, and fuzzylite also reads the copy that we write."""
    text = path.read_text()
    ranges = [tuple(map(float, pair)) for pair in re.findall(r"Range\s*=\s*\[(\S+) (\S+)\]", text)]
    width = len(re.findall(r"\[Input\d", text))
    chance = random.Random(6)
    rows = [[chance.uniform(*ends) for ends in ranges[:width]] for _ in range(ROWS)]
    printed = project.run(project.build / "tests/run-fis", path, "copy.fis",
                          *(repr(x) for row in rows for x in row))
    ours = [float(word) for word in printed.split()]
    spans = [high - low for low, high in ranges[width:]] * ROWS
    for source in path, "copy.fis":
        theirs = run_fuzzylite(project, source, rows)
        assert len(ours) == len(theirs) == len(spans)
        for a, b, span in zip(ours, theirs, spans):
            assert abs(a - b) <= tolerance * span


@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(EXAMPLES)))
def test_installed_example(project, path):
    text = path.read_text()
    # Of Octave's hedges, fuzzylite shares only "very" and "somewhat" on inputs.
    if re.search(r"^ *-?\d\.3", text, re.MULTILINE):
        head, rules = text.split("[Rules]")
        rules = re.sub(r",[^(]*", lambda outputs: re.sub(r"\.\d+", "", outputs[0]), rules)
        text = head + "[Rules]" + re.sub(r"\.[34]", ".2", rules)
        path = project.write("very.fis", text)
    if not foreign_words(text) and path.stem != "tsukamoto":  # one of those is typed "sugeno"
        assert_agrees(project, path, 1e-13 if "sugeno" in text else 2e-9)
        return
    result = project.attempt(project.build / "tests/run-fis", path, "copy.fis")
    refusal = re.search(r"line (\d+): .*?['\"]([\w=]+)['\"] is not supported", result.stderr)
    assert result.returncode == 1 and refusal, result.stderr
    assert refusal[2] in text.splitlines()[int(refusal[1]) - 1]


def test_octaves_own_example(project):
    """The tips are those that the tests of Octave's fuzzy-logic-toolkit expect, in evalfis.m."""
    path = EXAMPLES / "original/takagi-sugeno/octave/sugeno_tip_calculator.fis"
    printed = project.run(project.build / "tests/run-fis", path, "copy.fis", *"5 5 4 6 7 4".split())
    assert list(map(float, printed.split())) == pytest.approx(
        [10.868, 13.681, 19.138, 10.604, 14.208, 19.452, 10.471, 14.358, 19.353], abs=1e-3)


EVERY_SHAPE = """\
MF1='a':'trimf',[0 1 4]
MF2='b':'trapmf',[1 2 3 6]
MF3='c':'gaussmf',[0.8 4]
MF4='d':'gauss2mf',[0.5 5 1 5.5]
MF5='e':'gbellmf',[1 2.5 6]
MF6='f':'sigmf',[-3 1.5]
MF7='g':'dsigmf',[4 3 2 7]
MF8='h':'psigmf',[3 7 -4 9]
MF9='i':'smf',[7 9.5]
MF10='j':'zmf',[0.5 3]
MF11='k':'pimf',[4 6 7 10]
"""


@pytest.mark.parametrize("implication, aggregation, defuzzifier, tolerance", [
    ("min", "max", "centroid", 2e-9),
    ("prod", "max", "centroid", 2e-9),
    ("min", "probor", "centroid", 1e-7),  # fuzzylite drops rules that are weaker than 1e-6
    ("einstein_product", "max", "centroid", 2e-9),
    ("einstein_product", "einstein_sum", "centroid", 1e-7),
    ("prod", "probor", "bisector", 2 / SAMPLES),
])
def test_every_shape(project, implication, aggregation, defuzzifier, tolerance):
    variables = "".join(f"[{section}]\nName='{section}'\nRange=[0 10]\nNumMFs=11\n{EVERY_SHAPE}"
                        for section in ("Input1", "Input2", "Output1"))
    rules = "".join(f"{i + 1} {(3 * i % 11 + 1) * (-1, 1, 0)[i % 3]}, {(5 * i + 2) % 11 + 1} "
                    f"({1 - i / 16}) : {1 + i % 2}\n" for i in range(11))
    path = project.write("shapes.fis", f"""[System]
Name='shapes'
Type='mamdani'
AndMethod='prod'
OrMethod='probor'
ImpMethod='{implication}'
AggMethod='{aggregation}'
DefuzzMethod='{defuzzifier}'
{variables}[Rules]
{rules}""")
    assert_agrees(project, path, tolerance)
