"""Triangles around the values that a model has, chosen by name or by pattern."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Any

from . import _convert
from ._base_model import BaseModel
from ._errors import ArgumentError, UnknownNameError
from ._names import brief
from ._native import c
from ._number import Number, triangular


def _share(given: Any, name: str) -> float:
    share = _convert.real(given, f"the spread of {name}")
    if not 0 < share <= 1:
        raise ArgumentError(f"the spread of {name} must be above 0 and at most 1, but is "
                            f"{share:g}; 0.2 means within 20%")
    return share


def _matches(model: BaseModel, pattern: str) -> list[str]:
    """Square brackets are no wildcards, since y[0] is a name."""
    is_initial = bool(re.search(r"[(\[]", pattern))
    values = model.initial_values if is_initial else model.params
    found = [name for name in values if fnmatchcase(name, pattern.replace("[", "[[]"))]
    if not found:
        raise UnknownNameError(f"no {'initial value' if is_initial else 'parameter'} matches "
                               f"{pattern!r}; the model has {brief(list(values)) or 'none'}")
    fuzzy = model.fuzzy_inputs
    chosen = [name for name in found if 0 < abs(values[name]) < float("inf") and name not in fuzzy
              and (is_initial or c.model_is_independent(model, name))]
    if not chosen:
        raise ArgumentError(f"all that match {pattern!r} are 0, fuzzy already, computed from "
                            f"others, or sizes of arrays: {brief(found)}")
    return chosen


def _full_name(model: BaseModel, name: str) -> str:
    """A state's name stands for its first initial value."""
    if name not in model.states:
        return name
    return next(each for each in model.initial_values if re.split(r"[(\[]", each)[0] == name)


def triangles(model: BaseModel, names: Any, spread: Any) -> dict[str, Number]:
    if isinstance(names, Mapping) != (spread is None):
        raise ArgumentError('give names and a spread, as in ("k*", 0.2), or only a dict')
    given = (_convert.mapping(names, "names") if spread is None
             else dict.fromkeys(_convert.names(names, "names"), spread))
    by_pattern, by_name = {}, {}
    for key, value in given.items():
        if re.search("[*?]", key):
            by_pattern.update(dict.fromkeys(_matches(model, key), _share(value, key)))
        else:
            by_name[_full_name(model, key)] = _share(value, key)
    numbers = {}
    for name, share in {**by_pattern, **by_name}.items():
        if (centre := c.model_value(model, name)) == 0:
            raise ArgumentError(f"{name} is 0, so it has no relative spread; set a fuzzy number")
        low, high = sorted([centre * (1 - share), centre * (1 + share)])
        numbers[name] = triangular(low, centre, high)
    return numbers
