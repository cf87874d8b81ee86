"""Stability against simulation, and against itself in other units, on seeded random models."""

import numpy as np
import pytest
from pytest import approx

import fuzzydde as fd

# Equations, initial values, and the range of each parameter. {x} stands for a state in
# its first units, and {x@d} for its value d earlier.
FAMILIES = {
    "delayed logistic": (
        {"x": "p*{x}*(1 - {x@d}/q)"}, [0.8], {"p": (0.5, 1.5), "q": (0.8, 1.5), "d": (0.3, 2.5)}),
    "Mackey-Glass": (
        {"x": "p*{x@d}/(1 + {x@d}^8) - q*{x}"}, [1],
        {"p": (1.8, 3), "q": (0.8, 1.2), "d": (0.2, 2)}),
    "predator and prey": (
        {"x": "{x}*(1 - {x}/p) - {x}*{y}/(1 + {x})", "y": "{y}*({x}/(1 + {x}) - q)"}, [0.8, 1.2],
        {"p": (1.5, 4.5), "q": (0.4, 0.5)}),
    "three tanks": (
        {"x": "{y} - {x}", "y": "({x} - 2*{y} + {z})/p", "z": "({y} - {z})/q"}, [3, 0, 1],
        {"p": (0.3, 3), "q": (0.3, 3)}),
    "dimers": (
        {"x": "2*(q*{y} - p*{x}^2)", "y": "p*{x}^2 - q*{y}"}, [2, 0],
        {"p": (0.3, 3), "q": (0.3, 3)}),
    "waning immunity": (
        {"x": "q*{y@d} - p*{x}*{y}", "y": "p*{x}*{y} - q*{y}", "z": "q*{y} - q*{y@d}"},
        [0.35, 0.15, 0.5], {"p": (2, 4), "q": (0.9, 1.1), "d": (1, 9)}),
    "final size": (
        {"x": "-p*{x}*{y}", "y": "p*{x}*{y} - q*{y}", "z": "q*{y}"}, [0.99, 0.01, 0],
        {"p": (0.3, 4), "q": (0.9, 1.1)}),
}
CASES = [(family, seed) for family in FAMILIES for seed in range(4)]


def drawn(family, seed):
    random = np.random.default_rng([seed, len(family)])
    return random, {name: random.uniform(*ends) for name, ends in FAMILIES[family][2].items()}


def model_of(family, values, units=(1, 1, 1), clock=1):
    """The model with each state, and the time, multiplied by its unit."""
    equations, starts, _ = FAMILIES[family]
    names = {}
    for state, unit in zip(equations, units):
        names[state] = f"({state}/{unit})"
        names[state + "@d"] = f"({state}(t - d*{clock})/{unit})"
    lines = [f"{state}' = {unit / clock}*({equation.format(**names)}); {state}(0) = {start * unit}"
             for (state, equation), start, unit in zip(equations.items(), starts, units)]
    return fd.Model("\n".join(lines + [f"{name} = {value}" for name, value in values.items()]))


@pytest.mark.parametrize("family, seed", CASES)
def test_a_run_ends_at_the_equilibrium_just_if_it_is_stable(family, seed):
    model = model_of(family, drawn(family, seed)[1])
    found = model.equilibrium()
    rate = min(abs(root.real) for root in found.roots if abs(root) > 1e-7)
    late = model.simulate(np.linspace(40, 50, 200) / min(rate, 0.5), rtol=1e-10, step_limit=10**6)
    distance = np.abs(late - found.point).max()
    assert found.verdict_within == ("stable" if distance < 1e-6 else "unstable")
    assert distance < 1e-6 or distance > 1e-2


@pytest.mark.parametrize("family, seed", CASES)
def test_units_change_neither_grades_nor_critical_values(family, seed):
    random, values = drawn(family, seed)
    low, high = FAMILIES[family][2]["p"]
    values["p"] = f"triangular({low}, {values['p']}, {high})"
    units, clock = (10 ** random.uniform(-9, 9, 3)).tolist(), 10 ** random.uniform(-4, 4)
    plain, other = (model.stability(alphas=3) for model in
                    (model_of(family, values), model_of(family, values, units, clock)))
    assert other.core.conserved_count == plain.core.conserved_count
    assert other.necessities_within == approx(plain.necessities_within, abs=3e-7)
    assert other.possibilities == approx(plain.possibilities, abs=3e-7)
    for state, unit in zip(plain.numbers, units):
        assert np.array(other.numbers[state].support) / unit == approx(
            plain.numbers[state].support, abs=3e-6)
    assert np.array(other.dominant.support) * clock == approx(plain.dominant.support, abs=1e-5)
    expected = plain.core.critical_values("p", low, high)
    assert [(value, frequency * clock, crossing) for value, frequency, crossing
            in other.core.critical_values("p", low, high)] == [approx(one) for one in expected]
