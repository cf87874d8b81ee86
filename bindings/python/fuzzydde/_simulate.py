"""Crisp solutions: one trajectory, ensembles and paths, here or on an executor."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _calendar, _callbacks, _convert, _executor, _options
from ._base_model import BaseModel
from ._convert import Array
from ._errors import ArgumentError, EnsembleError, SolverError, UnsupportedError
from ._job import Job, Outcome, column_count
from ._native import c
from ._number import Number

_USUAL_EVENTS = 100_000  # more take a second solve


def _plan(model: BaseModel, times: Any, params: Any, paths: Any,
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
    job = Job(model, _calendar.model_times(model, times), options,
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


def _written_infinities(job: Job) -> dict[str, float]:
    """The outputs that the text itself sets to infinity or NaN, which is no failure."""
    asked = set(job.options.get("outputs", ())) - job.varying.keys()
    return {name: value for name, value in job.model.params.items() if name in asked
            and not math.isfinite(value) and c.model_is_independent(job.model, name)}


def simulate(model: BaseModel, times: Any, params: Any, paths: Any, failures: Any, executor: Any,
             chunk_size: Any, keywords: Mapping[str, Any]) -> Array:
    if not isinstance(failures, str) or failures not in ("raise", "nan"):
        raise ArgumentError(f'failures must be "raise" or "nan", not {failures!r}')
    options = _options.checked(model._with_default_outputs(keywords))
    _options.refuse(options, "peaks", "Model.peak gives crisp peaks")
    _options.refuse(options, "first_times", "Model.first_time gives crisp first times")
    job, shape = _plan(model, times, params, paths, options)
    outcome = job.run() if executor is None else _executor.run(job, executor, chunk_size)
    path_axis = () if job.paths is None else (len(job.paths),)
    values = outcome.values.reshape(*shape, *path_axis, job.times.size, job.column_count)
    error = _error(job, outcome)
    if error is not None and (written := _written_infinities(job)):
        others = [name for name in options["outputs"] if name not in written]
        is_written = np.array([False] * len(model.states)
                              + [name in written for name in options["outputs"]])
        if not is_written.all():
            values[..., ~is_written] = simulate(model, times, params, paths, failures, executor,
                                                chunk_size, {**options, "outputs": others})
        values[..., is_written] = [written[name] for name in options["outputs"] if name in written]
    elif error is not None and failures == "raise":
        error.values = values
        raise error
    return values


def sensitivities(model: BaseModel, times: Any, names: Any, keywords: Mapping[str, Any]) -> Array:
    options = _options.checked(model._with_default_outputs(keywords))
    _options.refuse(options, "peaks", "there are no sensitivities of peaks")
    moments, chosen = _calendar.model_times(model, times), _convert.names(names, "names")
    values = _convert.blank(moments.size, column_count(model, options), len(chosen))
    with _options.native(options) as native:
        try:
            c.simulate_sensitivities(model, moments, moments.size, chosen, len(chosen), native,
                                     values, values.size)
        except SolverError as error:
            if not _callbacks.raised_in_callback(error):
                error.values = values
            raise
    return values


def _last_pair(model: BaseModel, times: Any, name: str, params: Any,
               keywords: Mapping[str, Any]) -> tuple[Array, Array]:
    """The value and the time that end each member's row."""
    options = _options.checked(keywords)
    if not c.model_state_count(model):
        options["outputs"] = _convert.names([name], "name")
    job, shape = _plan(model, times, params, None, options)
    outcome = job.run()
    error = _error(job, outcome)
    if error is not None:
        raise error
    value, time = (outcome.values[..., index].reshape(shape).copy() for index in (-2, -1))
    return value, time


def peak(model: BaseModel, times: Any, name: str, params: Any,
         keywords: Mapping[str, Any]) -> tuple[Any, Any]:
    value, time = _last_pair(model, times, name, params,
                             {**keywords, "peaks": [name], "first_times": None})
    return (value, time) if value.shape else (float(value), float(time))


def first_time(model: BaseModel, until: Any, name: str, params: Any,
               keywords: Mapping[str, Any]) -> Any:
    held, time = _last_pair(model, _end(model, until), name, params,
                            {**keywords, "peaks": None, "first_times": [name]})
    time = np.where(held == 1, time, np.inf)
    return time if time.shape else float(time)


def _end(model: BaseModel, until: Any) -> float:
    times = _calendar.model_times(model, until)
    if times.size != 1:
        raise ArgumentError(f"until must be one time, not {times.size}")
    return float(times[0])


def events(model: BaseModel, until: Any, keywords: Mapping[str, Any]) -> list[tuple[float, str]]:
    end, room, count = _end(model, until), 0, _USUAL_EVENTS
    with _options.native(keywords) as options:
        while count > room:
            room = count
            times, indices = _convert.blank(room), np.empty(room, np.uintp)
            count = c.simulate_events(model, end, options, times, indices, room)
    which = indices[:count].tolist()
    texts = {index: c.model_event_text(model, index) for index in set(which)}
    return [(time, texts[index]) for time, index in zip(times[:count].tolist(), which)]
