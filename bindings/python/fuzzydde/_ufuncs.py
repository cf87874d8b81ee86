"""What NumPy's functions mean for a fuzzy number."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from ._errors import ArgumentTypeError

# By NumPy's or SciPy's name, the library's.
ELEMENTARY = {
    **{name: name for name in ("sqrt", "cbrt", "exp", "expm1", "log", "log10", "log2", "log1p",
                               "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf")},
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "absolute": "abs", "fabs": "abs"}

# Those that a Number's operators can say.
OPERATORS: dict[str, Callable[..., Any]] = {
    "add": operator.add, "subtract": operator.sub, "multiply": operator.mul,
    "divide": operator.truediv, "true_divide": operator.truediv, "power": operator.pow,
    "float_power": operator.pow, "negative": operator.neg, "positive": operator.pos,
    "equal": operator.eq, "not_equal": operator.ne, "less": operator.lt, "greater": operator.gt,
    "less_equal": operator.le, "greater_equal": operator.ge,
    "square": lambda x: x ** 2, "reciprocal": lambda x: 1 / x, "exp2": lambda x: 2 ** x,
    **dict.fromkeys(("deg2rad", "radians"), lambda x: x * (math.pi / 180)),
    **dict.fromkeys(("rad2deg", "degrees"), lambda x: x * (180 / math.pi))}

# To these a Number is one item, as any other object is.
SHAPES = {"ndim": 0, "shape": (), "size": 1}


def refusal(name: str) -> ArgumentTypeError:
    return ArgumentTypeError(f"NumPy's {name} is not defined for a fuzzy number: fd.extend takes "
                             "any function, and cut() and defuzzify() give real numbers")
