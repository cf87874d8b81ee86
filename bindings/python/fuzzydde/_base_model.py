"""What a model holds, and other values for it. Solvers need no more of a model than this."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from . import _builder, _calendar_line, _convert, _frames, _output_file, _rule_files
from ._builder import Parts
from ._calendar import Calendar
from ._convert import Names, Path
from ._errors import ArgumentError, Error
from ._names import brief, distinct
from ._native import Handle, Pointer, c, names_of, written
from ._number import Number, Value, as_value

Params = Mapping[str, Value]
_Model = TypeVar("_Model", bound="BaseModel")

_MOST_LINES = 60
_MAKERS = {"catalogue": c.catalogue_model, "rules": c.rules_model}


def _values(given: Any, name: str) -> dict[str, Value]:
    return {key: as_value(value, key) for key, value in _convert.mapping(given, name).items()}


def _functions(given: Any) -> dict[str, Any]:
    return {key: _builder.frozen(value)
            for key, value in _convert.mapping(given, "functions").items()}


def _replaced(pointer: Pointer, values: Params) -> Pointer:
    """One value may be valid only after another, as when all the vertices of a triangle move."""
    while values:
        refused = {}
        for name, value in values.items():
            replace = c.model_with_number if isinstance(value, Number) else c.model_with_value
            try:
                pointer = replace(pointer, name, value)
            except ArgumentError:
                refused[name] = value
                if len(refused) == len(values):
                    raise
        values = refused
    return pointer


class BaseModel(Handle):
    """A model without its solvers, which `Model` adds."""

    # Where the model is from, as parts or a call to a maker, and the values replaced since.
    _source: Parts | tuple[Any, ...]
    _replacements: tuple[dict[str, Value], ...] = ()
    _callbacks: Iterable[Any] = ()
    _calendar: Calendar | None = None

    def __init__(self, text: str = "", *, rhs: Callable[..., Any] | None = None,
                 states: Params | None = None, params: Params | None = None,
                 terms: Names | None = None, jacobian: Callable[..., Any] | None = None,
                 functions: Mapping[str, Any] | None = None, start: float | None = None,
                 discrete: bool = False, vectorized: bool = False,
                 thread_safe: bool = False, folder: Path | None = None) -> None:
        if callable(text):
            raise _convert.wrong_type("text", "model text (a function goes in rhs=)", text)
        _convert.text(text, "text")
        self._calendar = _calendar_line.read(text)
        if (rhs is None and states is None and params is None and terms is None
                and jacobian is None and functions is None and start is None and folder is None
                and discrete is vectorized is thread_safe is False):  # text alone: a quicker way
            self._pointer, self._source = c.model_parse(text), Parts(text)
            return
        parts = Parts(
            text, rhs, _values(states, "states"), _values(params, "params"),
            _convert.names(terms, "terms"), jacobian, _functions(functions),
            None if start is None else _convert.real(start, "start"),
            _convert.flag(discrete, "discrete"), _convert.flag(vectorized, "vectorized"),
            _convert.flag(thread_safe, "thread_safe"))
        self._pointer, self._callbacks = _builder.build(parts, folder)
        self._source = parts
        if folder is not None:
            self._source = parts._replace(files=_rule_files.read(text, folder))

    def _derived(self: _Model, pointer: Pointer, values: dict[str, Value]) -> _Model:
        model = self._wrap(pointer)
        model._source, model._callbacks = self._source, self._callbacks
        model._replacements = (*self._replacements, values)
        model._calendar = self._calendar
        return model

    def __getstate__(self) -> tuple[Any, ...]:
        source = self._source._asdict() if isinstance(self._source, Parts) else self._source
        return source, self._replacements, self._calendar

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        source, self._replacements, self._calendar = (*state, None)[:3]  # 1.0.0 kept two
        if isinstance(source, dict):
            self._source = parts = Parts(**source)
            self._pointer, self._callbacks = _builder.build(parts)
        else:
            maker, *arguments = self._source = source
            self._pointer = _MAKERS[maker](*arguments)
        for values in self._replacements:
            self._pointer = _replaced(self._pointer, values)

    @classmethod
    def _made_by(cls: type[_Model], *call: Any) -> _Model:
        model = cls.__new__(cls)
        model.__setstate__((call, ()))
        return model

    def with_params(self: _Model, params: Params | None = None, /, **more: Value) -> _Model:
        """The model with other values of parameters or initial values ("P(0)", or just "P")."""
        if params is None and not more:
            return self
        values = _values({**_convert.mapping(params, "params"), **more}, "params")
        self._refuse_synonyms(values)
        return self._derived(_replaced(self._pointer, values), values) if values else self

    def with_calendar(self: _Model, origin: Any, unit: str = "day") -> _Model:
        """The model that starts at the date `origin`. Its solvers take dates, and give them back.

        `unit` is that of its time: "second", "minute", "hour", "day", "week", "month" or "year".
        """
        return self._dated(Calendar(origin, unit, self.start))

    def _dated(self: _Model, calendar: Calendar | None) -> _Model:
        if calendar is None or calendar is self._calendar:
            return self
        model = self._derived(self._pointer, {})
        model._calendar = calendar
        return model

    def _with_default_outputs(self, options: Mapping[str, Any]) -> Mapping[str, Any]:
        """A model without equations shows its definitions."""
        if options.get("outputs") is not None or c.model_state_count(self):
            return options
        return {**options, "outputs": self.expressions or tuple(self.params)}

    def _refuse_synonyms(self, names: Mapping[str, Any]) -> None:
        """A state's name stands for its first initial value."""
        for name in names:
            state = name.partition("(")[0]
            if state != name and state in names:
                raise ArgumentError(f"{state} and {name} are the same initial value: give one")

    @property
    def text(self) -> str:
        """The model text as it was given. Replaced values show only in `to_text()`."""
        return self._source.text if isinstance(self._source, Parts) else c.model_text(self) or ""

    @property
    def _read_files(self) -> Mapping[str, str]:
        return self._source.files if isinstance(self._source, Parts) else {}

    def to_text(self) -> str:
        """Text that gives this model back, with its replaced values, fuzzy inputs and calendar.

        Comments and layout stay where nothing changed. Python functions, `Samples` and rule systems
        that were given beside the text are an UnsupportedError.
        """
        return _calendar_line.added(written(c.model_to_text, self), self._calendar)

    def save(self, path: Path) -> None:
        """Writes `to_text()` to a file. Any .fis file that the text names must be beside it."""
        if self._calendar is None:
            c.model_save(self, path)
            return
        name, text = os.fsdecode(_convert.path(path, "path")), self.to_text()
        _rule_files.require_copies(self._read_files, os.path.dirname(name))
        _output_file.write(name, text.encode())

    @property
    def kind(self) -> str:
        """One of "ordinary", "delay", "difference" and "stochastic"."""
        return str(c.model_kind(self))

    @property
    def start(self) -> float:
        """The time, or the index, at which solutions start."""
        return float(c.model_start_time(self))

    @property
    def calendar(self) -> Calendar | None:
        """How its times are dates, after `with_calendar` or a fit to dated observations."""
        return self._calendar

    @property
    def states(self) -> tuple[str, ...]:
        """The names of the states, in the order of their equations."""
        return names_of(self, c.model_state_count, c.model_state_name)

    @property
    def expressions(self) -> tuple[str, ...]:
        """The names of the definitions that change in time."""
        return names_of(self, c.model_expression_count, c.model_expression_name)

    @property
    def params(self) -> dict[str, float]:
        """The value of each parameter, with fuzzy inputs at the middle of their cores."""
        names = names_of(self, c.model_parameter_count, c.model_parameter_name)
        return {name: c.model_value(self, name) for name in names}

    @property
    def initial_values(self) -> dict[str, float]:
        """Like `params`, for the initial values, whose names are such as "P(0)" or "y[1]"."""
        names = names_of(self, c.model_initial_count, c.model_initial_name)
        return {name: c.model_value(self, name) for name in names}

    @property
    def fuzzy_inputs(self) -> dict[str, Number]:
        """The fuzzy numbers by name. One inside an expression has its text for a name."""
        names = distinct(names_of(self, c.model_input_count, c.model_input_name))
        return {name: Number._wrap(c.model_input_number(self, index))
                for index, name in enumerate(names)}

    def __repr__(self) -> str:
        values: dict[str, Value] = {**self.initial_values, **self.params}
        values.update(self.fuzzy_inputs)
        shown = [f"{name} = {value!r}" for name, value in values.items()]
        return f"<Model ({self.kind}) of {brief(self.states or self.expressions)}: {brief(shown)}>"

    def _repr_html_(self) -> str | None:
        try:
            lines = self.to_text().splitlines()
        except Error:
            return None
        rest = len(lines) - _MOST_LINES
        return _frames.preformatted("\n".join(
            lines[:_MOST_LINES] + [f"# ... and {rest} more lines"] * (rest > 0)))
