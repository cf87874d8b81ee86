"""Makes a model from text, Python or compiled functions, samples and rule systems."""

from __future__ import annotations

import copy
import ctypes
import inspect
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _convert, _rule_files
from ._convert import Array
from ._errors import ArgumentError
from ._native import Pointer, c, callback
from ._number import Number, Value
from ._rules import RuleSystem


class Samples:
    """Values at rising times, for model text to call: "step", "linear" or "cubic" between them."""

    def __init__(self, times: ArrayLike, values: ArrayLike, interpolation: str = "linear") -> None:
        self._times = _convert.vector(times, "times").copy()
        self._values = _convert.vector(values, "values", self._times.size).copy()
        self._interpolation = interpolation

    def _bind(self, builder: Pointer, name: str) -> None:
        c.builder_bind_samples(builder, name, self._times, self._values, self._times.size,
                               self._interpolation)

    def __repr__(self) -> str:
        return f"<Samples: {self._times.size} values, {self._interpolation}>"


class Parts(NamedTuple):
    """What a model is made from: the arguments of Model."""

    text: str = ""
    rhs: Any = None
    states: dict[str, Value] = {}
    params: dict[str, Value] = {}
    terms: tuple[str, ...] = ()
    jacobian: Any = None
    functions: dict[str, Any] = {}
    start: float | None = None
    discrete: bool = False
    vectorized: bool = False
    thread_safe: bool = False
    files: dict[str, str] = {}  # the .fis files that the text read, by name


def _is_compiled(function: Any) -> bool:
    return isinstance(function, ctypes._CFuncPtr)  # type: ignore[attr-defined]


def _copy_in(pointer: Any, shape: tuple[int, ...]) -> Array:
    """A copy, since the user's function may keep or change it."""
    return np.array(pointer[:math.prod(shape)], np.float64).reshape(shape)


def _copy_out(pointer: Any, result: Any, shape: tuple[int, ...], name: str) -> None:
    values = _convert.array(result, name)
    if values.shape != shape and values.squeeze().shape != tuple(n for n in shape if n != 1):
        raise ArgumentError(f"{name} must have the shape {shape}, not {values.shape}")
    ctypes.memmove(pointer, values.tobytes(), values.nbytes)


def _pointwise(parts: Parts, function: Any, shape: tuple[int, ...],
               name: str) -> Callable[..., None]:
    shapes = [(len(parts.states),), (len(parts.params),)]
    shapes += [(len(parts.terms),)] if parts.terms else []

    def body(t: float, x: Any, params: Any, terms: Any, out: Any) -> None:
        _copy_out(out, function(t, *map(_copy_in, (x, params, terms), shapes)), shape, name)

    return body


def _batched(parts: Parts) -> Callable[..., None]:
    sizes = [len(parts.states), len(parts.params)] + ([len(parts.terms)] if parts.terms else [])

    def body(count: int, t: Any, x: Any, params: Any, terms: Any, out: Any) -> None:
        arrays = map(_copy_in, (x, params, terms), [(size, count) for size in sizes])
        result = parts.rhs(_copy_in(t, (count,)), *arrays)
        if isinstance(result, (list, tuple)):
            result = [np.full(count, row) if np.isscalar(row) else row for row in result]
        _copy_out(out, result, (sizes[0], count), "the result of rhs")

    return body


def _arity(function: Any, name: str) -> int:
    if isinstance(function, np.ufunc):
        return function.nin
    try:
        parameters = [] if _is_compiled(function) else [
            *inspect.signature(function).parameters.values()]
    except (TypeError, ValueError):
        parameters = []
    count = sum(item.kind <= item.POSITIONAL_OR_KEYWORD and item.default is item.empty
                for item in parameters)
    if count == 0:
        raise ArgumentError(f"cannot tell how many arguments {name} takes: give (function, count)")
    return count


