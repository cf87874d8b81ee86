"""A model's text gives the model back."""

import ctypes
import datetime as dt
import random

import numpy as np
import pytest
from known import GROWTH_FIS
from numpy.testing import assert_array_equal

import fuzzydde as fd
from fuzzydde._native import c

MODELS = [
    """# Logistic growth\r\nP' = r * P * (1 - P(t - tau) / K)  # delayed\r\nP(t0) = K / 10; t0 = 3
    r = 0.5; K = 50 * triangular(0.9, 1, 1.1);tau=1""",
    """n = 3; D = 0.1
    for i in 1..n: u{i}' = D * sum(j in 1..n: w{i,j} * u{j}) - k{i} * u{i}
    for i in 1..n: u{i}(0) = i * interval(1, 2)  # each its own
    for i in 1..n: for j in 1..n: w{i,j} = 1 / (i + j); for i in 1..n: k{i} = i""",
    """for i in 1..2: x{i}' = -sum(j in 1..2: c{i,j} * d{i,j}) * x{i}
    c{1..2, 1..2} = [4, 1,  # the young
                     1, triangular(2, 3, 4)]
    for i in 1..2: d{i,1..2} = [i / 10,0.1]
    x{1..2}(0) = [1,2]; for i in 1..3, j in i..3, k in 0..1: z{i,j,k} = i + j + k""",
    """y[n+3] = a * y[n] + x[n] / 9; for k in 0..2: y[k] = k; a = 0.5
    x[n+2] = x[n] / 2; x[0] = 1; x[1] = a""",
    """A' = -β * A; A(0) = 0; at 0 every 1 + interval^2: A = A + gaussian + triangular
    interval = 1; β = 0.2; gaussian = 1; triangular = 0; trapezoidal(z) = z""",
]


def any_value(rng):
    a, b, c, d = sorted(rng.uniform(0.1, 2) for _ in range(4))
    return rng.choice([
        lambda: a, lambda: a * 7 / 3, lambda: fd.interval(a, b), lambda: fd.triangular(a, b, c),
        lambda: fd.trapezoidal(a, b, c, d), lambda: fd.gaussian(d, a, b),
        lambda: fd.Number.from_cuts([0, 0.3, 0.3, 1], [a, a, b, b], [d, d, c, c]),
        lambda: fd.gaussian(d, a, a) * fd.triangular(a, b, c)])()


def contents(model):
    levels = np.linspace(0, 1, 14)
    return (model.states, model.start, model.kind, model.calendar, list(model.params.items()),
            list(model.initial_values.items()),
            [(name, np.ravel(number.cut(levels)).tolist())
             for name, number in model.fuzzy_inputs.items()])


@pytest.mark.parametrize("seed", range(100))
def test_round_trip(seed):
    rng = random.Random(seed)
    model = fd.Model(MODELS[seed % len(MODELS)])
    for _ in range(2):
        names = [name for name in [*model.params, *model.initial_values] if name not in ("n", "t0")]
        model = model.with_params({name: any_value(rng)
                                   for name in rng.sample(names, rng.randint(1, len(names)))})
        back = fd.Model(text := model.to_text())
        assert contents(back) == contents(model) and back.to_text() == text
        assert text.count("#") == model.text.count("#")
        assert_array_equal(back.simulate([4, 5]), model.simulate([4, 5]))
        model = back


def test_only_the_values_change():
    model = fd.Model("x' = r*x  # growth\n  x(0) = 1e3 ;r=0.10 # a guess\nc{1..2} = [1,\n 2]")
    assert model.with_params(r=0.1, x=1000).to_text() == model.text
    assert model.with_params(r=-2.5e-300, c2=fd.interval(1, 2)).to_text() == (
        "x' = r*x  # growth\n  x(0) = 1e3 ;r=-2.5e-300 # a guess\nc{1..2} = [1,\n interval(1, 2)]")


def test_an_array_keeps_its_size_free():
    model = fd.Model("for i in 1..n: u{i}' = 0\nfor i in 1..n: u{i}(0) = i\nn = 4")
    text = model.with_params(u3=7, n=5).to_text()
    assert text == ("for i in 1..n: u{i}' = 0\nfor i in 1..2: u{i}(0) = i\nu3(0) = 7\n"
                    "for i in 4..n: u{i}(0) = i\nn = 5")
    assert fd.Model(text).simulate([0], params={"n": 6}).tolist() == [[1, 2, 7, 4, 5, 6]]


def test_parameters_beside_the_text():
    model = fd.Model("x' = -a * b * x; x(0) = 1", params={"a": fd.gaussian(2, 1, 1), "b": 3})
    assert model.with_params(b=4).to_text() == f"a = gaussian(2, 1, 1)\nb = 4\n{model.text}"


