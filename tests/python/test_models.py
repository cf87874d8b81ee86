"""Making models, and what they say of themselves."""

import ctypes
import gc
import math

import numpy as np
import pytest
from known import BRAZIL, DECAY, hutchinson
from pytest import approx

import fuzzydde as fd


def test_contents():
    model = fd.Model(DECAY)
    assert (model.kind, model.start, model.states) == ("ordinary", 0, ("x",))
    assert model.params == {"k": 2, "half": math.log(2) / 2} and model.expressions == ("square",)
    assert model.initial_values == {"x(0)": 1}
    assert model.fuzzy_inputs == {"k": fd.triangular(1, 2, 3)}
    assert repr(model).startswith("<Model (ordinary) of x: x(0) = 1.0, k = triangular(1, 2, 3), ")


def test_inputs_that_are_written_alike_stay_apart():
    model = fd.Model("x' = interval(0, 1) + interval(0, 1); x(0) = 0")
    assert list(model.solve(1).inputs_at("x", 1)[1].values()) == [1, 1]
    assert len(model.fuzzy_inputs) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files(tmp_path, encoding):
    text = "população' = 1\npopulação(0) = 2\n"
    path = tmp_path / "população.model"
    path.write_text(text, encoding)
    for model in fd.load(path), fd.load(str(path)), fd.Model.load(bytes(path)):
        assert model.states == ("população",) and model.text.lstrip("\ufeff") == text


def test_other_values():
    model = fd.Model(DECAY)
    changed = model.with_params({"x(0)": fd.interval(1, 3)}, k=4)
    assert changed.params["half"] == math.log(2) / 4 and list(changed.fuzzy_inputs) == ["x(0)"]
    assert model.params["k"] == 2


def test_elements_of_arrays_are_names_like_any_other():
    model = fd.Model("for i in 1..n: u{i}' = -sum(j in 1..n: c{i,j}) * u{i}; n = 2\n"
                     "for i in 1..n, j in 1..n: c{i,j} = 0.5; for i in 1..n: u{i}(0) = i")
    larger = model.with_params(n=3, c3_1=fd.triangular(0, 1, 2))
    assert larger.states == ("u1", "u2", "u3")
    assert np.ravel(larger.solve([1]).cut("u3", 0)) == approx(3 * np.exp([-3, -1]), rel=1e-5)
    times = np.linspace(0, 2, 9)
    fit = larger.fit(times, {"u3": 5 * np.exp(-1.25 * times)}, free=["c3_1", "u3"])
    assert [fit.model.params["c3_1"], fit.model.initial_values["u3(0)"]] == approx([0.25, 5])
    with pytest.raises(fd.UnsupportedError, match="'n' sets an index"):
        model.fit(times, {"u1": np.exp(-times)}, free="n")


def test_a_model_without_equations():
    model = fd.Model("C = dose * t * exp(-k * t); dose = 1; k = triangular(1, 2, 4)")
    times = np.linspace(0, 3, 7)
    assert model.simulate(times)[:, 0] == approx(times * np.exp(-2 * times))
    assert model.solve(times).cut("C", 0)[1] == approx(times * np.exp(-times), rel=1e-6)
    assert model.peak([0, 100], "C") == approx((0.5 / math.e, 0.5), rel=1e-6)
    fit = model.fit(times, {"C": 3 * times * np.exp(-1.5 * times)}, free=["dose", "k"])
    assert fit.params == approx({"dose": 3, "k": 1.5})
    for analysis in model.stability, lambda: model.cobweb(3):
        with pytest.raises(fd.UnsupportedError, match="no equation"):
            analysis()


def test_values_that_are_valid_only_together():
    model = fd.Model("x' = triangular(a, b, c); x(0) = 0; a = 1; b = 2; c = 3")
    assert model.solve(1, params={"a": 5, "b": 6, "c": 7}).at("x", 1).support == approx((5, 7))


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_python_right_hand_side(vectorized):
    model = fd.Model(rhs=hutchinson, states={"u": 1.2}, params={"r": 1, "tau": 1},
                     terms="u(t - tau)", vectorized=vectorized)
    assert model.simulate([20])[0, 0] == approx(0.9998867318, 1e-7)
    assert model.simulate([20], params={"r": [0, 1] * 5})[-2:, 0, 0] == approx([1.2, 0.9998867318])


