"""SBML's equations and events, against closed forms worked out from its specification."""

import math as m

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sbml_files import (COMP, compartment, document, event, function, initial, lists, math,
                        parameter, rate, reaction, rule, species, tag)

import fuzzydde as fd

T = np.array([0, 0.5, 1, 2, 3.5])
CELL = compartment("cell", 2)
GROWING = compartment("cell", 2, constant=False), rate("cell", 1)


@pytest.fixture
def load(tmp_path):
    def load(*parts, **more):
        (tmp_path / "m.xml").write_text(document(*parts, **more), encoding="utf-8")
        return fd.load(tmp_path / "m.xml")
    return load


def check(model, times=T, **expected):
    values = model.simulate(times, outputs=list(expected), rtol=1e-10)[:, len(model.states):]
    for column, (name, wanted) in zip(values.T, expected.items()):
        assert_allclose(column, wanted, 1e-8, 1e-10, err_msg=name)


def test_a_reaction_moves_amounts_between_compartments(load):
    model = load(CELL, compartment("nucleus", 0.5), species("A", initialAmount=6),
                 species("B", "nucleus", initialConcentration=2),
                 species("C", is_amount=True, initialConcentration=1),
                 species("E", boundary=True, initialConcentration=3), parameter("k", 99),
                 reaction("v", {"A": 2, "E": 1}, {"B": 1, "C": 3}, "k * E * A", {"k": 0.1}))
    extent = 3 * (1 - np.exp(-0.3 * T))
    check(model, A=3 - extent, A_amount=6 - 2 * extent, B_concentration=2 + 2 * extent,
          C=2 + 3 * extent, C_concentration=1 + 1.5 * extent, E_amount=6, v=0.9 * np.exp(-0.3 * T))
    assert model.states == ("A", "B", "C") and model.params["v_k"] == 0.1


def test_growth_dilutes_all_but_what_a_rule_sets(load):
    model = load(*GROWING, species("A", initialConcentration=3), species("R"), rule("R", 5),
                 species("K", constant=True, initialConcentration=1),
                 species("D", initialConcentration=1), rate("D", 2),
                 reaction("v", {"A": 1}, {}, "A"), parameter("p"), rule("p", "rateOf(A)"))
    check(model, A_amount=12 / (2 + T), A=12 / (2 + T)**2, K=2 / (2 + T), R_amount=5 * (2 + T),
          D=1 + 2 * T, p=-24 / (2 + T)**3)


def test_a_species_may_set_a_size_and_a_catalyst_stays(load):
    model = load(compartment("room", None, constant=False), rule("room", "1 / B"), *GROWING,
                 species("A", "room", initialAmount=3), species("B", initialAmount=1),
                 reaction("v", {"A": 1, "B": 1}, {"A": 3, "B": 1}, 1))
    check(model, A=(3 + 2 * T) / (2 + T), B_amount=1)


def test_conversion_factors_and_a_changing_stoichiometry(load):
    model = load(CELL, species("A", initialAmount=0), parameter("all", 3), parameter("own", 5),
                 species("B", initialAmount=0, conversionFactor="own"), rule("count", "2 * time"),
                 reaction("v", {}, {"A": "count", "B": 1}, 1), conversionFactor="all")
    check(model, A_amount=3 * T**2, B_amount=5 * T)


def test_initial_assignments_see_the_start_and_follow_new_values(load):
    model = load(parameter("x", 2), rate("x", "-x"), parameter("y"), rule("y", "3 * x + time"),
                 parameter("c", 7), initial("c", "y + 1"), parameter("z"), initial("z", "c * x"),
                 rate("z", "c"))
    check(model, c=7, z=14 + 7 * T)
    check(model.with_params(x=1), c=4, z=4 + 4 * T)


