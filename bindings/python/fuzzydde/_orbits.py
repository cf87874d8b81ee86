"""The methods of Model for the long run of difference equations."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from . import _convert, _options
from ._base_model import BaseModel, Params
from ._convert import Array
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


def lyapunov(model: BaseModel, count: int = 1, *, transient: int = 1000, steps: int = 10000,
             params: Params | None = None, **options: Any) -> Array:
    """The `count` largest Lyapunov exponents of a map, falling, in natural logarithms per step."""
    with _options.native(options) as native:
        return filled(c.map_lyapunov, _convert.whole(count, "count"), model.with_params(params),
                      transient, steps, native)


def lyapunov_sweep(model: BaseModel, parameter: str, values: ArrayLike, *, transient: int = 1000,
                   steps: int = 10000, params: Params | None = None, **options: Any) -> Array:
    """The largest exponent for each value of a parameter; NaN where the orbit escapes."""
    sweep = _convert.vector(values, "values")
    with _options.native(options) as native:
        return filled(c.map_lyapunov_sweep, sweep.size, model.with_params(params), parameter, sweep,
                      sweep.size, transient, steps, native)
