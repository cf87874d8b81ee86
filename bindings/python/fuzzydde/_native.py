"""Calls the C library: `c.number_cut(number, 0.5)` is fdde_number_cut.

The prototypes say how each argument is checked and converted. A failure raises. Pointers that are
left off the end of a call are outputs, and are returned.
"""

from __future__ import annotations

import ctypes
import re
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from . import _callbacks, _convert, _library
from ._errors import ArgumentError, DependencyError, UnsupportedError, error_of
from ._prototypes import CALLBACKS, ENUMS, FUNCTIONS

_Self = TypeVar("_Self", bound="Handle")
_Made = TypeVar("_Made", bound="FactoryHandle")
_SCALARS: dict[str, Any] = {
    "void": None, "double": ctypes.c_double, "int": ctypes.c_int, "size_t": ctypes.c_size_t,
    "uint64_t": ctypes.c_uint64, "const char *": ctypes.c_char_p,
    **dict.fromkeys(ENUMS, ctypes.c_int),
}
_BYTES: Any = ctypes.c_char * 0
# Only a function that is given one of these can run Python code.
_MAY_CALL_BACK = re.compile(r"_fn |fdde_(?!number|set|solution|type2_solution|joint|rules)\w+ \*\w")
_ALIASES = {
    "som": "smallest_of_maximum", "mom": "mean_of_maximum", "lom": "largest_of_maximum",
    "min": "minimum", "max": "maximum", "prod": "product", "itô": "ito",
    ">": "above", ">=": "at_least", "<": "below", "<=": "at_most",
}


class Pointer(ctypes.c_void_p):
    """Owns one object of the library. Each type fdde_`kind` has a subclass."""

    kind: str
    _free: Callable[..., None]

    def __del__(self) -> None:
        self._free(self)

    def __reduce__(self) -> Any:
        raise UnsupportedError(f"a {self.kind} cannot be pickled or copied")


class Borrowed(ctypes.c_void_p):
    """An object that belongs to another of the library's."""


class Handle:
    """A class whose objects stand for one of the library's."""

    _pointer: Pointer

    @classmethod
    def _wrap(cls: type[_Self], pointer: Pointer) -> _Self:
        self = cls.__new__(cls)
        self._pointer = pointer
        return self


class FactoryHandle(Handle):
    """A handle that remembers the call that made it, and pickles and prints as that call."""

    _call: tuple[Callable[..., Any], tuple[Any, ...]]

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        kind = type(self)
        makers = [f"{kind.__name__}.{name}" for name, member in vars(kind).items()
                  if isinstance(member, classmethod)]
        raise UnsupportedError(f"a {kind.__name__} comes from {' or '.join(makers) or 'a method'}")

    @classmethod
    def _made(cls: type[_Made], pointer: Pointer, make: Callable[..., Any],
              *arguments: Any) -> _Made:
        self = cls._wrap(pointer)
        self._call = make, arguments
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call

    def __repr__(self) -> str:
        make, arguments = self._call
        return f"{make.__qualname__}({', '.join(map(repr, arguments))})"


def _address(kind: str, value: Any, name: str) -> ctypes.c_void_p | None:
    pointer = getattr(value, "_pointer", value)
    if isinstance(pointer, Pointer) and pointer.kind == kind:
        return pointer
    if value is None or isinstance(value, Borrowed):
        return value
    raise _convert.wrong_type(name, f"a fuzzydde {kind.replace('_', ' ')}", value)


def _addresses(kind: str, values: Any, name: str) -> Any:
    return (ctypes.c_void_p * len(values))(*[_address(kind, value, name) for value in values])


def _strings(values: Any, name: str) -> Any:
    if values is None:
        return None
    return (ctypes.c_char_p * len(values))(*[_convert.text(value, name) for value in values])


def _optional_text(value: Any, name: str) -> bytes | None:
    return None if value is None else _convert.text(value, name)


def _memory(element: int, value: Any, name: str) -> Any:
    """Arrays come from _convert, so a wrong one is this package's own fault."""
    if not isinstance(value, np.ndarray):
        return value
    if value.itemsize == element:
        try:
            return _BYTES.from_buffer(value)  # far quicker than value.ctypes
        except (TypeError, ValueError):
            if value.flags.c_contiguous:  # but read-only
                return value.ctypes.data
    raise ArgumentError(f"internal error: {name} is not a contiguous array of the right type")


def enum_value(enum: str, value: Any, name: str) -> int:
    if not isinstance(value, str):
        raise _convert.wrong_type(name, "one of " + ", ".join(ENUMS[enum]), value)
    if value in ENUMS[enum]:
        return ENUMS[enum][value]
    key = value.lower().replace("-", "_").replace(" ", "_")
    key = key if key in ENUMS[enum] else _ALIASES.get(key, key)
    if key not in ENUMS[enum]:
        raise ArgumentError(f"{name} cannot be {value!r}; {_convert.hint(key, ENUMS[enum])}")
    return ENUMS[enum][key]


def enum_name(enum: str, value: int) -> str:
    return next((name for name, known in ENUMS[enum].items() if known == value), str(value))


def split(parameter: str) -> tuple[str, str]:
    """The type and the name of a parameter."""
    name = re.split("[ *]", parameter)[-1]
    return parameter[:-len(name)].strip(), name


def ctype(declared: str) -> Any:
    return _SCALARS.get(declared, ctypes.c_void_p)


def _target(declared: str) -> str:
    return re.sub(r"const|[ *]", "", declared)


