"""Error models, intervals and numbers, against closed forms, R 4.2 with MASS, and SciPy."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import fuzzydde as fd

# Treloar (1974), as in Bates and Watts (1988): reaction rates with and without puromycin.
SUBSTRATE = np.repeat([0.02, 0.06, 0.11, 0.22, 0.56, 1.1], 2)
TREATED = [76, 47, 97, 107, 123, 139, 159, 152, 191, 201, 207, 200]
UNTREATED = [67, 51, 84, 86, 98, 115, 131, 124, 144, 158, 160]
ENZYME = fd.Model("v' = Vm*K/(K + t)^2; v(0) = 0; Vm = 100; K = 0.1")
# Boeckmann, Sheiner and Beal (1994): theophylline in the first subject.
HOURS = [0, 0.25, 0.57, 1.12, 2.02, 3.82, 5.1, 7.03, 9.05, 12.12, 24.37]
SERUM = [0.74, 2.84, 6.57, 10.5, 9.66, 8.58, 8.36, 7.47, 6.89, 5.94, 3.28]
DRUG = fd.Model("A' = -ka*A; C' = ka*A/V - ke*C; A(0) = 4.02; C(0) = 0; ka = 1; ke = 0.1; V = 0.5")
# Whyte and others (1987): deaths from AIDS in Australia, by quarter.
QUARTERS = np.arange(1, 15)
DEATHS = np.array([0, 1, 2, 3, 1, 4, 9, 18, 23, 31, 20, 25, 37, 45])
TREND = fd.Model("x' = b*x; x(0) = exp(a); a = 0; b = 0.1")
# Analytical Methods Committee (1989): copper in flour, with one wild value.
COPPER = [2.9, 3.1, 3.4, 3.4, 3.7, 3.7, 2.8, 2.5, 2.4, 2.4, 2.7, 2.2, 5.28, 3.37, 3.03, 3.03, 28.95,
          3.77, 3.4, 2.2, 3.5, 3.6, 3.7, 3.7]

LOGISTIC = fd.Model("x' = r*x*(1 - x/K); x(0) = 1; r = 0.4; K = 150")
EARLY = np.arange(1, 7), {"x": [1.7, 2.6, 4.5, 6.8, 11.9, 17.8]}


def check(fit, values, errors, intervals):
    """R reads its intervals from splines, which limits their digits."""
    assert_allclose(list(fit.params.values()), values, 2e-5)
    assert_allclose(list(fit.standard_errors.values()), errors, 2e-5)
    assert_allclose(list(fit.intervals().values()), intervals, 1e-4)
    assert_allclose([number.cut(0) for number in fit.numbers().values()], intervals, 1e-4)


def test_a_linear_model_has_students_intervals_at_every_level():
    times = np.linspace(0, 5, 9)
    values = 1 + 2 * times - 0.3 * times**2 + np.random.default_rng(1).normal(0, 0.4, 9)
    model = fd.Model("x' = b + 2*c*t; x(0) = a; a = 0; b = 1; c = 0")
    numbers = model.fit(times, {"x": values}, ["c", "b", "a"]).numbers(0.99)
    best, covariance = np.polyfit(times, values, 2, cov=True)
    for number, value, error in zip(numbers.values(), best, np.sqrt(np.diag(covariance))):
        for alpha in (0, 0.013, 0.37, 0.9):
            expected = stats.t.interval(0.99 * (1 - alpha), 6, value, error)
            assert_allclose(number.cut(alpha), expected, atol=2e-5 * error, rtol=0)
        assert_allclose(number.cut(1), [value, value], 1e-7)


def test_puromycin():
    fit = ENZYME.fit(SUBSTRATE, {"v": TREATED}, ["Vm", "K"])
    check(fit, [212.68374, 0.06412128], [6.947155, 0.00828095],
          [(197.30201, 229.28909), (0.04692100, 0.08615726)])
    assert fit.log_likelihood == pytest.approx(-44.63548432)


def test_theophylline():
    check(DRUG.fit(HOURS, {"C": SERUM}, ["ka", "ke", "V"]), [1.7774143, 0.05395454, 0.36926427],
          [0.3071648, 0.00922017, 0.02223809],
          [(1.258415, 2.552637), (0.03510321, 0.07796408), (0.3217777, 0.4211240)])


def test_experiments_share_some_estimates():
    fit = ENZYME.fit({"treated": fd.Experiment(SUBSTRATE, {"v": TREATED}),
                      "control": fd.Experiment(SUBSTRATE[:-1], {"v": UNTREATED})},
                     "K", separate="Vm")
    assert list(fit.params) == ["K", "Vm[treated]", "Vm[control]"]
    check(fit, [0.05797183, 208.63007, 166.60410], [0.005910176, 5.803993, 5.807429],
          [(0.04598865, 0.07234117), (196.39339, 221.50883), (154.61655, 179.25140)])
    assert fit.models["control"].params["Vm"] == pytest.approx(166.6041)
    assert fit.residuals["v"][-1] == pytest.approx(160 - 166.6041 * 1.1 / 1.15797183, rel=1e-4)
    with pytest.raises(fd.ArgumentError, match="its own Vm"):
        fit.solve([1])


def test_experiments_have_their_own_values():
    model = fd.Model("x' = -k*x; x(0) = 2*dose; dose = 1; k = 1")
    trials = [fd.Experiment(times, {"x": 2 * dose * np.exp(-0.3 * times)}, {"dose": dose})
              for dose, times in ((1, np.array([1.0, 2])), (5, np.array([0.5, 7, 3])))]
    assert model.fit(trials, "k").params["k"] == pytest.approx(0.3)
    with pytest.raises(fd.ArgumentError, match="experiment 1: dose is estimated"):
        model.fit(trials, ["k", "dose"])


def test_poisson_errors_match_glm():
    fit = TREND.fit(QUARTERS, {"x": DEATHS}, ["a", "b"], errors="poisson")
    check(fit, [0.33963392, 0.25652359], [0.25118701, 0.02203911],
          [(-0.17303495, 0.81272328), (0.21440330, 0.30089097)])
    assert fit.log_likelihood == pytest.approx(-41.29035213)


def test_negative_binomial_errors_match_glm_nb():
    fit = TREND.fit(QUARTERS, {"x": DEATHS}, ["a", "b"], errors="negative_binomial")
    assert (fit.dispersion, fit.log_likelihood) == pytest.approx((10.703255, -39.014938), 1e-4)
    held = TREND.fit(QUARTERS, {"x": DEATHS}, ["a", "b"], errors="negative_binomial",
                     dispersion=10.7032551)
    check(held, [-0.03777303, 0.29627480], [0.35599199, 0.03473307],
          [(-0.78866761, 0.65710562), (0.22649142, 0.37157414)])

    def deviance(rest, b):
        size, means = np.exp(rest[1]), np.exp(rest[0] + b * QUARTERS)
        return -2 * stats.nbinom.logpmf(DEATHS, size, size / (size + means)).sum()

    for end in fit.intervals()["b"]:
        rise = optimize.minimize(deviance, [0, 2], (end,)).fun - 2 * 39.01493804
        assert rise == pytest.approx(14 * np.log1p(stats.t.ppf(0.975, 12)**2 / 12), 1e-5)


def test_counts_that_scatter_little_are_poissons():
    fit = TREND.fit([1, 2, 3, 4], {"x": [20, 41, 79, 160]}, ["a", "b"], errors="negative_binomial")
    assert fit.dispersion == np.inf
    assert fit.log_likelihood == pytest.approx(stats.poisson.logpmf(
        [20, 41, 79, 160], fit.model.simulate([1, 2, 3, 4])[:, 0]).sum())


def test_log_errors_match_a_line_through_the_logarithms():
    check(TREND.fit(QUARTERS[1:], {"x": DEATHS[1:]}, ["a", "b"], errors="log"),
          [-0.44452416, 0.32928975], [0.35351807, 0.04002804],
          [(-1.2226122, 0.33356387), (0.24118863, 0.41739087)])


def test_robust_errors_match_fitdistr():
    level = fd.Model("x' = 0; x(0) = 1")
    fit = level.fit(np.ones(24), {"x": COPPER}, "x", errors="robust")
    assert_allclose([fit.params["x"], fit.dispersion, fit.log_likelihood],
                    [3.187577, 0.6032777, -38.999536], 1e-5)
    for end in fit.intervals()["x"]:
        scale = stats.t.fit(COPPER, fdf=4, floc=end)[2]
        rise = -2 * stats.t.logpdf(COPPER, 4, end, scale).sum() - 2 * 38.99953643
        assert rise == pytest.approx(24 * np.log1p(stats.t.ppf(0.975, 23)**2 / 23), 1e-5)


def test_increments_are_since_the_time_before():
    """The totals make a geometric series, so the counts' Poisson regression is the same."""
    model = fd.Model("C' = b*C; C(-3) = exp(a - 3*b)/(1 - exp(-b)); a = 0; b = 0.1")
    fit = model.fit(QUARTERS, {"C": DEATHS}, ["a", "b"], errors="poisson", increments="C")
    assert_allclose(list(fit.params.values()), [0.33963392, 0.25652359], 1e-5)
    plain = TREND.fit(QUARTERS, {"x": DEATHS}, ["a", "b"], errors="poisson")
    assert_allclose(fit.solve([15, 16]).cut("new C", 0), plain.solve([15, 16]).cut("x", 0), 1e-5)


