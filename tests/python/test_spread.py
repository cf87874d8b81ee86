"""Values made fuzzy by name or by pattern."""

import pytest
from numpy.testing import assert_allclose

import fuzzydde as fd

MODEL = fd.Model("""for i in 1..kinds: x{i}' = -k{i} * x{i} + k0 + kf * ksum
                    k{1..2} = [2, -4]; k0 = 0; kf = interval(1, 2); ksum = k1 + k2; kinds = 2
                    x1(0) = 10; x2(0) = V / 2; V = 1 / 4""")


def supports(model):
    return {name: pytest.approx(number.cut(0)) for name, number in model.fuzzy_inputs.items()
            if name != "kf"}


@pytest.mark.parametrize("arguments, expected", [
    (("k*", 0.25), {"k1": (1.5, 2.5), "k2": (-5, -3)}),
    (("?", 1), {"V": (0, 0.5)}),
    ((["ksum", "x1"], 0.5), {"ksum": (-3, -1), "x1(0)": (5, 15)}),
    (("*(0)", 0.2), {"x1(0)": (8, 12), "x2(0)": (0.1, 0.15)}),
    (({"k1": 0.5, "*": 1, "k?": 0.25},), {"k1": (1, 3), "k2": (-5, -3), "V": (0, 0.5)}),
])
def test_what_is_chosen(arguments, expected):
    model = MODEL.with_spread(*arguments)
    assert supports(model) == expected and model.fuzzy_inputs["kf"].cut(1) == (1, 2)
    assert model.params == MODEL.params


def test_a_difference_equation():
    model = fd.Model("y[n+1] = a * y[n]; y[0] = 10; a = 2").with_spread(["*[0]", "a"], 0.5)
    assert_allclose(model.solve([2]).cut("y", 0), [[5], [135]])


@pytest.mark.parametrize("arguments, cause", [
    (("q*", 0.1), "no parameter matches"), (("ks*", 0.1), "computed from others.*ksum"),
    (("k0", 0.1), "k0 is 0"), (("k3", 0.1), "k3"), (("k1", 20), "0.2 means"),
    (("k1", 0), "above 0"), (("k1",), "a spread"), (({"k1": 0.1}, 0.1), "a spread"),
])
def test_mistakes(arguments, cause):
    with pytest.raises(fd.ArgumentError, match=cause):
        MODEL.with_spread(*arguments)
