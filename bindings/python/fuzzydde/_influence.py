"""Which fuzzy input a band owes its width to."""

from __future__ import annotations

from collections.abc import Mapping

from . import _drawing
from ._calendar import Calendar
from ._convert import Array
from ._frames import Columns, Tabular, time_columns
from ._names import brief


class Influence(Tabular, dict[str, Array]):
    """What `Solution.influence` gives: a dict with each fuzzy input's share over the `times`.

    `name` is the quantity whose support they are shares of.
    """

    def __init__(self, shares: Mapping[str, Array], name: str, times: Array,
                 calendar: Calendar | None = None) -> None:
        super().__init__(shares)
        self.name, self.times, self.calendar = name, times, calendar

    plot = _drawing.influence

    def _columns(self) -> Columns:
        return [*time_columns(self.times, self.calendar), *self.items()]

    def _caption(self) -> str:
        return f"<Influence on {self.name} of {brief(list(self)) or 'no fuzzy input'}>"
