"""Forecasts from fits, against textbook bands and the edges of regions as SciPy finds them."""

import pickle

import matplotlib.figure
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import fuzzydde as fd

# IBGE's censuses of Brazil, in millions and in years from 1991.
YEARS = np.array([0, 9, 19, 31])
CENSUS = np.array([146.917459, 169.590693, 190.755799, 203.080756])
# British Medical Journal (4 March 1978): boys in bed with influenza.
DAYS = np.arange(1, 15)
IN_BED = np.array([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4])
SEIR = """S' = -b*S*I/763; E' = b*S*I/763 - s*E; I' = s*E - g*I
          S(0) = 762; E(0) = 0; I(0) = 1; b = 2; s = 1; g = 0.3"""
TIMES = np.linspace(0, 5, 9)
NOISY_LINE = 1 + 2 * TIMES + np.random.default_rng(2).normal(0, 0.4, 9)
LINE = fd.Model("x' = b; x(0) = a; a = 0; b = 1; y = c*x; c = triangular(-1, 1, 2); d = a + b")


def textbook_band(times, confidence):
    best, covariance = np.polyfit(TIMES, NOISY_LINE, 1, cov=True)
    rows = np.vander(times, 2)
    errors = np.sqrt(np.einsum("ij,jk,ik->i", rows, covariance, rows))
    return rows @ best + np.outer([-1, 1], errors) * stats.t.ppf((1 + confidence) / 2, 7)


def edge_of(misfit, best, covariance, limit, count):
    """Points round the edge of a region of two estimates, by bisection along rays."""
    angles = np.linspace(0, 2 * np.pi, count)
    rays = np.linalg.cholesky(covariance) @ [np.cos(angles), np.sin(angles)]
    lengths = np.zeros(count)
    for step in 4 / 2**np.arange(40):
        lengths += step * (misfit((best[:, None] + (lengths + step) * rays)[..., None]) < limit)
    return (best[:, None] + lengths * rays)[..., None]


@pytest.mark.parametrize("alpha", [0, 0.3, 0.37, 1])
def test_a_line_has_the_textbook_band(alpha):
    solution = LINE.fit(TIMES, {"x": NOISY_LINE}, ["a", "b"]).solve([0, 2.5, 12], 0.9)
    assert solution.converged and solution.error < 1e-6
    assert_allclose(solution.cut("x", alpha), textbook_band([0, 2.5, 12], 0.9 * (1 - alpha)), 1e-6)
    assert_allclose(solution.at("d", 0).cut(0), textbook_band([1], 0.9)[:, 0], 1e-6)


def test_fuzzy_inputs_stay_and_other_values_can_change():
    fit = LINE.fit(TIMES, {"x": NOISY_LINE}, ["a", "b"])
    (low,), (high,) = textbook_band([8], 0.95)
    solution = pickle.loads(pickle.dumps(fit.solve([8])))
    assert_allclose(solution.at("y", 8).cut(0), (-high, 2 * high), 1e-6)
    assert list(solution.inputs_at("y", 8)[0]) == ["a", "b", "c"]
    assert_allclose(fit.solve([8], params={"c": 3}).at("y", 8).cut(0), (3 * low, 3 * high), 1e-6)
    with pytest.raises(fd.ArgumentError, match="a is estimated"):
        fit.solve([8], params={"a": 3})


def test_a_callback_has_the_same_band():
    model = fd.Model(rhs=lambda t, x, p: [p[0] + 0 * x[0]], states={"x": 0}, params={"b": 1},
                     vectorized=True)
    solution = model.fit(TIMES, {"x": NOISY_LINE}, ["x", "b"]).solve([7], alphas=[0, 1])
    assert_allclose(solution.cut("x", 0), textbook_band([7], 0.95), 1e-6)