class _Builder:
    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self.pointer = c.builder_new()
        self.callbacks: list[Any] = []
        self.runs_python = False

    def pointer_to(self, function: Any, name: str, kind: str, body: Callable[..., None]) -> Any:
        if not _is_compiled(_convert.function(function, name)):
            function = callback(kind, body)
            self.runs_python = True
        self.callbacks.append(function)
        return function

    def add_values(self) -> None:
        for name, value in self.parts.states.items():
            add = c.builder_add_fuzzy_state if isinstance(value, Number) else c.builder_add_state
            add(self.pointer, name, value)
        for name, value in self.parts.params.items():
            is_fuzzy = isinstance(value, Number)
            add = c.builder_add_fuzzy_parameter if is_fuzzy else c.builder_add_parameter
            add(self.pointer, name, value)
        for term in self.parts.terms:
            c.builder_add_term(self.pointer, term)
        if self.parts.start is not None:
            c.builder_set_start_time(self.pointer, self.parts.start)

    def add_equations(self) -> None:
        parts, size = self.parts, len(self.parts.states)
        if (parts.rhs is None) != (size == 0):
            raise ArgumentError("rhs= and states= go together: a function, and the initial values")
        if parts.rhs is not None and parts.vectorized:
            rhs = self.pointer_to(parts.rhs, "rhs", "fdde_batch_rhs_fn", _batched(parts))
            c.builder_set_batch_rhs(self.pointer, rhs, None)
        elif parts.rhs is not None:
            body = _pointwise(parts, parts.rhs, (size,), "the result of rhs")
            rhs = self.pointer_to(parts.rhs, "rhs", "fdde_rhs_fn", body)
            c.builder_set_rhs(self.pointer, rhs, None)
        if parts.jacobian is not None:
            body = _pointwise(parts, parts.jacobian, (size, size), "the result of jacobian")
            jacobian = self.pointer_to(parts.jacobian, "jacobian", "fdde_jacobian_fn", body)
            c.builder_set_jacobian(self.pointer, jacobian, None)
        c.builder_set_discrete(self.pointer, parts.discrete)

    def add_function(self, name: str, given: Any) -> None:
        function, detail = given if isinstance(given, tuple) and len(given) == 2 else (given, None)
        if isinstance(given, Samples):
            given._bind(self.pointer, name)
        elif isinstance(function, RuleSystem):
            function._bind(self.pointer, name, detail)
        elif detail is None:
            self.add_callable(name, function, _arity(_convert.function(function, name), name))
        else:
            self.add_callable(name, function, _convert.whole(detail, f"the arity of {name}"))

    def add_callable(self, name: str, function: Any, arity: int) -> None:
        def body(arguments: Any, count: int, out: Any) -> None:
            out[0] = _convert.real(function(*arguments[:count]), f"the result of {name}")

        pointer = self.pointer_to(function, name, "fdde_multivariate_fn", body)
        c.builder_bind_function(self.pointer, name, arity, pointer, None)

    def add_text(self, folder: Any) -> None:
        if self.parts.files:
            with _rule_files.restored(self.parts.files) as copies:
                c.builder_set_folder(self.pointer, copies)
                c.builder_add_text(self.pointer, self.parts.text)
            return
        if folder is not None:
            c.builder_set_folder(self.pointer, folder)
        c.builder_add_text(self.pointer, self.parts.text)


def frozen(function: Any) -> Any:
    """A rule system can change, so a model remembers a copy."""
    if isinstance(function, tuple):
        return tuple(map(frozen, function))
    return copy.copy(function) if isinstance(function, RuleSystem) else function


def build(parts: Parts, folder: Any = None) -> tuple[Pointer, list[Any]]:
    """The model, and the function pointers that must outlive it."""
    builder = _Builder(parts)
    builder.add_values()
    builder.add_equations()
    for name, function in parts.functions.items():
        builder.add_function(name, function)
    builder.add_text(folder)
    # Python runs one thread at a time, and exceptions are carried to the calling thread.
    c.builder_set_thread_safe(builder.pointer, parts.thread_safe and not builder.runs_python)
    return c.builder_build(builder.pointer), builder.callbacks