def test_the_catalogue():
    for name in fd.catalogue():
        model = fd.Model.from_catalogue(name)
        model = model.with_params({key: value / 3 for key, value in model.initial_values.items()})
        assert contents(fd.Model(model.to_text())) == contents(model), name


def test_pieces_in_model_text():
    model = fd.Model("pieces(z) = 2*z; f(z) = z + pieces(1; 0, 0, 4;\n 0.5, 1, 2; 1, 1, 1)\n"
                     "y = pieces(1) * t + f(0) + f(1)")
    assert len(model.fuzzy_inputs) == 1
    assert np.ravel(model.solve([1]).cut("y", 0.5)) == pytest.approx([5, 7])
    for text, cause in (("a = pieces(1; 0, 0, 4", "not closed"),
                        ("a = pieces(1; 0, 0, 4; 1, 5, 5)", "column 5.*nested"),
                        ("a = pieces(2; 0, 0, 4)", "version 2")):
        with pytest.raises(fd.ParseError, match=cause):
            fd.Model(text)


@pytest.mark.parametrize("origin, unit", [
    ("2024-01-22", "day"), ("2024-01-31T08:30:00.000123", "month"), ("0850-03-01", "year"),
    (dt.datetime(2024, 1, 1, 5, tzinfo=dt.timezone(-dt.timedelta(hours=3.5))), "hour"),
    (dt.datetime(2024, 1, 1, tzinfo=dt.timezone.utc), "week"),
    (dt.time(8, 30), "minute"), (dt.timedelta(hours=-30, microseconds=7), "second")])
def test_calendars(origin, unit, tmp_path):
    model = fd.Model("x' = 1; x(0.1) = 0 # no end of line").with_calendar(origin, unit)
    model.save(tmp_path / "a.model")
    loaded = fd.load(tmp_path / "a.model")
    assert loaded.calendar == model.calendar
    moved = loaded.with_calendar("2030-01-01")
    assert fd.Model(moved.to_text()).calendar == moved.calendar


def test_a_damaged_calendar_is_refused():
    for line in ("0 is soon, in days", "0 is 2024-01-22, in ages", "2024-01-22"):
        with pytest.raises(fd.ParseError, match="calendar"):
            fd.Model(f"a = 1\n# fuzzydde calendar: {line}")


def test_what_text_cannot_hold(tmp_path):
    text, rules = "x' = f(x); x(0) = 1", fd.RuleSystem.from_text(GROWTH_FIS)
    for model, name in (
            (fd.Model(rhs=lambda t, x, p: x, states={"x": 1}), "callback.*'x'"),
            (fd.Model(text, functions={"f": lambda x: x}), "function 'f'"),
            (fd.Model(text, functions={"f": fd.Samples([0, 9], [0, 1])}), "function 'f'"),
            (fd.Model.from_rules(rules, [1]), "rule system 'change'")):
        with pytest.raises(fd.UnsupportedError, match=name):
            model.save(tmp_path / "a.model")
        assert model._repr_html_() is None
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("save", [
    fd.Model.save, lambda model, path: model.with_calendar("2024-01-22").save(path)])
def test_rule_files_must_be_beside_it(save, tmp_path):
    (tmp_path / "g.fis").write_text(GROWTH_FIS)
    (other := tmp_path / "other").mkdir()
    model = fd.Model('rules f = "g.fis"; x\' = f(x); x(0) = 1', folder=tmp_path).with_params(x=2)
    save(model, tmp_path / "a.model")
    assert_array_equal(fd.load(tmp_path / "a.model").simulate([0.1]), model.simulate([0.1]))
    for _ in ("missing", "different"):
        with pytest.raises(fd.UnsupportedError, match="g.fis"):
            save(model, other / "a.model")
        (other / "g.fis").write_text(GROWTH_FIS.replace("size", "mass"))
    assert not (other / "a.model").exists()


def test_several_texts_of_a_builder_and_a_short_buffer():
    builder = c.builder_new()
    c.builder_add_text(builder, "x' = a * b # first")
    c.builder_add_parameter(builder, "a", 2)
    c.builder_add_text(builder, "x(0) = 1; b = 1")
    c.builder_add_parameter(builder, "d", 3)
    model = fd.Model._wrap(c.model_with_value(c.builder_build(builder), "b", 5))
    assert model.to_text() == "x' = a * b # first\na = 2\nx(0) = 1; b = 5\nd = 3\n"
    with pytest.raises(fd.Error, match="buffer"):
        c.model_to_text(model, ctypes.create_string_buffer(5), 5)