def test_the_census_has_a_curved_region():
    def curve(rate, capacity, times):
        return capacity / (1 + (capacity / CENSUS[0] - 1) * np.exp(-rate * times))

    def misfit(values):
        return np.sum((curve(*values, YEARS) - CENSUS)**2, axis=-1)

    model = fd.Model(f"P' = r*P*(1 - P/K); P(0) = {CENSUS[0]}; r = 0.5; K = 300")
    best, covariance = optimize.curve_fit(lambda t, *p: curve(*p, t), YEARS, CENSUS, [0.06, 220])
    limit = misfit(best) * (1 + stats.t.ppf(0.9, 2)**2 / 2)
    times = np.arange(0, 100, 7)
    curves = curve(*edge_of(misfit, best, covariance, limit, 3000), times)
    solution = model.fit(YEARS, {"P": CENSUS}, ["r", "K"]).solve(times, 0.8)
    assert_allclose(solution.cut("P", 0), [curves.min(0), curves.max(0)], 1e-6)


def test_extremes_inside_the_region_and_on_its_far_side_are_found():
    """The wave's phase is known to several turns at the last times."""
    model = fd.Model("x' = b; x(0) = a; a = 0; b = 1; wave = sin(x)")
    times = np.linspace(0, 60, 25)
    low, high = textbook_band(times, 0.95)
    waves = np.sin(np.linspace(low, high, 20001))
    solution = model.fit(TIMES, {"x": NOISY_LINE}, ["a", "b"]).solve(times, outputs=["wave"])
    assert_allclose(solution.cut("wave", 0), [waves.min(0), waves.max(0)], atol=1e-6)


def test_bounds_cut_the_region():
    """The factors are free within their bounds, as far as their product fits."""
    model = fd.Model("x' = p*q; x(0) = a; a = 0; p = 1; q = 1; total = p + q")
    fit = model.fit(TIMES, {"x": NOISY_LINE}, ["a", "p", "q"], accept_undetermined=True,
                    bounds={"p": (0.1, 4), "q": (0.1, 3)})
    line = stats.linregress(TIMES, NOISY_LINE)
    least, most = stats.t.interval(0.95, 7, line.slope, line.stderr)
    with pytest.warns(UserWarning, match="ends at the bound"):
        solution = fit.solve([9], outputs=["total"])
    assert_allclose(solution.cut("x", 0), textbook_band([9], 0.95), 1e-6)
    assert_allclose(solution.at("total", 9).cut(0), (2 * np.sqrt(least), 4 + most / 4), 1e-6)


def test_a_blow_up_inside_the_region_is_an_error():
    model = fd.Model("x' = k*x^2; x(0) = 1; k = 0.1")
    fit = model.fit([1, 2, 3], {"x": [1.15, 1.2, 1.45]}, "k")
    with pytest.raises(fd.SolverError):
        fit.solve([0.99 / fit.params["k"]])


def test_an_epidemics_band_and_peak_match_slsqp():
    model, names = fd.Model(SEIR), ["b", "s", "g"]
    fit = model.fit(DAYS, {"I": IN_BED}, names, errors="poisson")
    solution = fit.solve([0, 5, 7, 20], peaks=["I"], alphas=[0, 1])
    best = np.array(list(fit.params.values()))
    root = np.linalg.cholesky(fit.covariance / np.outer(best, best))

    def at(z):
        return {"params": dict(zip(names, best * np.exp(root @ z))), "rtol": 1e-12}

    def room(z):
        means = model.simulate(DAYS, **at(z))[:, 2]
        return (stats.chi2.ppf(0.95, 1) + 2 * stats.poisson.logpmf(IN_BED, means).sum()
                - 2 * fit.log_likelihood)

    for value, found in ((lambda z: model.simulate([5], **at(z))[0, 2], solution.at("I", 5)),
                         (lambda z: model.simulate([20], **at(z))[0, 0], solution.at("S", 20)),
                         (lambda z: model.peak([0, 20], "I", **at(z))[0], solution.peak("I"))):
        ends = [sign * optimize.minimize(
            lambda z: sign * value(z), np.zeros(3), constraints={"type": "ineq", "fun": room},
            bounds=[(-9, 9)] * 3, options={"eps": 1e-6, "ftol": 1e-9}).fun for sign in (1, -1)]
        assert_allclose(found.cut(0), ends, atol=3e-4)


def test_threads_change_no_bit():
    fit = fd.Model(SEIR).fit(DAYS, {"I": IN_BED}, ["b", "g"], restarts=0)
    one, two = (fit.solve([4, 9], alphas=[0, 1], threads=count).to_bytes() for count in (1, 2))
    assert one == two