def test_the_layout_of_a_vectorized_right_hand_side():
    model = fd.Model(rhs=lambda t, x, p: [1, p[0] * t + p[1] * x[0]], states={"x": 0, "y": 0},
                     params={"a": 0, "b": 0}, vectorized=True)
    a, b = np.arange(20), np.arange(20) ** 2
    assert model.simulate(2, params={"a": a, "b": b})[:, 0, 1] == approx(2 * (a + b))


def test_fuzzy_values_start_and_text_beside_a_function():
    model = fd.Model("at 3: x = 2 * x", rhs=lambda t, x, p: -p * x, start=2,
                     states={"x": fd.interval(1, 2)}, params={"k": fd.interval(1, 3)})
    support = model.solve([4], search="vertex").at("x", 4).support
    assert support == approx((2 * math.exp(-6), 4 * math.exp(-2)), 1e-5)


def test_a_map_and_its_jacobian():
    calls = []

    def jacobian(n, x, p):
        calls.append(n)
        return [[0.5, 3], [0, 0.25]]

    model = fd.Model(rhs=lambda n, x, p: (x[0] / 2 + 3 * x[1], x[1] / 4), states={"x": 0, "y": 1},
                     jacobian=jacobian, discrete=True)
    assert model.simulate([2]).tolist() == [[2.25, 0.0625]]
    assert model.equilibrium().matrices[0][1].tolist() == [[0.5, 3], [0, 0.25]] and calls


def test_functions_and_samples():
    model = fd.Model("x' = rain(t) + gap(t, 1) + root(4) + biggest(1, 3); x(0) = 0", functions={
        "rain": fd.Samples([0, 1, 2], [0, 2, 0]), "gap": lambda a, b, unused=0: a - b,
        "root": np.sqrt, "biggest": (max, 2)})
    assert model.simulate(2)[0, 0] == approx(2 + 0 + 4 + 6)


def test_callbacks_outlive_the_model_that_they_came_with():
    model = fd.Model(rhs=lambda t, x, p: p, states={"x": 0}, params={"v": 1}).with_params(v=3)
    gc.collect()
    assert model.simulate(2)[0, 0] == approx(6)


def test_a_compiled_right_hand_side(project):
    source = project.write("rhs.c", """
        int rhs(double t, const double *x, const double *p, const double *z, double *f, void *d) {
            f[0] = p[0] * x[0];
            return 0;
        }""")
    project.run("cc", "-shared", "-fPIC", source, "-o", "rhs.so")
    model = fd.Model(rhs=ctypes.CDLL(str(project.scratch / "rhs.so")).rhs, states={"x": 1},
                     params={"r": 1}, thread_safe=True)
    rates = np.linspace(-1, 1, 1000)
    assert model.simulate(1, params={"r": rates}, threads=2)[:, 0, 0] == approx(np.exp(rates))


def test_the_catalogue():
    entry = fd.catalogue()["malthus"]
    model = fd.Model.from_catalogue("malthus")
    assert model.text == entry.text and "Malthus" in entry.description
    assert model.exact([0, 2], params={"P": 3, "r": 0.5})[:, 0] == approx([3, 3 * math.e])


def test_handles_are_freed():
    solution = fd.Model(BRAZIL).solve([0, 1])
    freed = []
    for pointer in solution._pointer, solution._solver.args[0]._pointer:
        def free(address, free=pointer._free):
            freed.append(address.kind)
            free(address)
        pointer._free = free
    del solution, pointer
    assert sorted(freed) == ["model", "solution"]


def test_the_library():
    assert fd.__version__.count(".") == 2 and fd.cpu_level() in ("scalar", "avx2", "avx512")
