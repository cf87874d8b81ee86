"""Fitting, stability, orbits and recurrences."""

import math

import numpy as np
import pytest
from known import BRAZIL, CENSUS, LOGISTIC_MAP, YEARS
from pytest import approx

import fuzzydde as fd

LINE = "x' = v; x(0) = 0; v = 1"


def test_the_logistic_fit_of_the_census():
    model = fd.Model("P' = r * P * (1 - P / K); P(0) = 146917459; r = 0.05; K = 2.5e8")
    fit = model.fit(YEARS, {"P": CENSUS}, free=["r", "K"])
    assert fit.params == approx({"r": 0.0617275, "K": 218039903}) and type(fit.params) is dict
    assert fit.mean_relative_error == approx(0.0035484, 1e-4)
    assert fit.residuals["P"] == approx(CENSUS - fit.model.simulate(YEARS)[:, 0], abs=5)
    assert repr(fit).startswith("<Fit: r = 0.06172")


def test_a_fit_agrees_with_linear_least_squares():
    times, values = np.arange(5.0), np.array([1, 2.9, 5.2, 7.1, 8.8])
    slope_and_height, covariance = np.polyfit(times, values, 1, cov=True)
    fit = fd.Model(LINE).fit(times, {"x": values}, ["v", "x(0)"], restarts=0)
    assert list(fit.params.values()) == approx(slope_and_height)
    assert fit.covariance == approx(covariance, 1e-4) and fit.degrees_of_freedom == 3
    assert fit.standard_errors["v"] == approx(math.sqrt(covariance[0, 0]), 1e-4)
    assert fit.correlation[0, 1] == approx(-2 / math.sqrt(6), 1e-4)
    assert fit.quality["x"].r_squared == approx(np.corrcoef(times, values)[0, 1] ** 2)


def test_gaps_weights_and_bounds():
    model = fd.Model(LINE)
    for gappy in [2, None, 6], [2, np.nan, 6], np.ma.masked_equal([2, 99, 6], 99):
        assert model.fit([1, 2, 3], {"x": gappy}, "v").params == approx({"v": 2})
    for weights in [3, 1], {"x": [3, 1]}:
        assert model.fit([1, 1], {"x": [1, 5]}, "v", weights=weights).params == approx({"v": 2})
    bounded = model.fit([1, 2], {"x": [2, 4]}, "v", bounds={"v": (None, 1.5)})
    assert (bounded.params, bounded.standing) == ({"v": 1.5}, {"v": "at_high"})
    loose = fd.Model("x' = a * b; x(0) = 0; a = 1; b = 1").fit(
        [1, 2, 3], {"x": [2, 4, 6]}, ["a", "b"], accept_undetermined=True)
    assert loose.standing["a"] == "undetermined"


def test_scoring_and_covering():
    score = fd.Model(BRAZIL).fit(YEARS, {"P": CENSUS})
    assert score.params == {} and score.mean_relative_error == approx(0.0068311, 1e-4)
    cover = fd.Model(LINE).cover([1, 2], {"x": [2, 6]}, "v", peak=2.25, bounds=(0, 10))
    assert cover.support == approx((2, 3), 1e-5) and cover.core == (2.25, 2.25)


def test_regressions():
    line = fd.Regression.linear([0, 1, 2], [0, 2, 1])
    assert (line.slope, line.intercept, line.r_squared) == approx((0.5, 0.5, 0.25))
    assert (line.slope_error, line.intercept_error) == approx((math.sqrt(0.75), math.sqrt(1.25)))
    assert fd.Regression.logit([0, 1], [1, 2], 3).rate == approx(math.log(4))
    law = fd.Regression.per_capita(YEARS, CENSUS, [0.01, 1])
    assert (law.exponent, law.capacity) == approx((0.01, 225807677))
    assert law.scan == approx([0.96577, 0.96340], 1e-5)


def test_a_list_that_the_budget_cut_short_is_refused_even_as_a_best_effort():
    with pytest.raises(fd.Error, match="budget"):
        fd.Model("x' = sin(x); x(0) = 1").equilibria([0.5], [100], budget=5, best_effort=True)


def test_the_stability_of_brazil():
    found = fd.Model(BRAZIL).stability(near=[2e8])
    assert found.equilibrium == approx([227957958]) and found.roots.dtype == complex
    assert found.roots[:2] == approx([-0.04224768940, -4.768481140])
    assert (found.possibility, found.necessity, found.existence) == (1, 1, 1) and found.converged
    assert found.dominant.support == approx((-0.05912957803, -0.04055259027), 1e-5)
    assert found.numbers["P"].support == approx((227957958, 227957958))
    core = found.core
    assert core.real_roots() == approx(found.roots[:2].real) and len(core.dominant_roots(3)) == 3
    assert core.critical_values("tau", 1, 50) == [
        (approx(38.785094), approx(0.0405), "destabilises")]
    assert core.oscillation_values("tau", 1, 50) == approx([9.083443])
    assert [(delay, matrix.item()) for delay, matrix in core.matrices] == [
        (0, approx(0)), (1, approx(-0.0405))]