def test_a_plot_has_the_data_the_curve_and_the_band():
    fit = LINE.fit(TIMES, {"x": NOISY_LINE}, ["a", "b"])
    ax = fit.plot(ax=matplotlib.figure.Figure().subplots(), confidence=0.95, until=10)
    curve, data = ax.lines
    assert_allclose(data.get_xydata(), np.c_[TIMES, NOISY_LINE])
    assert_allclose(curve.get_xydata()[-1], (10, textbook_band([10], 0).mean()), 1e-4)
    highest = ax.collections[0].get_paths()[0].vertices[:, 1].max()
    assert highest == pytest.approx(textbook_band([10], 0.95)[1, 0], 1e-4)
    assert not fit.plot(ax=matplotlib.figure.Figure().subplots()).collections


def test_a_plot_of_increments_keeps_their_intervals():
    fit = LINE.fit([7, 14, 21], {"x": [13, 14, 15]}, "b", increments="x")
    curve = fit.plot(ax=matplotlib.figure.Figure().subplots(), until=30).lines[0]
    assert_allclose(curve.get_xydata(), [(7, 14), (14, 14), (21, 14), (28, 14)], 1e-6)


def test_the_day_of_a_switch_has_a_dented_region():
    """For each day the model is a straight line in the rest, whose band is the textbook's."""
    times, ahead = np.arange(1.0, 21), np.array([4.0, 11, 30])
    values = np.where(times < 9.3, times, 9.3) + np.random.default_rng(3).normal(0, 1, 20)
    model = fd.Model("x' = if(t < T, a, b); x(0) = 0; a = 1; b = 0; T = 9")
    fit = model.fit(times, {"x": values}, ["a", "b", "T"])
    days = np.linspace(5, 15, 20001)[:, None]
    rows, later = (np.stack([np.minimum(at, days), np.maximum(at - days, 0)], -1)
                   for at in (times, ahead))
    inverses = np.linalg.inv(rows.transpose(0, 2, 1) @ rows)
    best = inverses @ (values @ rows)[..., None]
    squares = np.sum(((rows @ best)[..., 0] - values)**2, axis=1)
    room = squares.min() * (1 + stats.t.ppf(0.975, 17)**2 / 17) - squares
    halves = np.sqrt(np.sum(later @ inverses * later, -1)[room > 0] * room[room > 0, None])
    means = (later @ best)[room > 0, :, 0]
    assert fit.sum_of_squares == pytest.approx(squares.min())
    assert_allclose(fit.solve(ahead, alphas=[0, 1]).cut("x", 0),
                    [(means - halves).min(0), (means + halves).max(0)], atol=2e-5)


def test_dated_increments_need_an_earlier_start():
    dates, data = ["2024-01-08", "2024-01-15", "2024-01-22"], {"x": [13, 14, 15]}
    with pytest.raises(fd.ArgumentError, match=r"with_calendar\('2024-01-01'\)"):
        LINE.fit(dates, data, "b", increments="x")
    fit = LINE.with_calendar("2024-01-01").fit(dates, data, "b", increments="x")
    forecast = fit.solve(["2024-02-05", "2024-02-12"])
    assert_allclose(forecast.at("new x", "2024-02-05").cut(0),
                    stats.t.interval(0.95, 2, 14, 1 / np.sqrt(3)), 1e-6)


def test_the_narrow_peaks_of_a_map_are_found():
    """With one estimate the region is its interval, which a fine grid covers."""
    model = fd.Model("x[n+1] = r*x[n]*(1 - x[n]); x[0] = 0.2; r = 3.7")
    fit = model.fit([1, 2, 3], {"x": [0.6, 0.89, 0.36]}, "r", restarts=0)
    rates, values = np.linspace(*fit.intervals()["r"], 200001), [np.full(200001, 0.2)]
    for _ in range(17):
        values.append(rates * values[-1] * (1 - values[-1]))
    assert_allclose(fit.solve(range(18), alphas=[0, 1]).cut("x", 0),
                    [np.min(values, 1), np.max(values, 1)], atol=2e-6)
