"""Distributed and neutral delays in bands, fits and stability, against closed forms."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fuzzydde as fd

WINDOW = "x' = -integral(s in 0..w: x(t - s)); x(0) = 1"  # 1 - w sin(t) until t = w
NEUTRAL = "x' = 1 + c*x'(t - tau); x(0) = 0"
MEAN = "x' = x*(1 - integral(s in 0..w: x(t - s))/w); x(0) = 0.9"
GAMMA = "x' = r*x*(1 - integral(s in 0..{}: 4*s^2*exp(-2*s)*x(t - s))); x(0) = 0.9; r = 1.5"


def neutral(t, c, tau):
    return sum(c**k * np.maximum(t - k * tau, 0) for k in range(20))


def test_a_fuzzy_bound():
    t = np.linspace(0, 2, 9)
    low, high = fd.Model(WINDOW + "; w = triangular(2, 3, 5)").solve(t).cut("x", 0)
    assert_allclose([low, high], [1 - 5 * np.sin(t), 1 - 2 * np.sin(t)], atol=1e-5)


def test_a_fuzzy_neutral_delay():
    t = np.linspace(0, 5, 12)
    model = fd.Model(NEUTRAL + "; c = triangular(0.2, 0.4, 0.5); tau = triangular(0.7, 1, 1.3)")
    assert_allclose(model.solve(t).cut("x", 0), [neutral(t, 0.2, 1.3), neutral(t, 0.5, 0.7)],
                    atol=1e-5)


def test_fits_find_a_bound_and_a_neutral_delay():
    t = np.linspace(0, 1.5, 9)
    fit = fd.Model(WINDOW + "; w = 4").fit(t, {"x": 1 - 2 * np.sin(t)}, ["w"])
    assert fit.params["w"] == pytest.approx(2, rel=1e-6)
    t = np.linspace(0, 5, 30)
    fit = fd.Model(NEUTRAL + "; c = 0.3; tau = 1").fit(t, {"x": neutral(t, 0.5, 0.8)}, ["c", "tau"])
    assert [fit.params["c"], fit.params["tau"]] == pytest.approx([0.5, 0.8], rel=1e-5)


def test_the_roots_of_a_gamma_kernel_are_those_of_its_chain():
    chain = np.roots(np.polyadd(np.poly([0, -2, -2, -2]), [12]))
    root = fd.Model(GAMMA.format(25)).equilibrium().dominant_roots(1)[0]
    assert root == pytest.approx(max(chain, key=lambda z: (z.real, z.imag)), abs=1e-10)


def test_a_mean_over_a_window_loses_stability_at_half_of_pi_squared():
    critical = math.pi**2 / 2
    for share, verdict in (1 - 1e-6, "stable"), (1 + 1e-6, "unstable"):
        assert fd.Model(f"{MEAN}; w = {share * critical}").equilibrium().verdict == verdict


@pytest.mark.parametrize("kernel", ["8 < mod(s, 24) < 8.05", "floor(20*s) == 163"])
def test_a_kernel_whose_pulses_the_sum_could_miss_is_refused(kernel):
    model = fd.Model(f"x' = integral(s in 0..100: ({kernel}) * x(t - s)) - x/100; x(0) = 1")
    with pytest.raises(fd.UnsupportedError, match="cannot locate the jumps"):
        model.equilibrium([0])


def test_a_kernel_that_the_sum_cannot_resolve_is_refused():
    with pytest.raises(fd.Error, match="cannot be linearised accurately"):
        fd.Model(GAMMA.format(1e6)).equilibrium().verdict


def test_a_kernel_of_mass_one_conserves_a_total():
    """Those who wait to lose their immunity are I times the mean wait, at the start as at rest."""
    model = fd.Model("S' = back - 3*S*I; I' = 3*S*I - I; S(0) = 0.9; I(0) = 0.1\n"
                     "back = integral(s in 0..2: exp(-s)*I(t - s))/(1 - exp(-2))")
    wait = (1 - 3 * math.exp(-2)) / (1 - math.exp(-2))
    assert_allclose(model.equilibrium([0.3, 0.4]).point,
                    [1 / 3, (2 / 3 + 0.1 * wait) / (1 + wait)], rtol=1e-8)


def test_refusals_quote_the_expression():
    with pytest.raises(fd.Error, match=r"x'\(t - 1\)' is a delayed derivative"):
        fd.Model("x' = -x - x'(t - 1)/2; x(0) = 1").equilibrium()
    with pytest.raises(fd.Error, match=r"integral\(s in 0..w.*noise"):
        fd.Model(WINDOW + "; w = 1; noise x = 1").simulate([1], paths=2)
    with pytest.raises(fd.Error, match=r"integral\(s in 0..w.*rodas4"):
        fd.Model(WINDOW + "; w = 1").simulate([1], method="rodas4")
