"""The inputs of a rule system as rows, from an array, a dict or a table."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _convert
from ._convert import Array
from ._errors import ArgumentError, UnknownNameError
from ._names import brief


def _labels(given: Any) -> list[Any] | None:
    """The names that come with the numbers, if any do."""
    if hasattr(given, "columns"):
        return list(given.columns)
    if hasattr(given, "keys"):
        return list(given.keys())
    fields = getattr(getattr(given, "dtype", None), "names", None)
    return None if fields is None else list(fields)


def _folded(label: Any) -> str:
    return "".join(filter(str.isalnum, label.casefold())) if isinstance(label, str) else ""


def _places(name: str, labels: Sequence[Any]) -> list[int]:
    """Case, spaces and punctuation count only if they must."""
    exact = [at for at, label in enumerate(labels) if isinstance(label, str) and label == name]
    return exact or [at for at, label in enumerate(labels) if _folded(label) == _folded(name) != ""]


def _by_name(given: Any, labels: Sequence[Any], names: Sequence[str]) -> Array:
    columns = [_convert.array(given[label], name) for label, name in zip(labels, names)]
    try:
        return np.ascontiguousarray(np.stack(np.broadcast_arrays(*columns), axis=-1))
    except ValueError:
        raise ArgumentError("the shapes of the inputs do not fit together: " + brief(
            [f"{name} has {column.shape}" for name, column in zip(names, columns)])) from None


def _by_position(given: Any, count: int, names: Callable[[], Sequence[str]]) -> Array:
    rows = _convert.array(given, "inputs")
    if rows.ndim == 0 or (rows.ndim == 1 and count == 1):
        rows = rows[..., np.newaxis]
    if rows.shape[-1] != count:
        raise ArgumentError(f"inputs must have a column for each of {brief(names())}, not the "
                            f"shape {rows.shape}")
    return rows


def rows_of(given: Any, count: int, list_names: Callable[[], Sequence[str]]) -> Array:
    """An array whose last axis is the input. The names are fetched only if needed, for speed."""
    is_column = count == 1 and hasattr(given, "keys") and getattr(given, "ndim", None) == 1
    labels = None if is_column or count == 0 else _labels(given)
    if labels is None:
        return _by_position(given, count, list_names)
    names = list_names()
    places = [_places(name, labels) for name in names]
    found = [place[0] for place in places if len(place) == 1]
    if len(set(found)) == len(names):
        return _by_name(given, [labels[at] for at in found], names)
    shown = brief([repr(label) for label in labels])
    is_in_order = all(at in place for at, place in enumerate(places) if place)
    if isinstance(given, Mapping) or not is_in_order or len(labels) != len(names):
        raise UnknownNameError(f"the inputs are {brief(names)}, and each needs one column of its "
                               f"name, but the names given are {shown}")
    if sum(not place for place in places) > 1 and any(isinstance(each, str) for each in labels):
        warnings.warn(f"the columns {shown} are taken for the inputs {brief(names)}, in this "
                      "order; rename them, or pass an array", stacklevel=4)
    return _by_position(given, count, list_names)
