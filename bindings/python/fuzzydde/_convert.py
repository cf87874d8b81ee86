"""Checks and converts what users pass. ctypes alone would wrap integers and cut strings short."""

from __future__ import annotations

import difflib
import operator
import os
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError, ArgumentTypeError, OutOfMemoryError

Array = NDArray[np.float64]
Path = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
Names = Union[str, Iterable[str]]

_FLAG_TYPES = (int, np.integer, np.bool_)
_DOUBLE = np.dtype(np.float64)


def wrong_type(name: str, wanted: str, value: object) -> ArgumentTypeError:
    return ArgumentTypeError(f"{name} must be {wanted}, not {reprlib.repr(value)}")


def hint(given: str, known: Iterable[str]) -> str:
    choices = list(known)
    close = difflib.get_close_matches(given, choices, 1)
    return f"did you mean {close[0]!r}?" if close else "the choices are " + ", ".join(choices)


def real(value: Any, name: str) -> float:
    if isinstance(value, float) or type(value) is int and abs(value) < 1e308:
        return float(value)
    try:
        if isinstance(value, (np.ndarray, np.generic)):
            if value.ndim == 0 and value.dtype.kind in "biuf":
                return float(value.item())
        elif hasattr(value, "__float__"):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise wrong_type(name, "a real number", value)


def whole(value: Any, name: str, limit: int = 2**64) -> int:
    """A float such as 1e4 counts if it is whole."""
    if type(value) is int and 0 <= value < limit:
        return value
    if isinstance(value, (float, np.floating)) and float(value).is_integer():
        value = int(value)
    try:
        result = operator.index(value)
    except TypeError:
        raise wrong_type(name, "a whole number", value) from None
    if not 0 <= result < limit:
        raise ArgumentError(f"{name} must be from 0 to {limit - 1}, not {result}")
    return result


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, _FLAG_TYPES):
        raise wrong_type(name, "True or False", value)
    return bool(value)


def text(value: Any, name: str) -> bytes:
    if not isinstance(value, str):
        raise wrong_type(name, "a string", value)
    if "\0" in value:
        raise ArgumentError(f"{name} holds a NUL character")
    # The library says where a lone surrogate is.
    return value.encode("utf-8", "surrogatepass")


def path(value: Any, name: str) -> bytes:
    try:
        result = os.fsencode(value)
    except (TypeError, ValueError):
        raise wrong_type(name, "the name of a file", value) from None
    if b"\0" in result:
        raise ArgumentError(f"{name} holds a NUL character")
    return result


def function(value: Any, name: str) -> Callable[..., Any]:
    if not callable(value):
        raise wrong_type(name, "a function", value)
    result: Callable[..., Any] = value
    return result


def items(value: Any, name: str) -> list[Any]:
    try:
        iterator = iter(value)
    except TypeError:
        raise wrong_type(name, "a list", value) from None
    return list(iterator)


def names(value: Any, name: str) -> tuple[str, ...]:
    """One name, or any number of them."""
    if value is None:
        return ()
    result = [value] if isinstance(value, str) else items(value, name)
    for item in result:
        text(item, f"a name in {name}")
    return tuple(result)


def mapping(value: Any, name: str) -> dict[str, Any]:
    """Whatever has items by name, such as a pandas table."""
    if value is None:
        return {}
    if not hasattr(value, "items"):
        raise wrong_type(name, "a dict", value)
    result = dict(value.items())
    names(result, name)
    return result


def has_names(value: Any, names: Iterable[str]) -> bool:
    """Whether it is a dict or a table. A Series is an array, unless `names` are its labels."""
    if getattr(value, "ndim", None) == 1 and hasattr(value, "keys"):
        return set(value.keys()) <= set(names)
    return hasattr(value, "items")


def is_missing(item: Any) -> bool:
    """None, or one of pandas' marks for no value."""
    return item is None or type(item).__name__ in ("NAType", "NaTType")


def array(value: Any, name: str) -> Array:
    """Contiguous doubles of any shape. None and masked items become NaN."""
    if type(value) is np.ndarray and value.dtype is _DOUBLE and value.flags.carray:
        return value
    if isinstance(value, Iterator) or isinstance(value, type({}.values())):
        value = list(value)
    if value is not None and not isinstance(value, Mapping):
        try:
            given = np.asarray(value)
            if given.dtype.kind == "O":
                reals = [np.nan if is_missing(item) else real(item, name) for item in given.flat]
                given = np.reshape(reals, given.shape)
            if given.dtype.kind in "biuf":
                if type(value) is not np.ndarray and isinstance(value, np.ma.MaskedArray):
                    given = np.where(value.mask, np.nan, given)
                result: Array = np.asarray(given, np.float64, "C")
                return result if result.flags.aligned else result.copy()
        except (TypeError, ValueError, OverflowError):
            pass
    raise wrong_type(name, "real numbers in a regular array", value)


def vector(value: Any, name: str, length: int | None = None) -> Array:
    """A lone number is a vector of one."""
    result = array(value, name)
    if result.ndim > 1:
        raise ArgumentError(f"{name} must have one dimension, not the shape {result.shape}")
    if length is not None and result.size != length:
        raise ArgumentError(f"{name} must have the length {length}, not {result.size}")
    return result if result.ndim else result.reshape(1)


def blank(*shape: int) -> Array:
    """Room for a result."""
    try:
        return np.empty(shape)
    except (MemoryError, ValueError, OverflowError):
        raise OutOfMemoryError(f"there is no room for a result of the shape {shape}") from None


def elementwise(apply: Callable[[float], Any], values: Any, name: str) -> Any:
    """A float for a number, and an array of the same shape for an array."""
    given = array(values, name)
    if given.ndim == 0:
        return apply(float(given))
    return np.reshape([apply(value) for value in given.ravel().tolist()], given.shape)
