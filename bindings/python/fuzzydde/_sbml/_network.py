"""Compartments, species, parameters, reactions and rules, as a system of equations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from .._errors import ParseError, UnsupportedError
from .._names import brief
from ._document import libsbml
from ._mathml import Reader, identifier
from ._system import Quantity, System
from ._terms import ONE, ZERO, Term, apply, joined, minus, name, number, substituted, times


def has_math(element: Any) -> bool:
    """Level 3 Version 2 lets an element go without, and it then has no effect."""
    return element is not None and element.getMath() is not None


def _described(element: Any, units: str = "") -> str:
    title: str = element.getName() if element.getName() != element.getId() else ""
    return f"{title} [{units}]" if units else title


def _heading(model: Any) -> Iterator[str]:
    yield model.getName() or model.getId() or "A model without a name"
    yield f"From SBML Level {model.getLevel()} Version {model.getVersion()}."
    if model.isSetTimeUnits():
        yield f"The unit of time is {model.getTimeUnits()}."
    for unit in model.getListOfUnitDefinitions():
        yield f"[{unit.getId()}] is {libsbml().UnitDefinition.printUnits(unit, True)}"


def _equation(reaction: Any) -> str:
    def side(references: Any) -> str:
        return " + ".join(reference.getSpecies() for reference in references)

    return f"{side(reaction.getListOfReactants())} -> {side(reaction.getListOfProducts())}"


class Network:
    """Builds `system` from all of a model but its events."""

    def __init__(self, model: Any) -> None:
        self.model, self.reader = model, Reader(model)
        self.system = System(list(_heading(model)), functions=self.reader.functions)
        self._quantities = self.system.quantities
        self._assumed: dict[str, list[str]] = defaultdict(list)
        self._unset: set[str] = set()
        self._changes: dict[str, list[Term]] = defaultdict(list)
        # By species, the compartments of those whose symbol is a concentration.
        self._compartments: dict[str, str] = {}
        self._read_rules()
        self._add_compartments_and_parameters()
        for reaction in model.getListOfReactions():
            self._add_reaction(reaction)
        for species in model.getListOfSpecies():
            self._add_species(species)
        self._add_constraints()
        self._check_names()
        for species in model.getListOfSpecies():
            self._add_forms(species)
        for quantity in list(self._quantities.values()):
            quantity.formula = self._with_rates(quantity.formula)
            quantity.rate = quantity.rate and self._with_rates(quantity.rate)
        self.system.caveats += [f"{what}: {brief(keys)}" for what, keys in self._assumed.items()]

    def term(self, element: Any) -> Term:
        """A formula of an event."""
        term = self.reader.term(element.getMath())
        self._check_defined(term.keys())
        return self._with_rates(term)

    def jump(self, values: Mapping[str, Term]) -> dict[str, Term]:
        """The new states when symbols get values. A change of size keeps the amounts."""
        states = {key: value for key, value in values.items() if self._quantities[key].rate}
        sized = dict(states)
        for key, compartment in self._compartments.items():
            size = name(compartment)
            if key in values and key not in states:
                sized[f"{key}.amount"] = times(values[key], size)
            elif self._quantities[key].rate and self.system.sources([size]) & states.keys():
                sized[key] = apply("/", times(values.get(key, name(key)), size),
                                   self._after(size, states))
        return sized

    def _after(self, term: Term, states: Mapping[str, Term]) -> Term:
        ruled = {key: self._after(self._quantities[key].formula, states) for key in term.keys()
                 if self._quantities[key].holds_always}
        return substituted(term, {**ruled, **states})

    def _read_rules(self) -> None:
        self._initial: dict[str, Term] = {}
        self._assigned: dict[str, Term] = {}
        self._rates: dict[str, Term] = {}
        for rule in filter(has_math, self.model.getListOfRules()):
            if rule.isAlgebraic():
                raise UnsupportedError("algebraic rules are not supported, and the model has 0 = "
                                       + libsbml().formulaToL3String(rule.getMath())[:200])
            table = self._rates if rule.isRate() else self._assigned
            if (key := rule.getVariable()) in self._rates or key in self._assigned:
                raise ParseError(f"{key} has two rules")
            table[key] = self.reader.term(rule.getMath())
        for assignment in filter(has_math, self.model.getListOfInitialAssignments()):
            if (key := assignment.getSymbol()) in self._initial or key in self._assigned:
                raise ParseError(f"{key} has an initial assignment, and another or a rule")
            self._initial[key] = self.reader.term(assignment.getMath())
        self._jumping = {each.getVariable() for event in self.model.getListOfEvents()
                         for each in filter(has_math, event.getListOfEventAssignments())}
        self._targets = {*self._initial, *self._assigned, *self._rates, *self._jumping}
        for key in sorted(self._jumping & self._assigned.keys()):
            raise ParseError(f"{key} is set by both an assignment rule and an event")

    def _add(self, key: str, quantity: Quantity) -> None:
        if key in self._quantities or key in self._unset or self.model.getFunctionDefinition(key):
            raise ParseError(f"the identifier {key} is used twice")
        self._quantities[key] = quantity

    def _add_symbol(self, section: str, element: Any, value: Term | None, comment: str,
                    usual: int | None = None) -> None:
        """`usual` is what simulators assume if the file has no value."""
        key = identifier(element.getId())
        formula = self._assigned.get(key) or self._initial.get(key) or value
        if formula is None and usual is not None:
            self._assumed[f"these {section.lower()} have no value, and get {usual}"].append(key)
            formula = number(usual)
        if formula is None:
            self._unset.add(key)
            self.system.heading.append(f"{key} has no value, and is not used.")
            return
        rate = self._rates.get(key, ZERO if key in self._jumping else None)
        self._add(key, Quantity(section, formula, key in self._assigned, rate, comment))

    def _add_compartments_and_parameters(self) -> None:
        for each in self.model.getListOfCompartments():
            size = number(each.getSize()) if each.isSetSize() else None
            is_point = each.getSpatialDimensionsAsDouble() == 0
            self._add_symbol("Compartments", each, size or (ONE if is_point else None),
                             _described(each, each.getUnits()), 1)
        for each in self.model.getListOfParameters():
            value = number(each.getValue()) if each.isSetValue() else None
            self._add_symbol("Parameters", each, value, _described(each, each.getUnits()),
                             0 if each.getId() in self._rates else None)

    def _stoichiometry(self, reference: Any) -> Term:
        if has_math(reference.getStoichiometryMath()):
            return self.reader.term(reference.getStoichiometryMath().getMath())
        value = number(reference.getStoichiometry())
        if self.model.getLevel() == 2:
            below = reference.getDenominator()
            return value if below == 1 else apply("/", value, below)
        given = value if reference.isSetStoichiometry() else None
        if reference.isSetId():
            self._add_symbol("Stoichiometries", reference, given, _described(reference), 1)
            return name(reference.getId())
        if given is None:
            self._assumed["the stoichiometries of these species have no value, and get 1"].append(
                reference.getSpecies())
        return given or ONE

    def _kinetic_law(self, key: str, law: Any) -> Term:
        if not has_math(law):
            self._assumed["these reactions have no kinetic law, and get the rate 0"].append(key)
            return ZERO
        local = {}
        for each in law.getListOfLocalParameters() if law.getLevel() > 2 else (
                law.getListOfParameters()):
            local[each.getId()] = own = f"{key}.local.{identifier(each.getId())}"
            if each.isSetValue():
                self._add(own, Quantity("Parameters", number(each.getValue()),
                                        comment=_described(each, each.getUnits())))
            else:
                self._unset.add(own)
        return self.reader.term(law.getMath(), local)

    def _add_reaction(self, reaction: Any) -> None:
        key = identifier(reaction.getId())
        if reaction.isSetFast() and reaction.getFast():
            raise UnsupportedError(f"fast reactions are not supported, and {key} is one")
        if key in self._targets:
            raise ParseError(f"the reaction {key} cannot be given a value")
        comment = ": ".join(filter(None, [_described(reaction), _equation(reaction)]))
        self._add(key, Quantity("Reactions", self._kinetic_law(key, reaction.getKineticLaw()), True,
                                comment=comment))
        for species, sign, count in self._net_changes(reaction):
            if self.model.getSpecies(species) is None:
                raise ParseError(f"the species {species} is in {key}, but not defined")
            if count != ZERO:
                change = times(count, name(key))
                self._changes[species].append(apply("negate", change) if sign < 0 else change)

    def _net_changes(self, reaction: Any) -> Iterator[tuple[str, float, Term]]:
        """A catalyst stands on both sides, where its two terms would leave rounding error."""
        fixed: dict[str, float] = defaultdict(float)
        for sign, side in [(-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())]:
            for reference in side:
                if (count := self._stoichiometry(reference)).op == "number":
                    fixed[reference.getSpecies()] += sign * count.value
                else:
                    yield reference.getSpecies(), sign, count
        yield from ((species, net, number(abs(net))) for species, net in fixed.items())

    def _add_species(self, species: Any) -> None:
        key, home = species.getId(), self.model.getCompartment(species.getCompartment())
        if home is None:
            raise ParseError(f"the compartment of the species {key} is not defined")
        size = name(home.getId())
        is_amount = species.getHasOnlySubstanceUnits() or (
            home.getSpatialDimensionsAsDouble() == 0 and not home.isSetSize()
            and self._quantities[size.key].formula == ONE and not self._quantities[size.key].rate)
        value = None
        if species.isSetInitialAmount():
            if species.isSetInitialConcentration():
                self._assumed["these species start from their amount, though they also have a "
                              "concentration"].append(key)
            value = number(species.getInitialAmount())
            value = value if is_amount or value == ZERO else apply("/", value, size)
        elif species.isSetInitialConcentration():
            value = number(species.getInitialConcentration())
            value = times(value, size) if is_amount else value
        if not is_amount:
            self._compartments[key] = size.key
        form = f"{'amount' if is_amount else 'concentration'} in {size.key}"
        units = species.getSubstanceUnits()
        title = _described(species, units and units + f" per size of {size.key}" * (not is_amount))
        self._add_symbol("Species", species, value, ", ".join(filter(None, [title, form])), 0)

    def _flow(self, species: Any) -> Term | None:
        """The rate at which reactions change its amount."""
        key = species.getId()
        if species.getBoundaryCondition() or key not in self._changes:
            return None
        if species.getConstant() or key in self._assigned or key in self._rates:
            raise ParseError(f"reactions change the species {key}, but it is constant or has a "
                             "rule, and is no boundary condition")
        factor = species.getConversionFactor() or self.model.getConversionFactor()
        flow = times(name(factor) if factor else ONE, joined("+", self._changes[key]))
        self._check_defined(flow.keys())
        return flow

    def _is_fixed(self, size: Term) -> bool:
        """Whether a species changes is not known yet."""
        return self.system.is_constant(size) and all(
            self._quantities[key].section != "Species" for key in self.system.sources([size]))

    def _add_forms(self, species: Any) -> None:
        """The state is the symbol itself, unless a change of size would dilute it."""
        key, flow = species.getId(), self._flow(species)
        own, symbol, size = self._quantities[key], name(key), name(species.getCompartment())
        if key not in self._compartments:
            own.rate = flow or own.rate
            amount = Quantity("Outputs", symbol, True)
        elif own.holds_always or key in self._rates or self._is_fixed(size):
            own.rate = apply("/", flow, size) if flow else own.rate
            amount = Quantity("Outputs", times(symbol, size), True)
        else:
            start = own.formula
            is_given = start.op == "/" and start.args[1] == size
            amount = Quantity("Species", start.args[0] if is_given else times(start, size),
                              rate=flow or own.rate)
            own.formula, own.holds_always = apply("/", name(f"{key}.amount"), size), True
            own.rate = None
        self._add(f"{key}.amount", amount)
        self._add(f"{key}.concentration", Quantity(
            "Outputs", symbol if key in self._compartments else apply("/", symbol, size), True))

    def _add_constraints(self) -> None:
        for index, constraint in enumerate(filter(has_math, self.model.getListOfConstraints()), 1):
            self._add(f"constraint.{index}", Quantity("Outputs", self.reader.term(
                constraint.getMath()), True, comment="1 while it holds"))
            self._assumed["constraints do not stop a solution, but are outputs"].append(
                f"constraint_{index}")

    def _check_defined(self, keys: set[str]) -> None:
        for key in sorted(keys - self._quantities.keys()):
            raise ParseError(f"the parameter {key.replace('.local', '')} has no value"
                             if key in self._unset else f"{key} is used, but not defined")

    def _check_names(self) -> None:
        self._check_defined(self._targets)
        for quantity in self._quantities.values():
            self._check_defined(quantity.formula.keys() | (quantity.rate or ZERO).keys())

    def _with_rates(self, term: Term) -> Term:
        if term.op != "rate":
            return term.with_args(self._with_rates) if term.has("rate") else term
        if term.args[0].op != "name":
            raise ParseError("the argument of rateOf must be an identifier")
        return self._rate_of(term.args[0].key)

    def _rate_of(self, key: str) -> Term:
        quantity, own = self._quantities[key], f"{key}.rate"
        if quantity.holds_always and key in self._compartments and key not in self._assigned:
            size = self._compartments[key]
            dilution = times(name(key), self._rate_of(size))
            return apply("/", minus(self._rate_of(f"{key}.amount"), dilution), name(size))
        if quantity.holds_always and not self.system.is_constant(name(key)):
            raise UnsupportedError(f"rateOf is not supported for {key}, which a formula sets")
        if quantity.rate is None:
            return ZERO
        if own not in self._quantities:
            self.system.rates[own] = key
            self._quantities[own] = rate = Quantity("Rules", ZERO, True)
            rate.formula = self._with_rates(quantity.rate)
        return name(own)
