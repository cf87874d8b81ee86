"""The command's peaks, critical values, influence, saved models and progress."""

import math
import os
import pty
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
from numpy.testing import assert_allclose
from test_command import PROGRAM, column, folder, run, svg_texts, write  # noqa: F401

import fuzzydde as fd


def test_peaks(run):  # noqa: F811
    write("x' = exp(-k * t) - k * x; x(0) = 0; k = 0.5")  # t exp(-kt), whose peak is at 1/k
    result = run("solve m.model --to 9 --peaks x")
    assert_allclose(column(result, "peak") + column(result, "time"), [2 / math.e, 2], rtol=1e-5)
    row = run("solve m.model --to 9 --peaks x --origin 2024-01-01 --set",
              "k=triangular(0.4, 0.5, 0.8)").rows[0]
    assert_allclose([float(row[name]) for name in ("peak_high_0", "time_low_0")],
                    [2.5 / math.e, 1.25], rtol=1e-5)
    assert row["date_high_0"].startswith("2024-01-03")
    run("solve m.model --to 9 --peaks x --events", status=2)


def test_critical_values(run):  # noqa: F811
    write("u' = u * (1 - u(t - tau)); u(0) = 0.9; tau = 1")
    result = run("stability m.model --critical tau=0.1:3")
    assert_allclose(column(result, "value") + column(result, "frequency"), [math.pi / 2, 1])
    assert result.rows[0]["crossing"] == "destabilises"
    assert "does not change" in run("stability m.model --critical tau=0.1:1").err
    run("stability m.model --critical tau=1:", status=2)


def test_influence(run):  # noqa: F811
    write("x' = a; x(0) = interval(0, 1); a = triangular(1, 2, 3)")
    result = run("solve m.model --times 0,1,2 --influence x --plot i.svg")
    assert_allclose(column(result, "a"), [0, 2 / 3, 4 / 5], atol=1e-6)
    assert "x(0)" in svg_texts("i.svg")
    run("solve m.model --to 1 --influence x --joint j0", status=2)


def test_a_fit_to_dates_is_saved_and_solved(run):  # noqa: F811
    write("x' = a # a day\nx(0) = 0; a = 1")
    write("date,x\n2024-01-02,3.1\n2024-01-03,5.8\n2024-01-04,9.1\n", "d.csv")
    fit = "fit m.model --data d.csv --origin 2024-01-01 --free a"
    run(f"{fit} --save a.model --save-fuzzy b.model")
    assert "# a day" in Path("a.model").read_text()
    assert_allclose(column(run("solve a.model --times 2024-01-11"), "x"), [30], rtol=1e-6)
    half = 4.302653 * math.sqrt(0.06 / 2 / 14)  # Student's, with 2 degrees of freedom
    assert_allclose(fd.load("b.model").fuzzy_inputs["a"].support, [3 - half, 3 + half], rtol=1e-5)
    run("cover m.model --data d.csv --origin 2024-01-01 --free a --save c.model")
    assert fd.load("c.model").fuzzy_inputs["a"].support == pytest.approx((2.9, 3.1), rel=1e-4)
    run(f"{fit} --save m.model", status=2)
    run(f"{fit},b --save none.model", status=2)
    assert not Path("none.model").exists()


def test_another_origin_keeps_the_saved_unit(run):  # noqa: F811
    write("x' = 1; x(0) = 0\n# fuzzydde calendar: 0 is 2024-01-01, in weeks")
    assert_allclose(column(run("solve m.model --origin 2025-01-01 --times 2025-01-15"), "x"), [2])


def test_pieces_survive_set_and_ignore_noise(run):  # noqa: F811
    write("for i in 1..1: x{i}' = a; x1(0) = 0; a = 1; for i in 1..1: noise W: x{i} = 1")
    run("solve m.model --times 1 --paths 2 --save a.model --set",
        "a=pieces(1; 0, 0, 4; 0.5, 1, 2; 1, 1, 1)")
    assert_allclose(column(run("solve a.model --times 1 --ignore-noise"), "x1_high_0.5"), [2])


def test_progress_shows_only_on_a_terminal(run):  # noqa: F811
    line = "solve brazil.model --times 31"
    plain = run(line)
    assert plain.err == ""
    screen, terminal = pty.openpty()
    process = subprocess.Popen([*PROGRAM, *line.split()], stdout=subprocess.PIPE, stderr=terminal,
                               env={**os.environ, "TERM": "xterm"})
    os.close(terminal)
    shown = b""
    with suppress(OSError):  # which is how a terminal ends
        while more := os.read(screen, 4096):
            shown += more
    os.close(screen)
    assert process.communicate()[0].decode() == plain.out
    assert b"100%" in shown and not shown.split(b"100%")[-1].strip() and b"\n" not in shown
