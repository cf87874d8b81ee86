"""Sliding with default options, against closed forms and SciPy with the modes written out."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import fuzzydde as fd

HARVEST = "x' = r*x*(1 - x/100) - c; c = if(x > h, 0.3*x, 0); x(0) = 20; r = 0.5; h = "


def logistic(t, rate, capacity, start):
    return capacity / (1 + (capacity / start - 1) * np.exp(-rate * t))


def stock(t, h, r=0.5):
    arrival = np.log(4 / (100 / h - 1)) / r
    after = np.maximum(h, logistic(t - arrival, r - 0.3, 100 * (1 - 0.3 / r), h))
    return np.where(t < arrival, logistic(t, r, 100, 20), after)


def by_modes(modes, mode, start, times):
    """A mode is its equations, a function that falls to 0 at its end, and what comes next."""
    now, state, rows = 0, start, []
    while len(rows) < len(times):
        equations, end, choose = modes[mode]
        end.terminal, end.direction = True, -1
        piece = solve_ivp(equations, (now, times[-1]), state, "DOP853", events=end, rtol=1e-12,
                          atol=1e-14, dense_output=True, max_step=times[-1] / 200)
        now, state = piece.t[-1], piece.y[:, -1]
        rows += [piece.sol(t) for t in times[len(rows):] if t <= now]
        mode = choose(state)
    return np.array(rows)


def epidemic(times, limit):
    """Contacts fall to a fifth above a limit on the infected."""
    def free(beta):
        return lambda t, y: [0.01 - beta * y[0] * y[1] - 0.01 * y[0], (beta * y[0] - 0.11) * y[1]]

    modes = {"below": (free(0.5), lambda t, y: limit - y[1], lambda y: "held"),
             "held": (lambda t, y: [0.01 - 0.11 * limit - 0.01 * y[0], 0],
                      lambda t, y: 0.5 * y[0] - 0.11, lambda y: "after"),
             "after": (free(0.5), lambda t, y: 1, lambda y: None)}
    return by_modes(modes, "below", [0.99, 0.01], times)


SIR = """S' = 0.01 - new - 0.01*S; I' = new - 0.11*I; R' = 0.1*I - 0.01*R
    new = if(I > limit, 0.1, 0.5)*S*I; S(0) = 0.99; I(0) = 0.01; R(0) = 0; limit = """


def test_the_band_of_threshold_harvesting():
    times = np.linspace(0, 40, 41)
    solution = fd.Model(HARVEST + "triangular(30, 38, 50)").solve(times)
    for level, ends in {0: (30, 50), 0.5: (34, 44), 1: (38, 38)}.items():
        assert_allclose(solution.cut("x", level), [stock(times, h) for h in ends], rtol=1e-5)


def test_an_epidemic_is_held_at_a_limit_and_let_go():
    times = np.linspace(0, 200, 41)
    values = fd.Model(SIR + "0.1").simulate(times)
    assert_allclose(values[:, :2], epidemic(times, 0.1), rtol=1e-6)
    assert_allclose(values.sum(axis=1), 1, rtol=1e-13)
    assert 10 < np.sum(values[:, 1] == 0.1) < 30


def test_the_band_of_an_epidemic_with_a_fuzzy_limit():
    times = np.linspace(0, 200, 11)
    low, high = fd.Model(SIR + "triangular(0.09, 0.1, 0.12)").solve(times).cut("S", 0)
    runs = [epidemic(times, limit)[:, 0] for limit in np.linspace(0.09, 0.12, 7)]
    assert np.all(low <= np.min(runs, axis=0) + 1e-6)
    assert np.all(high >= np.max(runs, axis=0) - 1e-6)
    assert_allclose([low[:5], high[:5]], [runs[-1][:5], runs[0][:5]], rtol=1e-5)


def test_a_block_on_a_belt_sticks_and_slips():
    """Friction falls with the speed of slipping, so the block never settles."""
    modes = {"stick": (lambda t, y: [0.2, 0], lambda t, y: 1 - y[0], lambda y: "slip"),
             "slip": (lambda t, y: [y[1], -y[0] + 1 / (1 + 3 * (0.2 - y[1]))],
                      lambda t, y: 0.2 + 1e-13 - y[1], lambda y: "stick")}
    times = np.linspace(0, 60, 61)
    model = fd.Model("x' = v; v' = -x - sign(v - 0.2)/(1 + 3*abs(v - 0.2)); x(0) = 0; v(0) = 0.2")
    assert_allclose(model.simulate(times), by_modes(modes, "stick", [0, 0.2], times), atol=2e-6)


def test_a_slide_with_a_delay_is_the_limit_of_smooth_switches():
    text = "x' = 1.2*x*(1 - x(t - 1.6)) - 0.6*x*{}; x(0) = 0.2"
    times = np.linspace(0, 30, 31)
    values = fd.Model(text.format("(x > 1.2)")).simulate(times)
    smooth = fd.Model(text.format("(1 + tanh((x - 1.2)/1e-7))/2")).simulate(times, rtol=1e-10)
    assert np.any(values == 1.2)
    assert_allclose(values, smooth, atol=1e-5)


def test_a_threshold_may_follow_a_table():
    model = fd.Model("x' = if(x > h(t), -1, 1); x(0) = 0",
                     functions={"h": fd.Samples([0, 2, 4, 5, 9], [1, 1.5, 0.5, 4.5, 4.5])})
    assert_allclose(model.simulate([1.5, 3, 5, 7, 9])[:, 0], [1.375, 1, 1.5, 3.5, 4.5], rtol=1e-12)


SENSITIVE = {
    "entry": ("x' = if(x > h, -b, a); y' = x > h; x(0) = 0; y(0) = 0", {"h": 1, "a": 2, "b": 3},
              lambda h, a, b: [h, (5 - h / a) * a / (a + b)]),
    "two wordings": ("x' = if(x > h, -1, a); y' = x < h; x(0) = 0; y(0) = 0", {"h": 1, "a": 2},
                     lambda h, a: [h, h / a + (5 - h / a) / (a + 1)]),
    "gentle exit": ("v' = a*t - m*sign(v); v(0) = 0", {"a": 0.5, "m": 1},
                    lambda a, m: [a * (5 - m / a)**2 / 2]),
    "sudden exit": ("v' = if(t > s, f, 0.5) - sign(v); v(0) = 0.4", {"s": 3, "f": 2},
                    lambda s, f: [(f - 1) * (5 - s)]),
    "dose": ("x' = if(x > h, -1, 1); x(0) = 0; at s: x = x + d", {"h": 1, "s": 4, "d": 3},
             lambda h, s, d: [h + d - (5 - s)]),
    "event": ("x' = if(x > h, -1, a); y' = y; x(0) = 0; y(0) = 0; when x > h: y = 0.01",
              {"h": 1, "a": 2}, lambda h, a: [h, 0.01 * np.exp(5 - h / a)]),
    "circle": ("x' = -w*y - s*x; y' = w*x - s*y; s = sign(x^2 + y^2 - R^2); x(0) = 2; y(0) = 0",
               {"w": 1.1, "R": 0.7}, lambda w, R: [R * np.cos(5 * w), R * np.sin(5 * w)]),
}


@pytest.mark.parametrize("method", ["auto", "radau"])
@pytest.mark.parametrize("name", SENSITIVE)
def test_sensitivities_pass_through_a_slide(name, method):
    text, values, exact = SENSITIVE[name]
    model = fd.Model(text + "".join(f"; {key} = {value}" for key, value in values.items()))
    expected = [np.imag(exact(**{**values, key: values[key] + 1e-30j})) / 1e-30 for key in values]
    found = model.sensitivities([5], list(values), method=method)[0]
    assert_allclose(found, np.transpose(expected), atol=1e-6)


def test_a_threshold_is_fitted():
    times = np.linspace(0, 10, 21)
    fit = fd.Model(HARVEST + "55").fit(times, {"x": stock(times, 45, 0.45)}, ["r", "h"])
    assert_allclose([fit.params["r"], fit.params["h"]], [0.45, 45], rtol=1e-6)
