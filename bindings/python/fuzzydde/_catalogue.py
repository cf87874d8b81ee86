"""Named models from the literature, and their exact solutions."""

from __future__ import annotations

from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _calendar
from ._base_model import BaseModel, Params
from ._convert import Array
from ._native import c, filled


class CatalogueEntry(NamedTuple):
    """What a model is and where it is from, and its model text."""

    description: str
    text: str


def catalogue() -> dict[str, CatalogueEntry]:
    """The models that `Model.from_catalogue` knows, by name."""
    return {name: CatalogueEntry(c.catalogue_description(name), c.catalogue_text(name))
            for name in map(c.catalogue_name, range(c.catalogue_count()))}


def exact(model: BaseModel, times: ArrayLike, *, params: Params | None = None) -> Array:
    """The exact solution of a model from the catalogue, if it has one: [time, state]."""
    instants = _calendar.model_times(model, times)
    return filled(c.catalogue_exact_solution, (instants.size, len(model.states)),
                  model.with_params(params), instants, instants.size)
