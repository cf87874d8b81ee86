"""Differential, delay and difference equations under fuzzy uncertainty.

    import fuzzydde as fd

    model = fd.Model("x' = -k * x; x(0) = 1; k = triangular(1, 2, 3)")
    low, high = model.solve([0, 0.5, 1]).cut("x", 0.5)

The public names are those in this module. Every failure is an `Error`.
"""

from . import plotting
from ._builder import Samples
from ._calendar import Calendar
from ._catalogue import CatalogueEntry, catalogue
from ._equilibrium import CriticalValue, TraceTest
from ._errors import (ArgumentError, ArgumentTypeError, DependencyError, DomainError,
                      EnsembleError, Error, Failure, FileError, NotConvergedError,
                      OutOfMemoryError, ParseError, SolverError, UnknownNameError,
                      UnsupportedError)
from ._fit import Quality
from ._fitter import Experiment
from ._influence import Influence
from ._joint import Joint, add, div, extend, mul, sub
from ._library import cffi_declarations, library_path
from ._measure import Measure
from ._model import Equilibrium, Fit, Model, Stability, load
from ._native import c as _c
from ._noise import Statistics, logistic_paths
from ._number import Number, gaussian, interval, trapezoidal, triangular
from ._recurrence import ClosedForm, Recurrence, Term
from ._regression import Regression
from ._rules import RuleSystem, Shape, Variable
from ._set import Set
from ._solution import Solution
from ._type2 import Type2Solution
from ._type2_number import Type2Number
from .data import Data, read_data

__all__ = [
    "ArgumentError", "ArgumentTypeError", "Calendar", "CatalogueEntry", "ClosedForm",
    "CriticalValue", "Data", "DependencyError", "DomainError", "EnsembleError", "Equilibrium",
    "Error", "Experiment", "Failure", "FileError", "Fit", "Influence", "Joint", "Measure", "Model",
    "NotConvergedError", "Number", "OutOfMemoryError", "ParseError", "Quality", "Recurrence",
    "Regression", "RuleSystem", "Samples", "Set", "Shape", "Solution", "SolverError", "Stability",
    "Statistics", "Term", "TraceTest", "Type2Number", "Type2Solution", "UnknownNameError",
    "UnsupportedError", "Variable", "add", "catalogue", "cffi_declarations", "cpu_level", "div",
    "extend", "gaussian", "interval", "library_path", "load", "logistic_paths", "mul", "plotting",
    "read_data", "sub", "trapezoidal", "triangular",
]
__version__: str = _c.version()


def cpu_level() -> str:
    """The instruction set that the solvers use here: "scalar", "avx2" or "avx512"."""
    return str(_c.cpu_name(_c.cpu_level()))


# Pickles and tracebacks then name the public place of a class, which is the permanent one.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
