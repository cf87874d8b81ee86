"""Models: what they hold, other values for them, and the way in to every solver."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from . import (_builder, _catalogue, _convert, _equilibrium, _fit, _measure, _noise, _orbits,
               _rule_files, _simulate, _solve, _stability, _type2)
from ._builder import Parts
from ._convert import Array, Names, Path
from ._errors import ArgumentError
from ._fit import Fit
from ._names import brief, distinct
from ._native import Handle, Pointer, c, names_of
from ._number import Number, Value, as_value
from ._rules import RuleSystem

Params = Mapping[str, Value]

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


class Model(Handle):
    """Equations with their parameters and initial values. A model never changes.

    `Model(text)` reads model text. `functions` gives the text more to call, by name: Python
    functions, `Samples`, and rule systems or (system, output). `params` defines parameters, crisp
    or fuzzy. The text may read .fis files only if `folder` says where from.

    `rhs(t, x, p)` gives the derivatives of `states`, a dict of initial values at the time `start`;
    `x` and `p` are arrays in the order of `states` and `params`. With `terms`, expressions of
    model text such as "u(t - tau)", their values are a fourth argument. `jacobian` takes the same
    arguments. If `discrete`, rhs gives the next states. If `vectorized`, each of its arguments has
    a last axis over several members. `thread_safe` lets ctypes functions run in parallel.

    In every method, `params` replaces values for that call, and further keywords are the solvers'
    options: rtol, atol, method, step, alphas, outputs, threads, progress and so on.
    """

    # Where the model is from, as parts or a call to a maker, and the values replaced since.
    _source: Parts | tuple[Any, ...]
    _replacements: tuple[dict[str, Value], ...] = ()
    _callbacks: Iterable[Any] = ()

    def __init__(self, text: str = "", *, rhs: Callable[..., Any] | None = None,
                 states: Params | None = None, params: Params | None = None,
                 terms: Names | None = None, jacobian: Callable[..., Any] | None = None,
                 functions: Mapping[str, Any] | None = None, start: float | None = None,
                 discrete: bool = False, vectorized: bool = False,
                 thread_safe: bool = False, folder: Path | None = None) -> None:
        if callable(text):
            raise _convert.wrong_type("text", "model text (a function goes in rhs=)", text)
        _convert.text(text, "text")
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

    def _derived(self, pointer: Pointer, values: dict[str, Value]) -> Model:
        model = self._wrap(pointer)
        model._source, model._callbacks = self._source, self._callbacks
        model._replacements = (*self._replacements, values)
        return model

    def __getstate__(self) -> tuple[Any, ...]:
        source = self._source._asdict() if isinstance(self._source, Parts) else self._source
        return source, self._replacements

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        source, self._replacements = state
        if isinstance(source, dict):
            self._source = parts = Parts(**source)
            self._pointer, self._callbacks = _builder.build(parts)
        else:
            maker, *arguments = self._source = source
            self._pointer = _MAKERS[maker](*arguments)
        for values in self._replacements:
            self._pointer = _replaced(self._pointer, values)

    @classmethod
    def _made_by(cls, *call: Any) -> Model:
        model = cls.__new__(cls)
        model.__setstate__((call, ()))
        return model

    @classmethod
    def load(cls, path: Path) -> Model:
        """Reads a file of model text in UTF-8, UTF-16, Latin-1 or Windows-1252."""
        model = cls._wrap(c.model_load(path))
        text, folder = c.model_text(model), os.path.dirname(os.fsdecode(path))
        model._source = Parts(text, files=_rule_files.read(text, folder))
        return model

    @classmethod
    def from_catalogue(cls, name: str) -> Model:
        """A model from the literature. `catalogue()` lists them."""
        return cls._made_by("catalogue", name)

    @classmethod
    def from_rules(cls, rules: RuleSystem, initial: ArrayLike | Value | Sequence[Value],
                   discrete: bool = False) -> Model:
        """The p-fuzzy system in which each output is the change of the input with its index.

        The change is a derivative, or if `discrete` a step. `initial` has the states at time 0,
        crisp or fuzzy.
        """
        given = list(initial) if isinstance(initial, (list, tuple)) else [initial]
        fuzzy = {index: item for index, item in enumerate(given) if isinstance(item, Number)}
        crisp = [item.cut(1)[0] if isinstance(item, Number) else item for item in given]
        values = _convert.vector(crisp if fuzzy else initial, "initial").copy()
        kind = "difference" if _convert.flag(discrete, "discrete") else "ordinary"
        model = cls._made_by("rules", _builder.frozen(rules), kind, values, values.size)
        return model.with_params({model.states[index]: item for index, item in fuzzy.items()})

    def with_params(self, params: Params | None = None, /, **more: Value) -> Model:
        """The model with other values of parameters or initial values ("P(0)", or just "P")."""
        if params is None and not more:
            return self
        values = _values({**_convert.mapping(params, "params"), **more}, "params")
        self._refuse_synonyms(values)
        return self._derived(_replaced(self._pointer, values), values) if values else self

    def _refuse_synonyms(self, names: Mapping[str, Any]) -> None:
        """A state's name stands for its first initial value."""
        for name in names:
            state = name.partition("(")[0]
            if state != name and state in names:
                raise ArgumentError(f"{state} and {name} are the same initial value: give one")

    @property
    def text(self) -> str:
        """The model text as it was given. Replaced values do not show in it."""
        return self._source.text if isinstance(self._source, Parts) else c.model_text(self) or ""

    @property
    def kind(self) -> str:
        """One of "ordinary", "delay", "difference" and "stochastic"."""
        return str(c.model_kind(self))

    @property
    def start(self) -> float:
        """The time, or the index, at which solutions start."""
        return float(c.model_start_time(self))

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
        return f"<Model ({self.kind}) of {brief(self.states)}: {brief(shown)}>"

    def simulate(self, times: ArrayLike, *, params: Mapping[str, Any] | None = None,
                 paths: int | None = None, failures: str = "raise", executor: Any = None,
                 chunk_size: int | None = None, **options: Any) -> Array:
        """Crisp solutions, with fuzzy inputs at the middle of their cores: [time, state].

        Arrays in `params` broadcast against each other, and their shape comes first in the result,
        as in [member, time, state]. A model with noise needs `paths`, and gives
        [path, time, state]. Names in `outputs` add columns after the states.

        If members fail, the EnsembleError holds the others' values. With `failures="nan"` those are
        returned instead, with NaN from each failure on. `executor` spreads the members or paths
        over a concurrent.futures executor, `chunk_size` of them in a task.
        """
        return _simulate.simulate(self, times, params, paths, failures, executor, chunk_size,
                                  options)

    def sensitivities(self, times: ArrayLike, names: Names, *, params: Params | None = None,
                      **options: Any) -> Array:
        """Derivatives of the crisp solution by parameters or initial values: [time, state, name].

        They come from the differentiated equations, and are solved to `rtol`. Fuzzy inputs stand at
        the middle of their cores. Names in `outputs` follow the states.
        """
        return _simulate.sensitivities(self.with_params(params), times, names, options)

    def peak(self, times: ArrayLike, name: str, *, params: Mapping[str, Any] | None = None,
             **options: Any) -> tuple[Any, Any]:
        """A quantity's largest crisp value from the first time to the last, and when it is reached.

        Arrays in `params` give two arrays.
        """
        return _simulate.peak(self, times, name, params, options)

    def fit(self, times: ArrayLike, data: Mapping[str, ArrayLike], free: Names = (), *,
            bounds: Mapping[str, Any] | None = None, weights: Any = None,
            params: Params | None = None, restarts: int | None = None,
            accept_undetermined: bool = False, **options: Any) -> Fit:
        """Least squares of the `free` parameters or initial values. With none, it only scores.

        `data` has the observations of each state or named subexpression; NaN or None marks a gap.
        `bounds` has (low, high) by name. `weights` multiply the squared errors: an array for all
        quantities, or a dict of arrays. `params` can set the starting point.
        """
        model = self.with_params(params)
        fitter = _fit.Fitter(model, times, data, free, bounds, weights)
        return fitter.solve(restarts, accept_undetermined, options)

    def cover(self, times: ArrayLike, data: Mapping[str, ArrayLike], free: str, *,
              peak: float | None = None, bounds: Any = None, params: Params | None = None,
              **options: Any) -> Number:
        """The narrowest triangle for one parameter whose band holds every observation.

        Its peak is `peak`, or else the value that fits best. `bounds` is (low, high).
        """
        limits = bounds if bounds is None or hasattr(bounds, "items") else dict.fromkeys(
            _convert.names(free, "free"), bounds)
        fitter = _fit.Fitter(self.with_params(params), times, data, free, limits, None)
        return fitter.cover(peak, options)

    solve = _solve.solve
    solve_interactive = _solve.solve_interactive
    solve_type2 = _type2.solve_type2
    statistics = _noise.statistics
    solve_statistics = _noise.solve_statistics
    fev = _measure.fev
    expectation = _measure.expectation
    exact = _catalogue.exact
    equilibrium = _equilibrium.equilibrium
    equilibria = _equilibrium.equilibria
    stability = _stability.stability
    cobweb = _orbits.cobweb
    map_curve = _orbits.map_curve
    bifurcation = _orbits.bifurcation
    lyapunov = _orbits.lyapunov
    lyapunov_sweep = _orbits.lyapunov_sweep


def load(path: Path) -> Model:
    """Reads a file of model text."""
    return Model.load(path)