@pytest.mark.parametrize("formula, value", [
    ("a - (b - 1) / (2 * a) - -b", -7 - 2 / -14 + 3), ("-b^2 + (-b)^2 * 2^-1", -4.5),
    ("(b^2)^b / b^(2^b)", 1 / 9), ("quotient(a, b)", -2), ("rem(a, b)", -1), ("rem(-a, -b)", 1),
    ("log(b, 81) + log10(1000) + ln(exponentiale)", 8), ("root(b, 125) + sqrt(16)", 9),
    ("arccot(a)", m.atan(-1 / 7)), ("arcsec(b) + arccsc(b)", m.pi / 2),
    ("arccoth(b)", m.log(2) / 2),
    ("arcsech(1 / b) - arccsch(1 / b)", m.log((3 + 8**0.5) / (3 + 10**0.5))),
    ("factorial(b) + ceil(a / 2) + floor(a / 2) + abs(a)", 6), ("sec(pi) + coth(ln(b))", 0.25),
    ("xor(a < 0, b > 0, true) + 2 * xor(true, b) + 4 * xor()", 1), ("implies(a > 0, false)", 1),
    ("lt(a, 0, b) + 2 * lt(a, b, 0) + 4 * eq(b, 3, 3)", 5), ("(a < b) == (b < a)", 0),
    ("plus() + times() + and() + or() + and(b)", 3), ("!(a < 0 || b < 0) + !a", 0),
    ("piecewise(1, a > 0, 2, b > 0, 3) + max(a) + min(a, b, -9)", -14), ("avogadro", 6.02214179e23),
    ('<cn type="rational">1<sep/>8</cn>', 0.125), ('<cn type="e-notation">1.1<sep/>-2</cn>', 0.011),
    pytest.param("piecewise(" + ", ".join(f"{i}, 100 * b <= {i}" for i in range(400)) + ")", 300,
                 id="table"),
    pytest.param("<apply><plus/>" + "<ci>b</ci>" * 3000 + "</apply>", 9000, id="long sum"),
])
def test_mathml(load, formula, value):
    model = load(parameter("a", -7), parameter("b", 3), parameter("y"), rule("y", formula))
    assert_allclose(model.params["y"], value, 1e-14)


def test_infinity_and_nan_are_values(load):
    model = load(parameter("a", "-INF"), parameter("b", "NaN"), parameter("x", 0),
                 rate("x", "piecewise(1, x > a, 0)"))
    check(model, a=-np.inf, x=T, b=np.nan)


def test_functions_have_names_of_their_own(load):
    model = load(function("f", "t, x, x - t"), function("g", "x, t, 2 * f(x, t)"),
                 function("first", "a, b, a"), function("two", "2"), parameter("x", 5),
                 parameter("y"), rule("y", "g(time, x) + delay(z, 1)"), parameter("z"),
                 rule("z", "first(two(), time)"))
    check(model, y=12 - 2 * T)


def test_a_delay_sees_rules_and_initial_assignments_before_the_start(load):
    names = "x", "c", "u", "a", "b", "r", "s", "d"
    model = load(*map(parameter, names), initial("x", "1 + time"), rate("x", "-delay(x, 1)"),
                 initial("c", "2 * time"), rule("a", "delay(c, 1)"), initial("b", "delay(x, 3)"),
                 initial("u", 0), rate("u", 3), rule("r", "rateOf(u)"), rule("s", "delay(r, 0.75)"),
                 rule("d", "delay(delay(u, 0.25) + time, 0.5)"))
    t = T[:3]
    check(model, t, x=1 - t**2 / 2, a=2 * (t - 1), b=-2, s=[0, 0, 3], d=[-0.5, 0, 1.25])


def test_level_2(tmp_path):
    law = math("k * A") + tag("listOfParameters", tag("parameter", id="k", value=0.5))
    made = tag("speciesReference", tag("stoichiometryMath", math("1 + 2")), species="B")
    content = lists(
        tag("compartment", id="cell", spatialDimensions=0),
        *(tag("species", id=id, compartment="cell", initialAmount=1) for id in "AB"),
        tag("reaction", tag("listOfReactants", tag("speciesReference", species="A"))
            + tag("listOfProducts", made) + tag("kineticLaw", law), id="v"))
    (tmp_path / "m").write_text(tag("sbml", tag("model", content), level=2, version=1,
                                    xmlns="http://www.sbml.org/sbml/level2"), encoding="utf-16")
    check(fd.load(tmp_path / "m"), B_amount=4 - 3 * np.exp(-T / 2))


def test_submodels_are_flattened(load):
    part = tag("comp:modelDefinition", lists(parameter("x", 1), rate("x", "-x")), id="decay")
    model = load(parameter("slow", 4), version=1, packages=COMP, id="whole",
                 inside='<comp:listOfSubmodels><comp:submodel comp:id="a" comp:modelRef="decay" '
                        'comp:timeConversionFactor="slow"/></comp:listOfSubmodels>',
                 beside=tag("comp:listOfModelDefinitions", part))
    check(model, a__x=np.exp(-T / 4))


XYZ = parameter("x", 1), parameter("y", 2), parameter("z", 0), rate("z", 1)
PULSES = "sin(2 * pi * time) < -0.5"  # turns true at 7/12, 19/12, ...


