"""`fuzzydde evaluate` and the surface plot, on a system whose output is 2 rain + 3 heat."""

import csv
import io
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import openpyxl
import pytest
from known import GROWTH_FIS
from numpy.testing import assert_allclose

import fuzzydde as fd
from fuzzydde.command import main
from fuzzydde.plotting import rule_surface


@pytest.fixture(autouse=True)
def risk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    rules = fd.RuleSystem("risk", "sugeno")
    rules.add_input("rain", 0, 10, {"some": ("rampmf", [0, 10])})
    rules.add_input("heat", -5, 5, {})
    rules.add_output("risk", 0, 0, {"plane": ("linear", [2, 3, 0])})
    rules.add_rule("if rain is some then risk is plane")
    rules.save("risk.fis")
    Path("growth.fis").write_text(GROWTH_FIS)
    yield rules
    plt.close("all")


@pytest.fixture
def run(capsys):
    def run(table, options="", system="risk.fis", status=0):
        Path("sites.csv").write_text(table, encoding="utf-8")
        given = main(["evaluate", system, "--data", "sites.csv", *options.split()])
        out, err = capsys.readouterr()
        assert given == status, err
        return err if status else list(csv.reader(io.StringIO(out)))
    return run


def test_the_table_comes_back_with_its_outputs(run):
    table = "Survey\nsite;code;Heat (°C);x;rain\n=A1;007;-1,5;-2,5;4\nRio;12;2;;1\n"
    assert run(table, "--strengths") == [
        ["site", "code", "Heat (°C)", "x", "rain", "risk", "rule 1"],
        ["'=A1", "007", "-1.5", "-2.5", "4", "3.5", "0.4"], ["Rio", "12", "2", "", "1", "8", "0.1"]]
    run(table, "--where site=Rio -o out.xlsx")
    assert list(openpyxl.load_workbook("out.xlsx").active.values)[1] == ("Rio", 12, 2, None, 1, 8)


def test_columns_without_the_inputs_names(run):
    assert "--column rain=a" in run("a,b\n1,2\n", status=1)
    assert run("a,b\n1,2\n", "--column rain=b --column heat=1")[1] == ["1", "2", "7"]
    assert run("1,2\n") == [["rain", "heat", "risk"], ["1", "2", "8"]]
    assert run("size\n1\n2\n", system="growth.fis")[1:] == [["1", "2.5"], ["2", "5"]]
    assert "--separator" in run("size\n1,5\n2,5\n", system="growth.fis", status=1)


@pytest.mark.parametrize("row, message, option, answer", [
    (",1", "'rain' has no value; --skip-missing", "--skip-missing", ""),
    ("11,1", "outside its range [0, 10]; --out-of-range", "--out-of-range clamp", "23"),
    ("0,1", "--no-rule", "--no-rule -1", "-1"),
    ("0,1", "no rule fires", "--no-rule empty", ""),
])
def test_a_row_without_an_answer(run, row, message, option, answer):
    table = f"rain,heat\n1,1\n{row}\n2,2\n"
    error = run(table, status=1)
    assert "sites.csv: line 3: " in error and message in error
    assert [cells[2] for cells in run(table, option)] == ["risk", "5", answer, "10"]


def test_the_command_draws_without_a_table():
    assert main(["evaluate", "risk.fis", "--plot", "risk.svg"]) == 0
    assert ">heat<" in Path("risk.svg").read_text(encoding="utf-8")
    assert main(["evaluate", "risk.fis"]) == 2


def test_a_surface_and_its_sections(risk):
    ax = rule_surface(risk, points=5)
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_zlabel()) == ("rain", "heat", "risk")
    flat = rule_surface(risk, inputs=["heat", "rain"], points=3, ax=plt.subplots()[1])
    assert_allclose(flat.collections[0].get_array().filled(np.nan).ravel(),
                    [np.nan] * 3 + [-5, 10, 25, 5, 20, 35])
    line = rule_surface(risk, at={"rain": 1})
    heat, values = line.lines[0].get_data()
    assert_allclose(values, 2 + 3 * heat, atol=1e-14)
    assert (line.get_title(), line.get_ylabel()) == ("rain = 1", "risk")
    with pytest.raises(fd.UnknownNameError, match="did you mean 'rain'"):
        rule_surface(risk, at={"rian": 1})
    with pytest.raises(fd.DomainError, match="anywhere"):
        rule_surface(risk, at={"rain": 0})
