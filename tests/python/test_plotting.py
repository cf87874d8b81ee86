"""What plots draw, read back from Matplotlib's artists."""

import io
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

import fuzzydde as fd
from fuzzydde import plotting

TIMES = np.linspace(0, 2, 9)
DECAY = fd.Model("x' = -x; x(0) = triangular(1, 2, 6); _y' = 0; _y(0) = 3")
LOGISTIC = fd.Model("x[n+1] = r * x * (1 - x); x[0] = 0.2; r = 2.5")


@pytest.fixture
def ax():
    plt.switch_backend("agg")
    yield plt.subplots()[1]
    plt.close("all")


def legend(ax):
    return [text.get_text().strip("\u200b") for text in ax.get_legend().get_texts()]


def test_bands_curve_and_data(ax):
    ax.set_xlabel("mine")
    drawn = DECAY.solve(TIMES).plot("x", ax=ax, alphas=[0, 0.5], data=([0, 1], [2, 1]), shift=10)
    assert drawn is ax and len(plt.get_fignums()) == 1
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("mine", "x")
    curve, data = ax.lines
    assert_allclose(curve.get_xydata().T, [TIMES + 10, 3 * np.exp(-TIMES)], 1e-5)
    assert data.get_xydata().tolist() == [[10, 2], [11, 1]]
    for band, ends in zip(ax.collections, [(1, 6), (1.5, 4)], strict=True):
        times, values = band.get_paths()[0].vertices.T
        assert set((values * np.exp(times - 10)).round(4)) == set(ends)


def test_all_quantities_on_a_new_figure(ax):
    new = DECAY.solve(TIMES).plot()
    assert new is not ax and set(legend(new)) == {"x, centroid", "x, α-cuts", "_y"}
    assert set(legend(DECAY.solve(TIMES).plot(method=None))) == {"x, α-cuts", "_y"}


def test_curves_of_an_ensemble(ax):
    plotting.curves([0, 1], {"a": [[1, 2], [3, 4]]}, ax=ax)
    assert [list(line.get_ydata()) for line in ax.lines[1:]] == [[1, 2], [3, 4]]


def test_membership_keeps_corners_and_jumps(ax):
    fd.trapezoidal(1, 1, 2.345, 4).plot(ax=ax)
    points, grades = ax.lines[0].get_data()
    assert_allclose(np.interp([1 - 1e-9, 1, 2.345, 3.1725, 4], points, grades), [0, 1, 1, 0.5, 0])


def test_lone_points_are_marked(ax):
    fd.Set.discrete([1, 2, 5], [0.001, 1, 0.5]).plot(ax=ax)
    assert ax.lines[1].get_xydata().tolist() == [[1, 0.001], [2, 1], [5, 0.5]]


def test_type2_number(ax):
    plotting.membership(fd.Type2Number(fd.triangular(0, 2, 4), fd.triangular(1, 2, 3), 0.8), ax=ax)
    assert_allclose([np.interp(1.5, *line.get_data()) for line in ax.lines], [0.75, 0.4])


def test_rule_variable_with_dollars_in_its_names(ax):
    rules = fd.RuleSystem(inference="sugeno")
    rules.add_input("price", 0, 10, {r"$\low$": ("trimf", [0, 0, 7]), "$$": ("gaussmf", [2, 8])})
    rules.add_output("tip", 0, 10, {"small": ("constant", [3])})
    plotting.rule_variable(rules, "price", ax=ax)
    points, grades = ax.lines[0].get_data()
    assert_allclose(grades, np.maximum(0, 1 - points / 7), atol=1e-12)
    with plt.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture := io.StringIO(), format="svg")
    assert r">$\low$<" in picture.getvalue() and ">$$<" in picture.getvalue()
    assert plotting.rule_variable(rules, "tip").lines[1].get_xydata().tolist() == [[3, 1]]


def test_phase_plane(ax):
    circle = fd.Model("x' = -y; y' = x; x(0) = 1; y(0) = 0")
    plotting.phase_plane(circle, TIMES, "y", ax=ax, params={"x": [1, 2]})
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("y", "x")
    assert_allclose(ax.lines[2].get_data(), [2 * np.sin(TIMES), 2 * np.cos(TIMES)], atol=1e-6)


def test_phase_bands(ax):
    model = fd.Model("x' = 1; y' = 0; x(0) = interval(0, 1); y(0) = triangular(4, 5, 6)")
    plotting.phase_bands(model.solve(TIMES), ax=ax, alphas=[0.5])
    corners = ax.patches[0].get_path().vertices.reshape(TIMES.size, 5, 2)
    assert_allclose(corners[-1, :4], [[2, 4.5], [3, 4.5], [3, 5.5], [2, 5.5]])


def test_cobweb(ax):
    curve, _, web = plotting.cobweb(LOGISTIC, 2, ax=ax).lines
    points, images = curve.get_data()
    assert_allclose(images, 2.5 * points * (1 - points))
    assert_allclose(web.get_data(), [[0.2, 0.2, 0.4, 0.4, 0.6], [0.2, 0.4, 0.4, 0.6, 0.6]])


def test_bifurcation(ax):
    rates, values = plotting.bifurcation(LOGISTIC, "r", [2, 2.5], ax=ax, kept=2).lines[0].get_data()
    assert list(rates) == [2, 2, 2.5, 2.5]
    assert_allclose(values, 1 - 1 / rates)


def test_roots_and_multipliers(ax):
    model = fd.Model("x' = -a * x - y; y' = x - a * y; x(0) = 1; y(0) = 1; a = triangular(1, 2, 4)")
    model.stability().plot(ax=ax)
    assert_allclose(sorted(ax.lines[0].get_xydata().tolist(), key=sum), [[-2, -1], [-2, 1]])
    span = ax.patches[0].get_window_extent().transformed(ax.transData.inverted())
    assert_allclose([span.x0, span.x1], [-4, -1], 1e-5)
    marks, circle = LOGISTIC.equilibrium([0.6]).plot().lines
    assert_allclose(marks.get_xydata(), [[-0.5, 0]])
    assert_allclose(np.hypot(*circle.get_data()), 1)


@pytest.mark.parametrize("draw", [
    lambda: DECAY.solve(TIMES).plot("z"),
    lambda: DECAY.solve(TIMES).plot(ax=plt),
    lambda: DECAY.solve(TIMES).plot(data=([0], [1])),
    lambda: DECAY.solve(TIMES).plot("x", data=([0, 1], [1])),
    lambda: DECAY.solve(TIMES).plot("x", data=([0], {"X": [1]})),
    lambda: plotting.curves([0, 1], {"a": [1]}),
    lambda: plotting.membership(3),
    lambda: plotting.roots(DECAY),
    lambda: plotting.phase_plane(LOGISTIC, [0, 1]),
    lambda: plotting.cobweb(DECAY),
    lambda: plotting.cobweb(LOGISTIC, span=(1, 0)),
])
def test_mistakes(ax, draw):
    with pytest.raises(fd.Error):
        draw()


def test_matplotlib_is_optional():
    script = ("import sys; sys.modules['matplotlib'] = None; import fuzzydde as fd\n"
              "try: fd.triangular(0, 1, 2).plot()\n"
              "except fd.Error as error: print(error)")
    assert "need Matplotlib" in subprocess.check_output([sys.executable, "-c", script], text=True)


def test_a_pole_leaves_the_roots_unshaded():
    ax = fd.Model("x' = 1 - a*x; x(0) = 1; a = triangular(-1, 3, 4)").stability().plot()
    assert not ax.patches and ax.lines[0].get_xdata().tolist() == [-3]
