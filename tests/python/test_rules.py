"""Rule systems."""

import copy
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from known import GROWTH_FIS
from pytest import approx

import fuzzydde as fd


@pytest.fixture
def growth():
    return fd.RuleSystem.from_text(GROWTH_FIS)


@pytest.fixture
def tipper():
    """At (0.04, 0.96), its output is a set whose centroid MATLAB's 101 points miss."""
    rules = fd.RuleSystem("tipper")
    for name in "food", "service":
        rules.add_input(name, 0, 1, {"good": ("trimf", [0, 1, 2])})
    rules.add_output("tip", 0, 25, {"fair": ("trimf", [0, 13, 25]), "big": ("trimf", [13, 25, 25])})
    rules.add_rule("if food is good then tip is fair")
    rules.add_rule("if service is good then tip is big")
    return rules


def test_shapes_of_inputs(growth, tipper):
    for column in [[1], [2]], [1, 2], range(1, 3):
        assert growth.evaluate(column).tolist() == [[2.5], [5]]
    assert growth.evaluate(1).tolist() == [2.5] and growth.evaluate([]).shape == (0, 1)
    assert tipper.evaluate([0.04, 0.96]) == approx([19.857759])
    assert tipper.evaluate(np.ones((3, 4, 2))).shape == (3, 4, 1)
    with pytest.raises(fd.ArgumentError, match="a column for each of food, service"):
        tipper.evaluate([[1, 1, 1]])


def test_a_system_describes_itself(growth):
    assert (growth.name, growth.inference, growth.methods["or"]) == ("growth", "sugeno", "probor")
    assert growth.inputs == (
        ("size", 0, 4, {"small": ("trimf", (-4, 0, 4)), "large": ("trimf", (0, 4, 8))}),)
    assert growth.outputs[0].terms["fast"] == ("constant", (10,))
    assert growth.rules[1] == "if size is large then change is fast"
    assert growth.membership("size", "small", [1, 2]).tolist() == [0.75, 0.5]
    assert repr(growth) == "<RuleSystem 'growth' (sugeno): 2 rules from size to change>"


def test_settings_survive_a_file(tipper, tmp_path):
    tipper.set_sample_count(101)
    tipper.set_method("and", "prod")
    tipper.set_fallback("no_rule", -1)
    tipper.set_fallback("out_of_range", "clamp")
    tipper.save(tmp_path / "tipper.fis")
    loaded = fd.RuleSystem.load(tmp_path / "tipper.fis")
    assert loaded.evaluate([[0.04, 0.96], [-5, 0]])[:, 0] == approx([19.9525, -1], abs=1e-4)
    assert (loaded.sample_count, loaded.methods["and"]) == (101, "prod")
    assert (loaded.fallback("no_rule").tolist(), loaded.fallback("out_of_range")) == ([-1], "clamp")
    assert loaded.membership("tip", "big", 19) == 0.5


def test_a_bad_variable_leaves_no_trace(tipper):
    with pytest.raises(fd.Error, match="trim"):
        tipper.add_input("view", 0, 1, {"fine": ("trim", [0, 1, 2])})
    assert len(tipper.inputs) == 2


@pytest.mark.parametrize("row", [3, 400000, 699050])
def test_a_failure_names_its_row_in_a_long_table(growth, row):
    sizes = np.ones(699051)
    sizes[row] = 9
    with pytest.raises(fd.DomainError, match=f"^row {row}: .*size"):
        growth.evaluate(sizes)


def test_one_of_several_outputs(growth):
    growth.add_output("other", 0, 9, {"seven": ("constant", 7)})
    growth.add_rule("if size is large then other is seven")
    model = fd.Model("x' = f(1); x(0) = 0", functions={"f": (growth, "other")})
    assert model.simulate(1)[0, 0] == approx(7)
    with pytest.raises(fd.ArgumentError, match="which output"):
        fd.Model("x' = f(1); x(0) = 0", functions={"f": growth})


def test_p_fuzzy_models(growth):
    flow, steps = fd.Model.from_rules(growth, 1), fd.Model.from_rules(growth, [0.1], discrete=True)
    growth.add_rule("if size is small then change is fast")
    assert copy.deepcopy(flow).simulate(0.4)[0, 0] == approx(math.e) and flow.states == ("size",)
    assert steps.simulate([1, 2])[:, 0] == approx([0.35, 1.225])
    assert len(fd.RuleSystem.from_catalogue("inhibited-growth").rules) == 6


def test_equilibria():
    rules = fd.RuleSystem.from_text(GROWTH_FIS.replace("'constant',[0]", "'constant',[-10]"))
    assert rules.equilibria() == approx(np.array([[2, 2]]))
    overlap = copy.deepcopy(rules.equilibrium_sets())["small", "large"]
    assert overlap.membership([1, 2]) == approx([0.25, 0.5])