@pytest.mark.parametrize("events, x", [
    ([event("time >= 1", {"x": "y", "y": "x"})], [1, 1, 2, 2, 2]),
    ([event("time > 1", {"x": 5})], [1, 1, 1, 5, 5]),
    ([event("0 < time", {"x": 5})], [1, 5, 5, 5, 5]),
    ([event("y > 0", {"x": 5})], 1),
    ([event("y > 0", {"x": 5}, before=False)], 5),
    ([event("time <= 0", {"x": "x + 1"}, before=False)], 2),
    ([parameter("clock"), rule("clock", "time"), event("clock > 1", {"x": 5})], [1, 1, 1, 5, 5]),
    # At the start, all triggers are looked at before any event acts.
    ([event("true", {"y": 0, "z": 1}, before=False),
      event("y > 1", {"x": "x + 1", "z": 1}, before=False)], 2),
    ([event("true", {"y": 0, "z": 1}, before=False),
      event("y < 1", {"x": "x + 1", "z": 1}, before=False)], 2),
    ([event("z > 0.7", {"y": 9}), event("y > 5", {"x": "y"})], [1, 1, 9, 9, 9]),
    # Both keep the value from their trigger, so the second undoes nothing and adds nothing.
    ([event("z > 0.7", {"x": "x + 1"})] * 2, [1, 1, 2, 2, 2]),
    ([event("z > 0.7", {"x": "x + 1"}, keeps=False)] * 2, [1, 1, 3, 3, 3]),
    ([event("z > 0.7 && x < 2", {"x": "x + 1"}, keeps=False, persistent=False)] * 2,
     [1, 1, 2, 2, 2]),
    ([event("z > 0.7", {"x": "z"}, delay=1)], [1, 1, 1, 0.7, 0.7]),
    ([event("z > 0.7", {"x": "z"}, delay="z", keeps=False)], [1, 1, 1, 1.4, 1.4]),
    ([event("time >= 0.5", {"x": 5}, delay=1.5)], [1, 1, 1, 5, 5]),
    ([event("z > 0.2 && z < 0.7", {"x": 5}, delay=1)], [1, 1, 1, 5, 5]),
    ([event("z > 0.2 && z < 0.7", {"x": 5}, delay=1, persistent=False)], 1),
    ([event(PULSES, {"x": "time"}, delay=1.25)], [1, 1, 1, 7 / 12, 19 / 12]),
    ([event("time >= 1", {"x": "x + 1"}, priority=1, keeps=False),
      event("time >= 1", {"x": "3 * x"}, priority="y", keeps=False)], [1, 1, 4, 4, 4]),
    # The first sets off the third, which overtakes the second.
    ([event("time >= 1", {"y": 0}, priority=3), event("time >= 1", {"x": "x + 1"}, None, 1, False),
      event("y < 1", {"x": "10 * x"}, priority=2)], [1, 1, 11, 11, 11]),
    ([event("time >= 0.5", {"x": 7}, delay=0.5, priority=1), event("time >= 1", {"x": 8}, None, 2)],
     [1, 1, 7, 7, 7]),
])
def test_events(load, events, x):
    check(load(*XYZ, *events), x=x)


def test_usual_doses_need_no_queue(load):
    model = load(*XYZ, *(event(f"time >= {t}", {"x": "x + y"}, before=False) for t in (1, 2)))
    assert set(model.states) == {"x", "z"}
    check(model, x=[1, 1, 3, 5, 5])


def test_an_event_that_changes_a_size_keeps_the_amounts(load):
    model = load(compartment("cell", 2, constant=False), event("time >= 1", {"cell": 4}),
                 *(species(id, initialConcentration=3) for id in "ABC"), rate("B", 0),
                 event("time >= 2", {"C": 5}))
    check(model, A=[3, 3, 1.5, 1.5, 1.5], B_amount=6, C_amount=[6, 6, 6, 20, 20])


def test_too_many_pending_events_are_an_error(load):
    with pytest.raises(fd.SolverError, match="event1_is_pending_more_than_16_times"):
        load(*XYZ, event(PULSES, {"x": "time"}, delay=50)).simulate([20])


def test_chance_decides_between_equal_priorities(load):
    with pytest.warns(UserWarning, match="random order"):
        model = load(*XYZ, *(event("z >= 1", {"z": 0, id: f"{id} + 1"}, None, 1, persistent=False)
                             for id in "xy"))
    x, y = model.simulate([400.5], outputs=["x", "y"])[0, -2:] - [1, 2]
    assert x + y == 400 and abs(x - 200) < 40  # four standard deviations


def test_bands_pass_through_a_delayed_event(load):
    model = load(parameter("x", 1), parameter("k", 1), parameter("lag", 1), rate("x", "-k * x"),
                 event("x < 0.5", {"x": "4 * x"}, delay="lag"))
    low, high = model.with_spread(["k", "lag"], 0.1).solve([2.3]).cut("x", 0)
    # x is set to 2 at log(2) / k + lag, so that it ends at 4 * exp(-k * (2.3 - lag)).
    assert_allclose([low[0], high[0]], 4 * np.exp([-1.1 * 1.4, -0.9 * 1.2]), 1e-5)
