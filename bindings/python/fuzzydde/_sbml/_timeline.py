"""Says at which time each name is read: now, after a delay, at the start, or before it.

In SBML, rules and initial assignments also hold before the start. So a constant whose initial
assignment uses the time has a history, and a state without one has a rate of 0 there.
"""

from __future__ import annotations

import math

from .._errors import UnsupportedError
from ._system import System
from ._terms import TIME, ZERO, Term, apply, minus


def _read_at(key: str, time: Term) -> Term:
    return Term("at", (time,), key)


class Timeline:
    def __init__(self, system: System) -> None:
        self._system, self._quantities = system, system.quantities
        self._varying: set[str] = set()
        self._with_history: set[str] = set()
        # Model text would read these otherwise than SBML at another time, so they are written out.
        self._special: set[str] = set()
        for key in system.in_order():
            self._classify(key)

    def _classify(self, key: str) -> None:
        quantity = self._quantities[key]
        formula, read = quantity.formula, quantity.formula.keys()
        if formula.has("time") or read & self._with_history:
            self._with_history.add(key)
        if quantity.holds_always:
            if key in self._system.rates or formula.has("delay") or read & self._special:
                self._special.add(key)
            lowered = self.now(formula)
            if lowered.has("time") or lowered.keys() & self._varying:
                self._varying.add(key)
        elif quantity.rate:
            self._varying.add(key)
        elif key in self._with_history:
            self._special.add(key)

    def now(self, term: Term) -> Term:
        if term.op == "delay":
            return self._at(term.args[0], minus(TIME, self.now(term.args[1])))
        if term.op == "name" and math.isinf(self._quantities[term.key].formula.value):
            return apply("if", 1, term, 0)  # the only place where an equation may use infinity
        return term.with_args(self.now)

    def start(self, term: Term) -> Term:
        if term.op == "time":
            return ZERO
        if term.op == "delay":
            return self._before(term.args[0], apply("negate", self.start(term.args[1])))
        if term.op != "name" or term.key not in self._varying:
            return term.with_args(self.start)
        if term.key in self._special:
            return self.start(self._quantities[term.key].formula)
        return _read_at(term.key, ZERO)

    def history(self, key: str) -> Term | None:
        """That of a state, unless it is the initial value."""
        if key not in self._with_history:
            return None
        return self._before(self._quantities[key].formula, TIME)

    def _at(self, term: Term, time: Term) -> Term:
        if term.op == "time":
            return time
        if term.op == "delay":
            return self._at(term.args[0], minus(time, self._at(term.args[1], time)))
        if term.op != "name":
            return term.with_args(lambda arg: self._at(arg, time))
        if term.key not in self._special:
            return _read_at(term.key, time) if term.key in self._varying else term
        quantity = self._quantities[term.key]
        later = self._at(quantity.formula, time) if quantity.holds_always else term
        if quantity.holds_always and term.key not in self._system.rates:
            return later
        return apply("if", apply("<", time, 0), self._before(term, time), later)

    def _before(self, term: Term, time: Term) -> Term:
        if term.op == "time":
            return time
        if term.op == "delay":
            return self._before(term.args[0], minus(time, self._before(term.args[1], time)))
        if term.op != "name":
            return term.with_args(lambda arg: self._before(arg, time))
        if state := self._system.rates.get(term.key):
            if state in self._with_history:
                raise UnsupportedError(f"a delay of rateOf({state}) is not supported, since the "
                                       "initial assignment of that uses the time")
            return ZERO
        if term.key in self._with_history or term.key in self._special:
            return self._before(self._quantities[term.key].formula, time)
        return self.start(term)