def test_a_pickled_model_carries_the_files_that_its_text_read(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/growth.fis").write_text(GROWTH_FIS)
    (tmp_path / "notes").write_text("private")
    text = '''rules f = "in/growth.fis"; x' = f(x); x(0) = 1  # source = "notes"'''
    (tmp_path / "growth.model").write_text(text)
    models = fd.load(tmp_path / "growth.model"), fd.Model(text, folder=tmp_path)
    (tmp_path / "in/growth.fis").unlink()
    for data in map(pickle.dumps, models):
        assert pickle.loads(data).simulate(0.4)[0, 0] == approx(math.e) and b"private" not in data
    with pytest.raises(fd.UnsupportedError, match="folder"):
        fd.Model(text)


def test_a_model_keeps_its_own_copy(growth):
    model = fd.Model("x' = rate(x); x(0) = 1", functions={"rate": growth})
    growth.set_method("defuzzification", "wtsum")
    growth.add_rule("if size is small then change is fast")
    for each in model, copy.deepcopy(model):
        assert each.simulate(0.4)[0, 0] == approx(math.e)


def test_fuzzy_initial_values(growth):
    start = fd.triangular(0.25, 0.5, 1)
    for initial in start, [start]:
        model = pickle.loads(pickle.dumps(fd.Model.from_rules(growth, initial, discrete=True)))
        assert model.solve([1]).at("size", 1).cut(0) == approx((3.5 * 0.25, 3.5))


def test_inputs_are_matched_by_name(tipper):
    food, service = [0.04, 0.5], [0.96, 0.1]
    expected = tipper.evaluate(np.transpose([food, service])).tolist()
    frame = pd.DataFrame({"site": ["a", "b"], "service": service, "food": food})
    for table in (frame, frame[["service", "food"]], frame.rename(columns=str.title),
                  frame.to_dict("list"), frame.to_records(), pd.DataFrame(zip(food, service)),
                  frame[["food", "service"]].rename(columns={"food": "meal"})):
        assert tipper.evaluate(table).tolist() == expected
    for row in frame.iloc[0], {"service": 0.96, "food": 0.04}:
        assert tipper.evaluate(row).tolist() == expected[0]
    assert tipper.evaluate({"service": 0.96, "food": food})[0].tolist() == expected[0]
    with pytest.warns(UserWarning, match="'p', 'q' are taken for the inputs food, service"):
        assert tipper.evaluate(pd.DataFrame({"p": food, "q": service})).tolist() == expected


def test_names_in_doubt_are_refused(tipper, growth):
    for table in ({"food": 1}, {"food": 1, "servce": 1}, pd.DataFrame({"service": [1], "x": [1]}),
                  pd.DataFrame([[1, 1, 1]], columns=["food", "food", "service"])):
        with pytest.raises(fd.UnknownNameError, match="the inputs are food, service"):
            tipper.evaluate(table)
    with pytest.raises(fd.ArgumentError, match=r"food has \(2,\), service has \(3,\)"):
        tipper.evaluate({"food": [0, 1], "service": [0, 1, 1]})
    assert growth.evaluate(pd.Series([1, 2], ["size", "b"])).tolist() == [[2.5], [5]]


def test_a_missing_input_gives_nan_on_request(tipper):
    table = {"food": [None, 0.04], "service": [1, 0.96]}
    with pytest.raises(fd.ArgumentError, match="row 0: the input 'food' is NaN"):
        tipper.evaluate(table)
    tipper.set_fallback("missing", math.nan)
    tips = pickle.loads(pickle.dumps(tipper)).evaluate(table)[:, 0]
    assert tips == approx([math.nan, 19.857759], nan_ok=True)


def test_the_steps_of_an_evaluation(tipper):
    assert tipper.strengths([[0.04, 0.96], [1, 0]]).tolist() == [[0.04, 0.96], [1, 0]]
    tip = tipper.output_set({"service": 0.96, "food": 0.04})
    tipper.remove_rule(0)
    for each in tip, pickle.loads(pickle.dumps(tip)):
        assert each.membership([5, 19, 25]) == approx([0.04, 0.5, 0.96])
        assert each.defuzzify() == approx(19.857759)
    with pytest.raises(fd.ArgumentError, match="one row"):
        tipper.output_set(np.ones((2, 2)))


def test_rules_and_terms_are_edited(growth):
    growth.add_term("change", "huge", ("constant", 20))
    growth.replace_rule(-1, "if size is large then change is huge")
    growth.remove_term("change", "fast")
    growth.replace_term("size", "large", ("rampmf", [0, 12]), name="big")
    assert growth.rules[1] == "if size is big then change is huge"
    assert growth.evaluate(3) == approx([10]) and "fast" not in growth.outputs[0].terms
    with pytest.raises(fd.UnknownNameError, match="did you mean 'small'"):
        growth.remove_term("size", "smal")


def test_any_sentence_drives_a_model(growth, tmp_path):
    """The change is 10 (x / 4)^2, so x = 1 / (1 - 5 t / 8)."""
    growth.set_method("defuzzification", "wtsum")
    growth.set_method("or", "max")
    growth.replace_rule(1, "if size is very large or (size is extremely large and size is small) "
                           "then change is fast")
    with pytest.raises(fd.UnsupportedError, match="cannot hold the rule with index 1"):
        growth.save(tmp_path / "growth.fis")
    assert not list(tmp_path.iterdir())
    growth.save(tmp_path / "growth.fis", extended=True)
    from_file = fd.Model("""rules f = "growth.fis"; x' = f(x); x(0) = 1""", folder=tmp_path)
    for model in fd.Model.from_rules(growth, 1), from_file:
        assert pickle.loads(pickle.dumps(model)).simulate(0.8)[0, 0] == approx(2)
