"""Crisp solutions: one trajectory, ensembles and paths, here or on an executor."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _convert, _executor, _options, _relay
from ._convert import Array
from ._errors import (ArgumentError, EnsembleError, Error, Failure, SolverError,
                      UnsupportedError)
from ._native import Pointer, c
from ._number import Number

if TYPE_CHECKING:
    from ._model import Model


def column_count(model: Model, options: Mapping[str, Any]) -> int:
    return int(c.model_state_count(model)) + len(options.get("outputs", ()))


@dataclass
class Outcome:
    """Values, with members or paths on the first axis, and what went wrong on the way."""

    values: Array
    failures: dict[int, Failure] = field(default_factory=dict)
    error: SolverError | None = None


@dataclass(frozen=True)
class Job:
    """A simulation, or a share of one, that can travel to another process."""

    model: Model
    times: Array
    options: dict[str, Any]
    varying: dict[str, Array]
    members: range | None
    paths: range | None

    @property
    def size(self) -> int:
        """The length of the axis along which the job can be shared."""
        return len(self.members if self.members is not None else self.paths or ())

    @property
    def column_count(self) -> int:
        return column_count(self.model, self.options)

    def blank_outcome(self) -> Outcome:
        axes = [len(axis) for axis in (self.members, self.paths) if axis is not None]
        peak_count = len(self.options.get("peaks", ()))
        return Outcome(_convert.blank(*axes, self.times.size * self.column_count + 2 * peak_count))

    def share(self, part: slice) -> Job:
        if self.members is None:
            return replace(self, paths=self.paths and self.paths[part])
        varying = {name: values[part] for name, values in self.varying.items()}
        return replace(self, members=self.members[part], varying=varying)

    def run(self) -> Outcome:
        outcome = self.blank_outcome()
        paths = () if self.paths is None else (self.paths.start, len(self.paths))
        with _options.native(self.options) as options:
            arguments = (self.times, self.times.size, *paths, options, outcome.values,
                         outcome.values.size)
            if self.members is None:
                self._run_alone(arguments, outcome)
            else:
                self._run_ensemble(self.members, arguments, outcome)
        return outcome

    def _run_alone(self, arguments: tuple[Any, ...], outcome: Outcome) -> None:
        try:
            (c.simulate if self.paths is None else c.simulate_paths)(self.model, *arguments)
        except SolverError as error:
            if _relay.was_relayed(error):
                raise
            outcome.error = error

    def _run_ensemble(self, members: range, arguments: tuple[Any, ...], outcome: Outcome) -> None:
        ensemble = c.ensemble_new(self.model, len(members))
        for name, values in self.varying.items():
            c.ensemble_set_values(ensemble, name, values, values.size)
        try:
            run = c.ensemble_simulate if self.paths is None else c.ensemble_simulate_paths
            run(ensemble, *arguments)
        except Error:
            if c.ensemble_failure_count(ensemble) == 0:
                raise
            outcome.failures = _failures(ensemble, members)


def _failures(ensemble: Pointer, members: range) -> dict[int, Failure]:
    failures = {}
    for index, member in enumerate(members):
        try:
            c.ensemble_member_status(ensemble, index)
        except Error as error:
            # The library counts within this share of the job.
            cause = re.sub(r"^member \d+: ", "", str(error))
            failures[member] = Failure(error.status, cause,
                                       *c.ensemble_member_progress(ensemble, index))
    return failures


def _plan(model: Model, times: Any, params: Any, paths: Any,
          options: dict[str, Any]) -> tuple[Job, tuple[int, ...]]:
    """The job, and the shape of its members."""
    given = _convert.mapping(params, "params")
    model._refuse_synonyms(given)
    arrays = {name: _convert.array(value, name) for name, value in given.items()
              if not isinstance(value, Number)}
    varying = {name: values for name, values in arrays.items() if values.ndim > 0}
    try:
        shape = np.broadcast_shapes(*(values.shape for values in varying.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in varying.items())
        raise ArgumentError(f"the shapes in params do not broadcast: {shapes}") from None
    model = model.with_params({name: given[name] for name in given if name not in varying})
    if paths is None and model.kind == "stochastic":
        raise UnsupportedError("the model has noise: say how many paths to solve, with paths=")
    job = Job(model, _convert.vector(times, "times"), options,
              {name: _spread(values, shape) for name, values in varying.items()},
              range(math.prod(shape)) if varying else None,
              None if paths is None else path_range(paths))
    return job, shape


def _spread(values: Array, shape: tuple[int, ...]) -> Array:
    spread = _convert.blank(*shape)
    spread[...] = values
    return spread.reshape(-1)


def path_range(paths: Any) -> range:
    """A count of paths, or the range of their numbers."""
    if isinstance(paths, range) and paths.step == 1:
        return range(*(_convert.whole(end, "paths", 2**63) for end in (paths.start, paths.stop)))
    return range(_convert.whole(paths, "paths", 2**63))


def _error(job: Job, outcome: Outcome) -> SolverError | None:
    if not outcome.failures:
        return outcome.error
    member, first = next(iter(outcome.failures.items()))
    error = EnsembleError(f"{len(outcome.failures)} of {job.size} members failed; "
                          f"member {member}: {first.message}")
    error.status, error.failures = first.status, outcome.failures
    return error


def simulate(model: Model, times: Any, params: Any, paths: Any, failures: Any, executor: Any,
             chunk_size: Any, keywords: Mapping[str, Any]) -> Array:
    if not isinstance(failures, str) or failures not in ("raise", "nan"):
        raise ArgumentError(f'failures must be "raise" or "nan", not {failures!r}')
    options = _options.checked(keywords)
    _options.refuse(options, "peaks", "Model.peak gives crisp peaks")
    job, shape = _plan(model, times, params, paths, options)
    outcome = job.run() if executor is None else _executor.run(job, executor, chunk_size)
    path_axis = () if job.paths is None else (len(job.paths),)
    values = outcome.values.reshape(*shape, *path_axis, job.times.size, job.column_count)
    error = _error(job, outcome)
    if error is not None and failures == "raise":
        error.values = values
        raise error
    return values


def sensitivities(model: Model, times: Any, names: Any, keywords: Mapping[str, Any]) -> Array:
    options = _options.checked(keywords)
    _options.refuse(options, "peaks", "there are no sensitivities of peaks")
    moments, chosen = _convert.vector(times, "times"), _convert.names(names, "names")
    values = _convert.blank(moments.size, column_count(model, options), len(chosen))
    with _options.native(options) as native:
        try:
            c.simulate_sensitivities(model, moments, moments.size, chosen, len(chosen), native,
                                     values, values.size)
        except SolverError as error:
            if not _relay.was_relayed(error):
                error.values = values
            raise
    return values


def peak(model: Model, times: Any, name: str, params: Any,
         keywords: Mapping[str, Any]) -> tuple[Any, Any]:
    options = _options.checked({**keywords, "peaks": [name]})
    job, shape = _plan(model, times, params, None, options)
    outcome = job.run()
    error = _error(job, outcome)
    if error is not None:
        raise error
    value, time = (outcome.values[..., index].reshape(shape).copy() for index in (-2, -1))
    return (value, time) if shape else (float(value), float(time))
