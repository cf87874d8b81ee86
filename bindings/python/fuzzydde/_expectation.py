"""The expected values of a model's solutions under fuzzy measures."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from . import _calendar, _convert, _options
from ._base_model import BaseModel, Params
from ._convert import Array
from ._errors import ArgumentError
from ._measure import Measure
from ._native import c, filled


def _is_over_one_input(over: Any, measure: Any) -> bool:
    if (over is not None) != isinstance(measure, Measure):
        raise ArgumentError("over= names a parameter or an initial value, and goes together with "
                            "a Measure in measure=")
    return over is not None


def fev(model: BaseModel, times: ArrayLike, name: str, low: float, high: float, *,
        measure: str | Measure = "possibility", over: str | None = None,
        params: Params | None = None, **options: Any) -> Array:
    """A quantity's fuzzy expected value over time; `low` and `high` stand for the grades 0 and 1.

    `measure` is "possibility" or "density", over all the fuzzy inputs; or a Measure, over the one
    input that `over` names.
    """
    instants = _calendar.model_times(model, times)
    function, inputs = ((c.model_fev_over, (over, measure)) if _is_over_one_input(over, measure)
                        else (c.model_fev, (measure,)))
    with _options.native(options) as native:
        return filled(function, instants.size, model.with_params(params), instants, instants.size,
                      name, *inputs, low, high, native)


def expectation(model: BaseModel, times: ArrayLike, name: str, *, measure: Measure | None = None,
                over: str | None = None, params: Params | None = None, **options: Any) -> Array:
    """A quantity's classical expectation over time.

    The fuzzy inputs are independent, with densities in proportion to their grades; or else the one
    input that `over` names has the `measure`.
    """
    instants = _calendar.model_times(model, times)
    if measure is not None and not isinstance(measure, Measure):
        raise _convert.wrong_type("measure", "a Measure", measure)
    function, inputs = ((c.model_expectation_over, (over, measure))
                        if _is_over_one_input(over, measure) else (c.model_expectation, ()))
    with _options.native(options) as native:
        return filled(function, instants.size, model.with_params(params), instants, instants.size,
                      name, *inputs, native)