@pytest.mark.parametrize("near", [0.9, [0.9], {"u": 0.9}, None])
def test_stability_that_is_only_possible(near):
    model = fd.Model("u' = u * (1 - u(t - tau)); u(0) = 0.9; tau = triangular(1, 1.4, 2)")
    found = model.stability(near)
    assert (found.possibility, found.necessity) == approx((1, 0.284661), 1e-5)
    assert found.possibilities["unstable"] == approx(1 - 0.284661, 1e-5)


def test_equilibria():
    model = fd.Model("x' = y; y' = x - x^3 - y; x(0) = 1; y(0) = 0")
    found = model.equilibria([-2, -1], {"y": 1, "x": 2})
    assert np.array([each.point for each in found]) == approx(np.array([[-1, 0], [0, 0], [1, 0]]))
    assert [(each.verdict, each.portrait) for each in found[:2]] == [
        ("stable", "focus"), ("unstable", "saddle")]
    assert found[0].trace_test() == (approx(-1), approx(2), True)
    assert repr(found[2]).startswith("<Equilibrium at x = 1, y = ")


def test_more_equilibria_than_there_is_room_for_at_first():
    found = fd.Model("x' = sin(pi * x); x(0) = 0").equilibria(0.5, 300.5)
    assert [each.point[0] for each in found] == approx(range(1, 301))


def test_orbits():
    model = fd.Model(LOGISTIC_MAP)
    cycle = (4.2 + np.array([-1, 1]) * math.sqrt(0.2 * 4.2)) / 6.4
    assert np.sort(model.equilibrium(period=2).point[:, 0]) == approx(cycle)
    assert np.sort(model.bifurcation("r", [2, 3.2], kept=2)[:, :, 0]) == approx(
        np.array([[0.5, 0.5], cycle]))
    assert model.cobweb(1) == approx(np.array([[0.2, 0.2], [0.2, 0.512], [0.512, 0.512]]))
    assert model.map_curve([0.5, 1], 2) == approx([0.512, 0])
    assert model.lyapunov(params={"r": 4}) == approx([math.log(2)], 1e-2)
    assert model.lyapunov_sweep("r", [2.5]) == approx([math.log(0.5)])


def test_a_closed_form():
    homogeneous = fd.Recurrence.from_coefficients([1, 1, -2], [2, 0])
    text = "y[n+2] = 3 - y[n+1] + 2*y[n]; y[0] = 2; y[1] = 0"
    for recurrence in homogeneous.with_forcing(3), fd.Recurrence.from_model(text):
        form = recurrence.closed_form("y")
        assert str(form) == "(-2)^n + n + 1" and form.origin == 0
        assert form(3) == approx(-4) and form(range(3)) == approx([2, 0, 7])
        assert form.terms[0] == ("geometric", approx(1), 0, -2, 0)
    assert homogeneous.closed_form()(2) == approx(4)
    assert homogeneous.polynomial.tolist() == [1, 1, -2]
    assert fd.Recurrence.from_coefficients([1, -4, 4]).roots == approx([2, 2])


def test_a_leslie_matrix():
    leslie = fd.Recurrence.from_leslie([1, 4], [0.5], [1, 0])
    assert leslie.matrix.tolist() == [[1, 4], [0.5, 0]] and leslie.roots == approx([2, -1])
    assert leslie.growth_rate == approx(2) and leslie.kojima_bound >= 2
    assert leslie.stable_distribution == approx([0.8, 0.2])
    transposed = fd.Recurrence.from_matrix(leslie.matrix.T)
    assert transposed.matrix_power(2).tolist() == [[3, 0.5], [4, 2]]


def test_stability_within_a_fuzzy_total():
    found = fd.Model("S' = -f; I' = f; f = b*S*I/N - 0.1*I; S(0) = N - I(0); I(0) = 800;"
                     "N = triangular(900, 1000, 1200); b = triangular(0.05, 0.25, 0.4)"
                     ).stability(nonnegative=True, alphas=3)
    assert (found.core.conserved_count, found.core.verdict_within) == (1, "stable")
    assert (found.possibility, found.possibility_within) == (0, 1)
    assert found.necessity_within == approx(0.75) and "within" in repr(found)
    assert found.numbers["I"].support == approx((0, 900))


def test_a_pole_leaves_grades_but_no_numbers():
    found = fd.Model("x' = 1 - a*x; x(0) = 1; a = triangular(-1, 3, 4)").stability()
    assert found.necessity == approx(0.75)
    with pytest.raises(fd.SolverError, match="without bound"):
        found.numbers
    assert found.core.critical_values("a", 1, 4, nonnegative=True) == []


def test_exponents_of_differential_equations():
    model = fd.Model("x' = -r*x(t - 1); x(0) = 1; r = 1")
    assert model.lyapunov() == approx([-0.3181315052], 1e-4)
    assert model.lyapunov(steps=500) == approx([-0.3181315052], 1e-2)
    late = fd.Model("x' = if(t < s, -1, -0.1)*x; x(0) = 1; s = 500")
    with pytest.raises(fd.NotConvergedError, match="has not settled"):
        late.lyapunov(steps=1000)
    with pytest.warns(RuntimeWarning, match="1 of 2 values, first for s = 500"):
        assert late.lyapunov_sweep("s", [50, 500], steps=1000)[0] == approx(-0.1)
