"""Characteristic roots in the complex plane."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _convert
from . import _canvas
from ._canvas import Axes
from ._protocols import EquilibriumLike, StabilityLike

_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 361))
_BOUNDARY = {"color": "grey", "linestyle": "--", "linewidth": 0.8, "label": "limit of stability"}


def _shade_support(ax: Axes, support: tuple[float, float], is_discrete: bool, color: Any) -> None:
    low, high = support
    style = {"color": color, "alpha": 0.2, "linewidth": 0,
             "label": f"possible dominant {'modulus' if is_discrete else 'real part'}"}
    if low < high and is_discrete:
        ring = np.append(high * _CIRCLE, low * _CIRCLE[::-1])
        ax.fill(ring.real, ring.imag, **style)
    elif low < high:
        ax.axvspan(low, high, **style)


def roots(result: EquilibriumLike | StabilityLike, count: int | None = None, *,
          ax: Axes | None = None, color: Any = None) -> Axes:
    """Draws the dominant roots, with the imaginary axis; or multipliers, with the unit circle.

    For a Stability, the support of the dominant root's real part, or modulus, is shaded.
    """
    core: Any = getattr(result, "core", result)
    if not hasattr(core, "dominant_roots"):
        raise _convert.wrong_type("result", "an Equilibrium or a Stability", result)
    found = core.roots if count is None else core.dominant_roots(count)
    is_discrete, ax = core.model.kind == "difference", _canvas.axes(ax)
    marks, = ax.plot(found.real, found.imag, "o", color=color, markersize=5, zorder=3,
                     label="multipliers" if is_discrete else "roots")
    if is_discrete:
        ax.plot(_CIRCLE.real, _CIRCLE.imag, **_BOUNDARY)
        ax.set_aspect("equal", adjustable="datalim")
    else:
        ax.axvline(0, **_BOUNDARY)
    if (dominant := getattr(result, "__dict__", {}).get("dominant")) is not None:
        _shade_support(ax, dominant.support, is_discrete, marks.get_color())
    _canvas.label(ax, "real part", "imaginary part")
    _canvas.legend(ax)
    return ax
