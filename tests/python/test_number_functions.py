"""Powers and NumPy's functions of fuzzy numbers, against dense samples and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fuzzydde as fd

LEVELS = [0, 1e-9, 1e-4, *np.linspace(0.013, 1, 29)]
WIDE = [fd.triangular(-7, 1, 4), fd.gaussian(0.5, 2, 9), fd.trapezoidal(-3, -2, -1, 0),
        fd.Number.from_cuts([0, 0.5, 0.5, 1], [-2, -1, 1, 2], [9, 8, 3, 2]), fd.Number(-2)]
FROM_ZERO = [fd.triangular(0, 1, 4), fd.triangular(0, 0, 1), fd.gaussian(3, 1, 3)]
POSITIVE = [fd.triangular(1e-9, 1, 1e9), fd.gaussian(3, 1, 2)]
CASES = [
    *((f, x) for f in (np.abs, np.sin, np.cos, np.cosh, np.exp, np.expm1, np.exp2, np.sinh, np.tanh,
                       np.arctan, np.arcsinh, np.cbrt, np.square, np.deg2rad) for x in WIDE),
    *((f, x) for f in (np.sqrt, np.log1p) for x in FROM_ZERO),
    *((f, x) for f in (np.log, np.log2, np.log10, np.reciprocal) for x in POSITIVE),
    *((f, fd.triangular(-1, 0.2, 1)) for f in (np.arcsin, np.arccos, np.tan)),
    (np.arctanh, fd.triangular(-0.99, 0, 0.5)), (np.arccosh, fd.triangular(1, 2, 3)),
    (np.exp, fd.triangular(-800, 0, 600)), (np.sin, fd.triangular(-1000, 3, 5000))]


def assert_ranges(number, function, x):
    for level in LEVELS:
        low, high = x.cut(level)
        turns = np.pi / 2 * np.arange(-9999, 9999)  # all of these functions turn at no other place
        points = np.append(np.linspace(low, high, 9), turns[(low < turns) & (turns < high)])
        values = function(points)
        assert_allclose(number.cut(level), [values.min(), values.max()], rtol=1e-9, atol=1e-10)


@pytest.mark.parametrize("function, x", CASES, ids=repr)
def test_functions(function, x):
    image = function(x)
    assert_ranges(image, function, x)
    assert fd.Number(image.to_text()).to_text() == image.to_text()


def test_powers():
    for x in WIDE:
        for power in (0, 1, 2, 3, 8):
            assert_ranges(x ** power, lambda values: values ** power, x)
    for x, power in ((FROM_ZERO[0], 0.3), (POSITIVE[1], -2.5), (fd.triangular(-3, -2, -1), -3)):
        assert_ranges(x ** power, lambda values: values ** power, x)
    assert_ranges(0.5 ** WIDE[0], lambda values: 0.5 ** values, WIDE[0])
    assert (fd.interval(0.5, 2) ** fd.interval(-1, 3)).support == (0.125, 8)
    assert abs(fd.triangular(-2, 1, 4)).cut(0.75) == pytest.approx((0.25, 1.75))
    assert np.float64(2) ** fd.interval(1, 3) == fd.interval(2, 8)


def test_outside_the_domain():
    x = fd.triangular(-1, 1, 2)
    for call in (np.sqrt, np.log, np.arcsin, np.tan, lambda x: np.log(x + 1), lambda x: x ** 0.5,
                 lambda x: x ** -2, lambda x: 2 ** (x + 1) ** x, lambda x: (-2) ** x,
                 lambda x: np.sin(x * 1e15), lambda x: np.exp(x * 1e3)):
        with pytest.raises(fd.DomainError):
            call(x)
    with pytest.raises(fd.Error):
        (x + 9) ** 400


def test_no_object_arrays():
    x, array = fd.triangular(1, 2, 3), np.array([1.0, 2.0])
    for call in (lambda: array * x, lambda: x + array, lambda: array ** x, lambda: x ** array,
                 lambda: np.floor(x), lambda: np.maximum(x, 2), lambda: np.clip(x, 0, 1),
                 lambda: np.where(True, x, 0), lambda: np.exp(x, out=array), lambda: np.mean(x),
                 lambda: np.add.outer(array, x), lambda: np.float64(1) < x):
        with pytest.raises(fd.ArgumentTypeError):
            call()
    assert np.float64(1) != x and np.ndim(x) == 0 and np.sum([x, x]) == 2 * x