@pytest.mark.parametrize("times, values, keywords, message", [
    ([1, 2, 3], [1, 0, 2], {"errors": "log"}, "x is 0 at time 2"),
    ([1, 2, 3], [1, 2.5, 2], {"errors": "poisson"}, "whole"),
    ([1, 2, 3], [1, 2, 2], {"errors": "poisson", "dispersion": 2}, "no dispersion"),
    ([1, 2, 3], [1, 2, 2], {"errors": "poison"}, "poisson"),
    ([1], [1], {"errors": "robust"}, "too few data"),
    ([0, 1, 2], [1, 2, 2], {"increments": "x"}, "one interval earlier"),
    ([1, 3, 2], [1, 2, 2], {"increments": "x"}, "must rise"),
    ([1, 2, 3], [1, 2, 2], {"separate": "a"}, "experiment"),
])
def test_mistakes_are_named(times, values, keywords, message):
    with pytest.raises(fd.ArgumentError, match=message):
        TREND.fit(times, {"x": values}, "b", **keywords)


def test_a_count_that_the_model_cannot_give_is_named():
    with pytest.raises(fd.DomainError, match="v is 3 at time 0"):
        ENZYME.fit([0, 0.1, 1], {"v": [3, 120, 200]}, "Vm", errors="poisson")


