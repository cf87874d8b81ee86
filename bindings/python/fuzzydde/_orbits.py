"""The methods of Model for the long run: cobwebs, bifurcation diagrams and exponents."""

from __future__ import annotations

import warnings
from typing import Any

from numpy.typing import ArrayLike

from . import _convert, _options
from ._base_model import BaseModel, Params
from ._convert import Array
from ._errors import NotConvergedError
from ._job import column_count
from ._native import c, filled


def cobweb(model: BaseModel, steps: int, *, params: Params | None = None) -> Array:
    """The corners of a map's cobweb, as [corner, axis]: (x0, x0), (x0, x1), (x1, x1) and so on."""
    shape = 2 * _convert.whole(steps, "steps") + 1, 2
    return filled(c.map_cobweb, shape, model.with_params(params), steps)


def map_curve(model: BaseModel, points: ArrayLike, steps: int = 1, *,
              params: Params | None = None) -> Array:
    """A map of one state, applied `steps` times to each point; NaN where it has no value."""
    xs = _convert.array(points, "points")
    return filled(c.map_curve, xs.shape, model.with_params(params), steps, xs, xs.size)


def bifurcation(model: BaseModel, parameter: str, values: ArrayLike, *, transient: int = 1000,
                kept: int = 100, params: Params | None = None, **options: Any) -> Array:
    """The steps that follow the transient, for each value of a parameter: [value, step, state].

    An orbit that escapes is NaN from there on.
    """
    sweep, settings = _convert.vector(values, "values"), _options.checked(options)
    shape = sweep.size, _convert.whole(kept, "kept"), column_count(model, settings)
    with _options.native(settings) as native:
        return filled(c.map_bifurcation, shape, model.with_params(params), parameter, sweep,
                      sweep.size, transient, kept, native)


def _run_length(model: BaseModel, transient: int | None, steps: int | None) -> tuple[int, int]:
    """For a differential equation, 0 steps leave the choice to the library."""
    if model.kind == "difference":
        return 1000 if transient is None else transient, 10000 if steps is None else steps
    steps = 0 if steps is None else _convert.whole(steps, "steps")
    return steps // 10 if transient is None else transient, steps


def lyapunov(model: BaseModel, count: int = 1, *, transient: int | None = None,
             steps: int | None = None, params: Params | None = None, **options: Any) -> Array:
    """The `count` largest Lyapunov exponents, falling, in natural logarithms per unit of time.

    A map takes 10000 steps after a transient of 1000. For a differential or delay equation both
    are units of time, and by default the run is as long as the exponents need. If they have not
    settled, NotConvergedError gives the estimate and its error.
    """
    with _options.native(options) as native:
        return filled(c.map_lyapunov, _convert.whole(count, "count"), model.with_params(params),
                      *_run_length(model, transient, steps), native)


def lyapunov_sweep(model: BaseModel, parameter: str, values: ArrayLike, *,
                   transient: int | None = None, steps: int | None = None,
                   params: Params | None = None, **options: Any) -> Array:
    """The largest exponent for each value of a parameter; NaN where the orbit escapes.

    Exponents that have not settled come with a RuntimeWarning.
    """
    sweep = _convert.vector(values, "values")
    exponents = _convert.blank(sweep.size)
    with _options.native(options) as native:
        try:
            c.map_lyapunov_sweep(model.with_params(params), parameter, sweep, sweep.size,
                                 *_run_length(model, transient, steps), native, exponents,
                                 sweep.size)
        except NotConvergedError as error:
            warnings.warn(str(error), RuntimeWarning, stacklevel=2)
    return exponents
