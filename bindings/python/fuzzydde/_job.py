"""One simulation as a value, which can be cut into chunks and run anywhere."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from . import _callbacks, _convert, _options
from ._base_model import BaseModel
from ._convert import Array
from ._errors import Error, Failure, SolverError
from ._native import Pointer, c


def column_count(model: BaseModel, options: Mapping[str, Any]) -> int:
    return int(c.model_state_count(model)) + len(options.get("outputs", ()))


@dataclass
class Outcome:
    """Values, with members or paths on the first axis, and what went wrong on the way."""

    values: Array
    failures: dict[int, Failure] = field(default_factory=dict)
    error: SolverError | None = None


@dataclass(frozen=True)
class Job:
    """A simulation, or a chunk of one, that can travel to another process."""

    model: BaseModel
    times: Array
    options: dict[str, Any]
    varying: dict[str, Array]
    members: range | None
    paths: range | None

    @property
    def size(self) -> int:
        """The length of the axis along which the job is cut into chunks."""
        return len(self.members if self.members is not None else self.paths or ())

    @property
    def column_count(self) -> int:
        return column_count(self.model, self.options)

    def blank_outcome(self) -> Outcome:
        axes = [len(axis) for axis in (self.members, self.paths) if axis is not None]
        peak_count = sum(len(self.options.get(name, ())) for name in ("peaks", "first_times"))
        return Outcome(_convert.blank(*axes, self.times.size * self.column_count + 2 * peak_count))

    def chunk(self, part: slice) -> Job:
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
            if _callbacks.raised_in_callback(error):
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
            # The library counts within this chunk of the job.
            cause = re.sub(r"^member \d+: ", "", str(error))
            failures[member] = Failure(error.status, cause,
                                       *c.ensemble_member_progress(ensemble, index))
    return failures
