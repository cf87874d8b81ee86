"""Matplotlib, which is optional, and what all plots need of it."""

from __future__ import annotations

import importlib
import io
import math
from collections.abc import Sequence
from typing import Any

from .._convert import wrong_type
from .._errors import DependencyError
from ._protocols import DataLike, ModelLike

Axes = Any  # Matplotlib has no types of its own before 3.8

_MOST_STACKED = 4
_WIDEST_KEY = 6
# Text stays text in an SVG, and the same plot gives the same bytes.
_FILE_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "fuzzydde"}
_NO_DATE: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def matplotlib(module: str = "") -> Any:
    try:
        return importlib.import_module(f"matplotlib.{module}".rstrip("."))
    except ImportError as error:
        raise DependencyError("plots need Matplotlib: install it (pip install matplotlib, or "
                              f"Debian's python3-matplotlib); {error}") from None


def axes(ax: Axes | None) -> Axes:
    """The caller's axes, or those of a new figure."""
    if ax is None:
        return matplotlib("pyplot").subplots(layout="constrained")[1]
    if not isinstance(ax, matplotlib("axes").Axes):
        raise wrong_type("ax", "one of Matplotlib's Axes", ax)
    return ax


def literal(text: str) -> str:
    """A label that shows this very text."""
    shown = "".join(char if char.isprintable() else " " for char in text).replace("$", r"\$")
    # A legend leaves out labels that begin with an underscore.
    return "\u200b" + shown if shown.startswith("_") else shown


def label(ax: Axes, x: str = "", y: str = "") -> None:
    """Labels that the caller has set stay."""
    if x and not ax.get_xlabel():
        ax.set_xlabel(literal(x), usetex=False)
    if y and not ax.get_ylabel():
        ax.set_ylabel(literal(y), usetex=False)


def legend(ax: Axes) -> None:
    drawn = ax.legend(fontsize="small", loc="best")
    for text in drawn.get_texts():
        text.set_usetex(False)
    for key in drawn.get_lines():  # the bar of a single time would cover its neighbours
        key.set_linewidth(min(key.get_linewidth(), _WIDEST_KEY))


def panels(count: int, title: str) -> tuple[Any, list[Axes]]:
    """A figure for a file. It needs no display, and pyplot does not know of it."""
    columns = math.ceil(math.sqrt(count / _MOST_STACKED))
    rows = math.ceil(count / columns)
    figure = matplotlib("figure").Figure((2.5 + 4.5 * columns, 2.2 + 2.1 * rows),
                                         layout="constrained")
    figure.suptitle(literal(title), usetex=False)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def time_name(model: ModelLike) -> str:
    return "n" if model.kind == "difference" else "t"


def label_time(all_axes: Sequence[Axes], model: ModelLike, data: DataLike | None) -> None:
    if model.calendar is not None:
        return  # the axes say that they have dates
    text = (data.time_label if data else "") or time_name(model)
    for ax in all_axes:
        ax.set_xlabel(literal(text), usetex=False)


def rendered(figure: Any, form: str) -> bytes:
    content = io.BytesIO()
    with matplotlib().rc_context(_FILE_STYLE):
        figure.savefig(content, format=form, dpi=150, metadata=_NO_DATE.get(form))
    return content.getvalue()
