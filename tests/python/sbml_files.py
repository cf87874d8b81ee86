"""Small SBML documents, put together from formulas in libSBML's own infix notation."""

from xml.sax.saxutils import quoteattr

import libsbml

LISTS = {"functionDefinition": "FunctionDefinitions", "compartment": "Compartments",
         "species": "Species", "parameter": "Parameters", "initialAssignment": "InitialAssignments",
         "assignmentRule": "Rules", "rateRule": "Rules", "algebraicRule": "Rules",
         "constraint": "Constraints", "reaction": "Reactions", "event": "Events"}
COMP = ('xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" '
        'comp:required="true"')


def tag(kind, content="", /, **attributes):
    texts = {key: str(value).lower() if isinstance(value, bool) else str(value)
             for key, value in attributes.items() if value is not None}
    listed = "".join(f" {key}={quoteattr(text)}" for key, text in texts.items())
    return f"<{kind}{listed}>{content}</{kind}>"


def math(formula):
    """A formula that starts with < is MathML already."""
    if str(formula).startswith("<"):
        return tag("math", formula, xmlns="http://www.w3.org/1998/Math/MathML")
    return libsbml.writeMathMLToString(libsbml.parseL3Formula(str(formula))).partition("?>")[2]


def compartment(id, size, constant=True):
    return tag("compartment", id=id, size=size, constant=constant)


def species(id, home="cell", is_amount=False, boundary=False, constant=False, **more):
    return tag("species", id=id, compartment=home, hasOnlySubstanceUnits=is_amount,
               boundaryCondition=boundary, constant=constant, **more)


def parameter(id, value=None, **more):
    return tag("parameter", id=id, value=value, constant=False, **more)


def rule(id, formula):
    return tag("assignmentRule", math(formula), variable=id)


def rate(id, formula):
    return tag("rateRule", math(formula), variable=id)


def initial(id, formula):
    return tag("initialAssignment", math(formula), symbol=id)


def function(id, formula):
    return tag("functionDefinition", math(f"lambda({formula})"), id=id)


def reaction(id, reactants, products, law, local=None, **more):
    """A stoichiometry is a number, or the identifier of the reference."""
    def side(kind, counts):
        return counts and tag(kind, "".join(
            tag("speciesReference", species=key, constant=False,
                **{"id" if isinstance(count, str) else "stoichiometry": count})
            for key, count in counts.items())) or ""

    own = "".join(tag("localParameter", id=key, value=value)
                  for key, value in (local or {}).items())
    law = tag("kineticLaw", math(law) + (own and tag("listOfLocalParameters", own)))
    return tag("reaction", side("listOfReactants", reactants) + side("listOfProducts", products)
               + law, id=id, reversible=False, **more)


def event(trigger, values, delay=None, priority=None, keeps=True, persistent=True, before=True):
    content = tag("trigger", math(trigger), initialValue=before, persistent=persistent)
    for kind, formula in [("delay", delay), ("priority", priority)]:
        content += "" if formula is None else tag(kind, math(formula))
    content += tag("listOfEventAssignments", "".join(
        tag("eventAssignment", math(value), variable=key) for key, value in values.items()))
    return tag("event", content, useValuesFromTriggerTime=keeps)


def lists(*parts):
    groups = {kind: "" for kind in LISTS.values()}
    for part in parts:
        groups[LISTS[part[1:].replace(">", " ").split()[0]]] += part
    return "".join(tag(f"listOf{kind}", content) for kind, content in groups.items() if content)


def document(*parts, version=2, packages="", inside="", beside="", **attributes):
    return ('<?xml version="1.0" encoding="UTF-8"?>\n'
            f'<sbml xmlns="http://www.sbml.org/sbml/level3/version{version}/core" level="3" '
            f'version="{version}" {packages}>{tag("model", lists(*parts) + inside, **attributes)}'
            f"{beside}</sbml>")
