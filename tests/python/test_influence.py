"""The share of a band's width that each input accounts for, against closed forms."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fuzzydde as fd

DECAY = fd.Model("""x' = -k * x; x(0) = trapezoidal(8, 9, 10, 13); k = triangular(0.1, 0.2, 0.4)
                    y = x + interval(0, 2); z = interval(1, 2)""")
T = np.linspace(0, 10, 11)
WIDTH = 13 * np.exp(-0.1 * T) - 8 * np.exp(-0.4 * T)


def test_decay():
    heard = []
    shares = DECAY.solve(T).influence("x", progress=heard.append)
    assert list(shares) == list(DECAY.fuzzy_inputs)
    assert_allclose(shares["k"], 1 - 5 * np.exp(-0.2 * T) / WIDTH, atol=1e-5)
    assert_allclose(shares["x(0)"], 1 - 9.5 * (np.exp(-0.1 * T) - np.exp(-0.4 * T)) / WIDTH,
                    atol=1e-5)
    assert not shares["z"].any() and not shares["interval(0, 2)"].any()
    assert heard == sorted(heard) and heard[-1] == 1


def test_an_input_without_a_name_and_a_pickled_solution():
    shares = pickle.loads(pickle.dumps(DECAY.solve(T))).influence("y")
    assert_allclose(shares["interval(0, 2)"], 2 / (WIDTH + 2), atol=1e-5)
    assert_array_equal(pickle.loads(pickle.dumps(shares)).times, T)


def test_ends_inside_the_box():
    model = fd.Model("y = a * sin(b) + 0*t; a = triangular(1, 2, 3); b = triangular(0.5, 1, 3)")
    shares, width = model.solve([0]).influence("y"), 3 - np.sin(3)
    assert_allclose([shares["a"][0], shares["b"][0]],
                    [1 - 2 * (1 - np.sin(3)) / width, 1 - 2 * np.sin(1) / width], atol=1e-5)


def test_no_width_and_too_little():
    model = fd.Model("x' = -k * x; x(0) = 1; k = interval(1, 2)")
    assert_array_equal(model.solve([0, 1, 60]).influence("x")["k"], [0, 1, np.nan])
    assert model.solve([1], params={"k": 1}).influence("x") == {}


def test_refusals():
    solution = DECAY.solve([1])
    with pytest.raises(fd.UnknownNameError):
        solution.influence("w")
    with pytest.raises(fd.UnsupportedError, match="no model"):
        fd.Solution.from_bytes(solution.to_bytes()).influence("x")
    with pytest.raises(fd.UnsupportedError, match="joint"):
        DECAY.solve([1], joint={("k", "x(0)"): fd.Joint.tnorm("product")}).influence("x")
