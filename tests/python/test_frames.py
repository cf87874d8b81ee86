"""Results as DataFrames and in a notebook, and their plots."""

import pickle
import sys
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import fuzzydde as fd

LINE = fd.Model("x' = a; x(0) = 0; a = triangular(1, 2, 4)").with_calendar("2024-02-28")
NOISY = fd.Model("x' = 1; noise x = 1; x(0) = 0; y = 2 * x").with_calendar("2024-02-28")


def cells(result):
    page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
    return [[cell.text for cell in row] for row in page.iter("tr")]


def axes():
    return FigureCanvasAgg(Figure((4, 3))).figure.add_subplot()


def test_solution():
    solution = LINE.solve([1, 2], alphas=[0, 0.5, 1])
    frame = solution.to_dataframe()
    assert list(frame) == ["date", "t", "alpha", "x_low", "x_high"]
    assert list(frame.date.dt.day) == [29] * 3 + [1] * 3
    assert_allclose(frame.x_low, frame.t * (1 + frame.alpha))
    assert_allclose(frame.x_high, frame.t * (4 - 2 * frame.alpha))
    assert cells(solution)[2] == ["2024-03-01", "2", "2", "4.666667", "8"]
    assert len(cells(LINE.solve(np.arange(1000)))) == 22
    assert list(solution.influence("x").to_dataframe().a) == [1, 1]
    old = LINE.with_calendar("1348-06-01").solve([1]).to_dataframe()
    assert old.date[0].year == 1348 and old.t[0] == 1


def test_statistics_are_still_three_arrays():
    result = pickle.loads(pickle.dumps(NOISY.statistics([1, 2], 50, [0.1, 0.9], outputs="y")))
    mean, variance, quantiles = result
    frame = result.to_dataframe()
    assert_array_equal(frame[["y_mean", "x_variance", "y_quantile_0.9"]].T,
                       [mean[:, 1], variance[:, 0], quantiles[1, :, 1]])
    ax = result.plot("y", ax=axes(), label="wet")
    assert ax.get_legend_handles_labels()[1] == ["wet, mean", "wet, quantiles 0.1, 0.9"]
    assert_array_equal(ax.lines[0].get_ydata(), mean[:, 1])
    with pytest.raises(fd.UnsupportedError):
        fd.Statistics(*result).to_dataframe()


def test_other_results():
    data = fd.read_data(pd.DataFrame({"t": [1, 2, 3], "x": [3.1, 5.8, 9.1]}), LINE)
    assert list(data.to_dataframe().x) == [3.1, 5.8, 9.1]
    fit = LINE.fit(data, free="a")
    assert fit.to_dataframe().set_index("name").value["a"] == pytest.approx(3)
    assert cells(fit)[1][:2] == ["a", "3"]
    line = fd.Regression.linear([0, 1, 2], [1, 3, 5]).to_dataframe()
    assert line.set_index("name").value["slope"] == pytest.approx(2)
    assert list(fd.triangular(0, 10, 20).to_dataframe().low) == pytest.approx(range(11))
    both = fd.Type2Number(fd.triangular(0, 2, 4), fd.triangular(1, 2, 3))
    row = LINE.solve_type2([1], {"a": both}).to_dataframe().iloc[0]
    assert (row.x_upper_high, row.x_lower_high) == pytest.approx((4, 3))


def test_equilibria_say_their_verdict():
    model = fd.Model("x' = r * x * (1 - x); x(0) = 0.9; r = triangular(-1, 3, 4)")
    assert repr(model.equilibrium([0])) == "<Equilibrium at x = 0: unstable>"
    assert repr(model.equilibrium()) == "<Equilibrium at x = 1: stable>"
    assert model.equilibrium().to_dataframe().x[0] == pytest.approx(1)
    result = model.stability([0])
    assert ": unstable with possibility 1 and necessity 0.75" in repr(result)
    assert result.to_dataframe().set_index("verdict").possibility["stable"] == pytest.approx(0.25)


def test_users_text_is_escaped():
    model = fd.Model("y = t * interval(0, 1 < 2) # <b>&")
    assert ElementTree.fromstring(model._repr_html_()).text == model.text
    assert cells(model.solve([1]).influence("y"))[0] == ["t", "interval(0, 1 < 2)"]


def test_pandas_is_optional(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    solution = LINE.solve([1])
    assert cells(solution)[0][0] == "date"
    with pytest.raises(fd.DependencyError, match="pandas"):
        solution.to_dataframe()


def colour_at(ax, x, y):
    ax.figure.canvas.draw()
    column, row = ax.transData.transform((x, y))
    return np.asarray(ax.figure.canvas.buffer_rgba())[-int(row), int(column), :3].astype(int)


def test_one_time_has_a_band_whose_shades_the_scale_gives():
    solution = fd.Model(LINE.text).solve([1])
    ax = solution.plot(ax=axes(), method=None, alphas=[0, 0.5], colorbar=True, label="dry")
    assert ax.get_legend_handles_labels()[1] == ["dry, α-cuts"]
    ax.get_legend().remove()
    outer, inner = colour_at(ax, 1, 3.5), colour_at(ax, 1, 2.5)
    assert inner.sum() < outer.sum() < 3 * 250
    scale = ax.figure.axes[1]
    assert_allclose([colour_at(scale, 0.5, 0), colour_at(scale, 0.5, 1)], [outer, inner], atol=3)


def test_influence_plot():
    ax = LINE.solve([1, 2]).influence("x").plot(ax=axes())
    assert (ax.get_xlabel(), ax.get_legend_handles_labels()[1]) == ("date", ["a"])
    assert list(ax.lines[0].get_ydata()) == [1, 1]
