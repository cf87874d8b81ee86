"""Events and first times: with fuzzy inputs, sensitivities, fits and noise, and in the command."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fuzzydde as fd
from fuzzydde.command import main

RISE = "x' = r*(K - x); x(0) = 0; r = triangular(0.5, 1, 2); K = 2; over = x > 1\n"
# It fires at multiples of T = -log(1 - h)/r, and n counts them.
SPIKES = "x' = r*(1 - x); n' = 0; x(0) = 0; n(0) = 0; r = 1; h = 0.5; when x > h: x = 0, n = n + 1"
DOSES = "A' = -k*A; A(0) = 0; k = 0.1; lag = 1; T = 12; D = 100; at lag every T: A = A + D"


def dosed(t, k=0.1, lag=1, T=12, D=100):
    return sum(D * np.exp(-k * (t - lag - j * T)) for j in range(int(((t - lag) / T).real) + 1))


def test_events_are_listed_in_order():
    events = fd.Model(SPIKES + "; at 1: n = 0").events(1.5, rtol=1e-10)
    assert [text for _, text in events] == ["when x > h", "at 1", "when x > h"]
    assert_allclose([time for time, _ in events], [math.log(2), 1, math.log(4)], 1e-9)
    assert len(fd.Model(DOSES).events(100_010, params={"T": 1})) == 100_010


def test_crisp_first_times():
    model = fd.Model(RISE + "at_once = x < 1")
    assert_allclose(model.first_time(5, "over", params={"K": [0.5, 2, 3]}, rtol=1e-10),
                    [math.inf, math.log(2), math.log(1.5)], 1e-9)
    assert model.first_time(5, "at_once") == 0
    doubling = fd.Model("x[n+1] = 2*x; x[0] = 1; over = x > 20")
    assert (doubling.first_time(9, "over"), doubling.first_time(4, "over")) == (5, math.inf)
    with pytest.raises(fd.ArgumentError, match="'x' is no condition"):
        model.first_time(5, "x")


@pytest.mark.parametrize("times", [[5], [0, 1, 5]])
def test_a_fuzzy_first_time(times):
    solution = fd.Model(RISE).solve(times, first_times=["over"], peaks=["x"])
    assert solution.peaks == ("x",)
    for copy in solution, pickle.loads(pickle.dumps(solution)):
        number = copy.first_time("over")
        assert_allclose([number.cut(0), number.cut(0.5)],
                        math.log(2) / np.array([[2, 0.5], [1.5, 0.75]]), 2e-6)
    assert solution.peak_inputs("x", 0.123)[0]["r"] == pytest.approx(0.5615)


def test_an_executor_gives_the_same_first_times():
    model = fd.Model(RISE + "at 0.2 every r: x = x + 0.1")
    with ThreadPoolExecutor(2) as executor:
        shared = model.solve([3], first_times=["over"], executor=executor)
    assert shared.to_bytes() == model.solve([3], first_times=["over"]).to_bytes()


def test_inputs_that_never_reach_a_condition_are_named():
    solution = fd.Model(RISE).solve([1], first_times=["over"], alphas=[0, 0.25, 0.5, 1])
    with pytest.raises(fd.DomainError, match=r"possibility 0.25 \(but none of 0.5\)"):
        solution.first_time("over")
    assert_allclose(solution.first_time("over", capped=True).cut(0), [math.log(2) / 2, 1], 2e-6)
    with pytest.raises(fd.DomainError, match="for any inputs"):
        fd.Model(RISE).solve([0.1], first_times=["over"]).first_time("over")


def test_bands_reach_both_sides_of_a_moving_jump():
    spikes = fd.Model(SPIKES).solve([2], params={"h": fd.triangular(0.4, 0.5, 0.6)})
    assert spikes.at("n", 2).cut(0) == (2, 3)
    assert_allclose(spikes.at("x", 2).cut(0), [0, 1 - math.exp(-2 / 3)], atol=2e-6)
    doses = fd.Model(DOSES).solve([25], params={"T": fd.triangular(11, 12.5, 13)})
    before = 100 * (math.exp(-2.4) + math.exp(-1.2))
    assert_allclose(doses.at("A", 25).cut(0), [before, before + 100], 2e-6)


def test_bands_of_pest_control_with_a_delay_end_at_the_threshold():
    model = fd.Model("x' = r*x*(1 - x(t - tau)/10) - 0.1*x*y; y' = -0.3*y + 0.02*x(t - tau)\n"
                     "x(0) = 1; y(0) = 0.5; when x > 4: x = 0.4*x, y = y + 0.5\n"
                     "r = triangular(0.7, 0.8, 0.9); tau = triangular(0.5, 0.7, 0.9)")
    assert_allclose(model.solve([10]).at("x", 10).cut(0), [0.4 * 4, 4], 2e-6)


def test_sensitivities_of_doses():
    values = {"k": 0.1, "lag": 1, "T": 12, "D": 100}
    exact = [dosed(40, **{name: value + 1e-30j}).imag * 1e30 for name, value in values.items()]
    found = fd.Model(DOSES).sensitivities([40], list(values), rtol=1e-10)[0, 0]
    assert_allclose(found, exact, 1e-8)


def test_sensitivities_follow_the_times_of_events():
    # After two events, x = 1 - exp(-r t) / (1 - h)^2.
    found = fd.Model(SPIKES).sensitivities([2], ["r", "h"], rtol=1e-10)[0, 0]
    assert_allclose(found, [8 * math.exp(-2), -16 * math.exp(-2)], 1e-8)


@pytest.mark.parametrize("text, by_a, by_b", [
    # y(5) = 5 - the time when y starts to grow
    ("when x > a: x = x + 9; when x > 9: on = 1", -1, 0),
    ("when x > a: x = x + 9; when x(t - b) > 9: on = 1", -1, -1),
    ("when if(t > a*b, x, 0) > 0.1: on = 1", -0.5, -2),
    ("when x > a and mod(t, 7*b) < 0.1: on = 1", 0, -7),
    ("when t > a + b: on = 1", -1, -1),
    ("at b every a: x = x + 9; when x > 18: on = 1", -1, -1),
])
def test_sensitivities_follow_whatever_sets_an_event_off(text, by_a, by_b):
    model = fd.Model("y' = on; x' = 1; on' = 0; y(0) = 0; x(0) = 0; on(0) = 0; a = 2; b = 0.5\n"
                     + text)
    assert_allclose(model.sensitivities([5], ["a", "b"])[0, 0], [by_a, by_b], atol=1e-9)


def test_a_fit_finds_a_period():
    times = np.arange(4.0, 60, 6)
    fit = fd.Model(DOSES).fit(times, {"A": [dosed(t, 0.13, T=12.2) for t in times]}, ["k", "T"])
    assert_allclose([fit.params["k"], fit.params["T"]], [0.13, 12.2], 1e-6)


def test_doses_with_noise():
    paths = fd.Model(DOSES + "; w' = 0; w(0) = 0; noise w = 1").simulate(
        [13, 40], paths=2, step=0.01, method="rk4")
    assert_allclose(paths[..., 0], [[dosed(13), dosed(40)]] * 2, 1e-9)


def test_noise_first_passes_a_threshold_as_the_reflection_principle_says():
    model = fd.Model("x' = 0; hit' = 0; x(0) = 0; hit(0) = 0; noise x = 1; when x > 0.5: hit = 1")
    share = model.simulate([0.25], paths=256, seed=1)[:, 0, 1].mean()
    assert share == pytest.approx(math.erfc(1 / math.sqrt(2)), abs=3 * math.sqrt(0.22 / 256))


def test_what_cannot_take_events_names_them():
    with pytest.raises(fd.UnsupportedError, match="'when x > h' may go on for ever"):
        fd.Model(SPIKES).stability()
    with pytest.raises(fd.UnsupportedError, match="'at lag every T'"):
        fd.Model(DOSES).solve_interactive(0.5, 4)
    ending = fd.Model("x' = 2 - x; x(0) = 0; at 1 every 1 until 3: x = 0")
    assert_allclose(ending.stability().equilibrium, [2])


def test_the_command(tmp_path, capfd):
    path = tmp_path / "rise.model"
    path.write_text(RISE + "at 0.9, 2: x = x")

    def rows(*words):
        assert main(["solve", str(path), "--to", "1", *words]) == 0
        return [line.split(",") for line in capfd.readouterr().out.splitlines()]

    assert rows("--events")[1][0] == "0.9"
    assert float(rows("--first-time", "over", "--set", "r=1")[1][1]) == pytest.approx(math.log(2),
                                                                                      1e-5)
    found = dict(zip(*rows("--first-time", "over")))
    assert float(found["time_high_0"]) == math.inf
    assert float(found["time_high_0.5"]) == pytest.approx(math.log(2) / 0.75, 1e-5)
    assert main(["solve", str(path), "--to", "1", "--events", "--show", "x"]) == 2
