"""Shares a simulation, or the batches of a solve, among the workers of an executor."""

from __future__ import annotations

import ctypes
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from . import _convert, _options
from ._base_model import BaseModel
from ._errors import ArgumentError, UnsupportedError
from ._job import Job, Outcome
from ._native import Pointer, c, callback, enum_name, enum_value

# Enough tasks to balance the load, and enough members in each to fill the vector lanes.
_MOST_TASKS = 64
_LEAST_CHUNK = 8


def _cpu_level(options: dict[str, Any]) -> str:
    names = (c.cpu_level(), options.get("cpu", c.cpu_level()))
    return enum_name("fdde_cpu", min(enum_value("fdde_cpu", name, "cpu") for name in names))


def _work(job: Job) -> Outcome:
    level = _cpu_level(job.options)
    if level != job.options["cpu"]:
        raise UnsupportedError(f"a worker lacks {job.options['cpu']}, and would round differently: "
                               f"pass cpu={level!r}")
    return job.run()


def _checked(executor: Any) -> Any:
    if hasattr(executor, "get_executor"):  # a Dask client
        executor = executor.get_executor(pure=False)
    if not callable(getattr(executor, "submit", None)) or isinstance(executor, type):
        raise _convert.wrong_type("executor", "a concurrent.futures executor", executor)
    return executor


def run(job: Job, executor: Any, chunk_size: Any) -> Outcome:
    """The executor owns the parallelism, so a task takes one thread unless told otherwise."""
    executor = _checked(executor)
    chunk = max(-(-job.size // _MOST_TASKS), _LEAST_CHUNK)
    if chunk_size is not None and (chunk := _convert.whole(chunk_size, "chunk_size")) == 0:
        raise ArgumentError("chunk_size must be at least 1")
    if job.size == 0:
        return job.run()

    options = {"threads": 1, **job.options, "cpu": _cpu_level(job.options)}
    progress = options.pop("progress", False)
    remote = replace(job, options=options)
    parts = [slice(start, min(start + chunk, job.size)) for start in range(0, job.size, chunk)]
    futures = []
    try:
        with _options.reporter(progress) as report:
            for part in parts:
                futures.append(executor.submit(_work, remote.chunk(part)))
            return _gather(job, parts, futures, report)
    finally:
        for future in futures:
            future.cancel()


def _gather(job: Job, parts: list[slice], futures: list[Any], report: Any) -> Outcome:
    whole = job.blank_outcome()
    for part in parts:
        outcome = futures[0].result()
        del futures[0]  # and its copy of the values
        whole.values[part] = outcome.values
        whole.failures.update(outcome.failures)
        whole.error = whole.error or outcome.error
        report(part.stop / job.size)
    return whole


def _run_task(model: BaseModel, task: bytes, result_length: int, threads: int) -> bytes:
    result = ctypes.create_string_buffer(result_length)
    with _options.native({"threads": threads}) as options:
        c.task_run(model, task, len(task), options, result, result_length)
    return result.raw


def solve(solver: Callable[[Pointer], Pointer], model: BaseModel, executor: Any, threads: int,
          options: Pointer) -> Pointer:
    """Calls a solver of the model, and carries its tasks to the executor and back."""
    executor = _checked(executor)
    futures: deque[Any] = deque()

    def submit(task: int, count: int, result_length: int) -> None:
        futures.append(executor.submit(_run_task, model, ctypes.string_at(task, count),
                                       result_length, threads))

    def collect(destination: int, length: int) -> None:
        result = futures[0].result()
        futures.popleft()
        if not isinstance(result, bytes) or len(result) != length:
            raise ArgumentError("the executor gave a result that is not that of its task")
        ctypes.memmove(destination, result, length)

    callbacks = callback("fdde_submit_fn", submit), callback("fdde_collect_fn", collect)
    c.options_set_executor(options, *callbacks, None)
    try:
        return solver(options)
    finally:
        for future in futures:
            future.cancel()