def test_intervals_of_a_nonlinear_model_have_their_confidence():
    """With 300 trials, the share of 80% intervals that hold the truth has an error of 0.023."""
    model = fd.Model("x[n+1] = x[n]*exp(r*(1 - x[n]/K)); x[0] = 2; r = 0.6; K = 50")
    times, random = np.arange(1, 8), np.random.default_rng(5)
    truth, held = model.simulate(times)[:, 0], np.zeros(2)
    for _ in range(300):
        fit = model.fit(times, {"x": truth + random.normal(0, 2, 7)}, ["r", "K"], restarts=0)
        held += [low < model.params[name] < high
                 for name, (low, high) in fit.intervals(0.8).items()]
    assert_allclose(held / 300, 0.8, atol=0.06)


def test_an_open_side_is_named():
    fit = LOGISTIC.fit(*EARLY, ["r", "K"])
    for ask in (lambda: fit.numbers(0.999), lambda: fit.solve([9], 0.999)):
        with pytest.raises(fd.DomainError, match="do not bound K from above"):
            ask()
    assert fit.intervals(0.999)["K"][1] == np.inf
    assert list(fit.numbers(0.999, names="r")) == ["r"]
    bounded = LOGISTIC.fit(*EARLY, ["r", "K"], bounds={"K": (None, 1000)})
    with pytest.warns(UserWarning, match="K from above"):
        assert bounded.numbers(0.999)["K"].cut(0)[1] == 1000