def _converter(declared: str, name: str) -> Callable[[Any, str], Any]:
    target = _target(declared)
    if declared in ENUMS:
        return partial(enum_value, declared)
    if declared in ("size_t", "uint64_t"):
        limit = 256 ** ctypes.sizeof(ctype(declared))
        return lambda value, name: _convert.whole(value, name, limit)
    if declared == "const char *":
        return _convert.path if name in ("path", "folder") else _optional_text
    if f"{target}_free" in FUNCTIONS:
        return partial(_addresses if "*const *" in declared else _address, target[len("fdde_"):])
    known: dict[str, Callable[[Any, str], Any]] = {
        "double": _convert.real, "int": _convert.flag, "const char *const *": _strings}
    element = _SCALARS.get(target)
    return known.get(declared, partial(_memory, ctypes.sizeof(element) if element else 1))


def _reader(declared: str) -> Callable[[Any], Any]:
    if declared in ENUMS:
        return partial(enum_name, declared)
    if declared == "const char *":
        return lambda value: value if value is None else value.decode("utf-8", "replace")
    return lambda value: value


def _output(declared: str) -> tuple[Callable[[], Any], Callable[[Any], Any]]:
    """How to make room for an output, and how to read it afterwards."""
    target = _target(declared)
    if f"{target}_free" in FUNCTIONS:
        return _pointer_type(target[len("fdde_"):]), lambda pointer: pointer
    read = _reader(target)
    return _SCALARS.get(target, ctypes.c_void_p), lambda cell: read(cell.value)


@cache
def _pointer_type(kind: str) -> type[Pointer]:
    free = foreign(f"fdde_{kind}_free")
    return type(kind, (Pointer,), {"kind": kind, "_free": staticmethod(free)})


def foreign(symbol: str) -> Any:
    """The bare ctypes function, with its prototype."""
    result, *parameters = FUNCTIONS[symbol]
    try:
        function = _dll[symbol]
    except AttributeError:
        raise DependencyError(
            f"{_library.library_path()} lacks {symbol}: it is older than this package") from None
    function.restype = ctype(result)
    function.argtypes = [ctype(split(parameter)[0]) for parameter in parameters]
    return function


def _bind(symbol: str) -> Callable[..., Any]:
    function, result = foreign(symbol), FUNCTIONS[symbol][0]
    parameters = [split(parameter) for parameter in FUNCTIONS[symbol][1:]]
    converters = [(_converter(declared, name), name) for declared, name in parameters]
    outputs = [_output(declared) for declared, _ in parameters]
    read_result = _reader(result)
    may_call_back = any(_MAY_CALL_BACK.search(parameter) for parameter in FUNCTIONS[symbol][1:])

    def call(*given: Any) -> Any:
        arguments, cells = [], []
        for (convert, name), value in zip(converters, given):
            arguments.append(convert(value, name))
        if result != "fdde_status":
            return read_result(function(*arguments))
        for make, read in outputs[len(given):]:
            cells.append(make())
            arguments.append(ctypes.byref(cells[-1]))
        status = _callbacks.call(function, arguments) if may_call_back else function(*arguments)
        if status:
            message = _last_error() or _status_text(status)
            raise error_of(status, message.decode("utf-8", "replace"))
        if len(cells) <= 1:
            return read(cells[0]) if cells else None
        return tuple(read(cell) for (_, read), cell in zip(outputs[len(given):], cells))

    return call


class _Functions:
    def __getattr__(self, name: str) -> Callable[..., Any]:
        if f"fdde_{name}" not in FUNCTIONS:
            raise AttributeError(name)
        function = _bind(f"fdde_{name}")
        setattr(self, name, function)
        return function


def callback_type(name: str) -> Any:
    result, *parameters = CALLBACKS[name]
    types = [split(parameter)[0] for parameter in parameters]
    return ctypes.CFUNCTYPE(ctype(result), *[
        ctypes.POINTER(ctypes.c_double) if declared.endswith("double *") else ctype(declared)
        for declared in types])


def callback(name: str, body: Callable[..., object]) -> Any:
    """A C function pointer, which the caller must keep while the library may use it."""
    return _CALLBACK_TYPES[name](_callbacks.guarded(body))


def names_of(handle: Any, count: Callable[..., int], name: Callable[..., str]) -> tuple[str, ...]:
    return tuple(name(handle, index) for index in range(count(handle)))


def filled(function: Callable[..., Any], shape: Any, *arguments: Any) -> _convert.Array:
    """The result of a function whose last parameters are a buffer and its length."""
    values = _convert.blank(*shape) if isinstance(shape, tuple) else _convert.blank(shape)
    function(*arguments, values, values.size)
    return values


def filled_pair(function: Callable[..., Any], length: int,
                *arguments: Any) -> tuple[_convert.Array, _convert.Array]:
    """Like `filled`, for two buffers of one length."""
    first, second = _convert.blank(length), _convert.blank(length)
    function(*arguments, first, second, length)
    return first, second


def written(function: Callable[..., Any], *arguments: Any) -> str:
    """The text from a function that can be asked for its size."""
    buffer = ctypes.create_string_buffer(function(*arguments, None, 0))
    function(*arguments, buffer, len(buffer))
    return buffer.value.decode()


_dll = _library.load()
_last_error, _status_text = foreign("fdde_last_error"), foreign("fdde_status_text")
_CALLBACK_TYPES = {name: callback_type(name) for name in CALLBACKS}
c = _Functions()