def test_factors_of_a_product_are_named():
    model = fd.Model("x' = a*b*x; x(0) = c; a = 1; b = 0.3; c = 1")
    fit = model.fit(*EARLY, ["a", "b", "c"], accept_undetermined=True)
    with pytest.raises(fd.DomainError, match="bound a on either side.*bound b on either side"):
        fit.numbers()
    assert_allclose(fit.intervals()["c"], model.fit(*EARLY, ["a", "c"]).intervals()["c"], 1e-6)


def test_a_better_fit_is_not_ignored():
    """The curve's first hump falls short of the data's mean, and its second reaches it."""
    model = fd.Model("x' = a/1e3; x(0) = a/10 + sin(a)/4; a = 1.5")
    fit = model.fit([1, 2, 3, 4], {"x": [0.2, 1.2, 0.9, 0.5]}, "a", restarts=0)
    assert fit.params["a"] == pytest.approx(np.arccos(-0.4), 0.01)
    for ask in (fit.numbers, lambda: fit.solve([1])):
        with pytest.raises(fd.NotConvergedError, match=r"a = 6\.\d* fit better"):
            ask()


def test_exact_data_give_nearly_crisp_numbers():
    times = np.arange(1, 20)
    fit = LOGISTIC.fit(times, {"x": 100 / (1 + 99 * np.exp(-times / 2))}, ["r", "K"])
    assert_allclose(fit.numbers()["K"].cut(0), 100, 1e-6)
    assert_allclose(fit.solve([30]).cut("x", 0), 100 / (1 + 99 * np.exp(-15)), 1e-6)


def test_an_interpolation_has_no_intervals():
    with pytest.raises(fd.DomainError, match="no degrees of freedom"):
        TREND.fit([1, 2], {"x": [2, 3]}, ["a", "b"]).numbers()


def test_a_pickled_fit_still_has_intervals():
    fit = pickle.loads(pickle.dumps(ENZYME.fit(SUBSTRATE, {"v": TREATED}, ["Vm", "K"])))
    assert_allclose(fit.intervals()["Vm"], (197.30201, 229.28909), 1e-4)


@pytest.mark.parametrize("allowance, low, high", [
    ({"noise": 0.5}, 3.5 / 4, 29.5 / 2),
    ({"noise": 0.5, "strays": 1}, 3.5 / 4, 5.5 / 3),
    ({"strays": 2}, 3 / 4, 6 / 3),
    ({"noise": 0.25, "relative_noise": 0.125, "strays": 1}, 3.625 / 4, 5 / 3),
])
def test_a_cover_allows_for_noise(allowance, low, high):
    """A line through the origin cannot reach the first value, and the third is wild."""
    model, data = fd.Model("x' = a; x(0) = 0; a = 1"), {"x": [0.25, 1.5, 30, 6, 3]}
    assert_allclose(model.cover(range(5), data, "a", **allowance).cut(0), (low, high), 1e-7)
    with pytest.raises(fd.DomainError, match="x is 0.25 at time 0.*1 stray"):
        model.cover(range(5), data, "a")


def test_a_cover_is_the_best_single_value_if_that_is_enough():
    number = fd.Model("x' = a; x(0) = 0; a = 1").cover([1, 2], {"x": [2.1, 3.9]}, "a", noise=1)
    assert_allclose(number.cut(0), (2.1 + 2 * 3.9) / 5, 1e-7)
