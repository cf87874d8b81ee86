"""The keywords that solvers share, as an fdde_options; and progress bars."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import Any, ContextManager

import numpy as np

from . import _convert
from ._errors import ArgumentError, ArgumentTypeError, DependencyError
from ._native import Pointer, c, callback


def _levels(value: Any, name: str) -> _convert.Array:
    """Levels in any order, or how many evenly spaced ones."""
    if isinstance(value, (int, np.integer)) and value > 1:
        return np.linspace(0, 1, _convert.whole(value, name, 10**6))
    return np.unique(_convert.vector(value, name))


def _choice(value: Any, name: str) -> Any:
    _convert.text(value, name)
    return value


# How each keyword is checked. The results are plain data, safe to keep and to pickle.
_CHECKS: dict[str, Callable[[Any, str], Any]] = {
    **dict.fromkeys(("method", "cpu", "search", "calculus"), _choice),
    **dict.fromkeys(("step", "rtol", "atol", "max_step", "stop_time", "band_tolerance"),
                    _convert.real),
    **dict.fromkeys(("step_limit", "threads", "grid_points", "budget", "seed"), _convert.whole),
    **dict.fromkeys(("outputs", "peaks", "first_times"), _convert.names),
    "alphas": _levels,
    "best_effort": _convert.flag,
    "progress": lambda value, name: value if callable(value) else _convert.flag(value, name),
}
_SETTERS: dict[str, Callable[[Pointer, Any], object]] = {
    "alphas": lambda options, levels: c.options_set_levels(options, levels, levels.size),
    "atol": c.options_set_atol,
    "band_tolerance": c.options_set_band_tolerance,
    "best_effort": c.options_set_best_effort,
    "budget": c.options_set_budget,
    "calculus": c.options_set_calculus,
    "cpu": c.options_set_cpu,
    "first_times": lambda options, names: [c.options_add_first_time(options, name)
                                           for name in names],
    "grid_points": c.options_set_grid_points,
    "max_step": c.options_set_max_step,
    "method": c.options_set_method,
    "outputs": lambda options, names: [c.options_add_output(options, name) for name in names],
    "peaks": lambda options, names: [c.options_add_peak(options, name) for name in names],
    "rtol": c.options_set_rtol,
    "search": c.options_set_search,
    "seed": c.options_set_seed,
    "step": c.options_set_step,
    "step_limit": c.options_set_step_limit,
    "stop_time": c.options_set_stop_time,
    "threads": c.options_set_threads,
}


def checked(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are set. None stands for the default."""
    for name in keywords:
        if name not in _CHECKS:
            raise ArgumentTypeError(f"there is no option {name!r} here; "
                                    + _convert.hint(name, sorted(_CHECKS)))
    return {name: _CHECKS[name](value, name)
            for name, value in keywords.items() if value is not None}


def refuse(options: Mapping[str, Any], name: str, reason: str) -> None:
    if name in options:
        raise ArgumentError(f"{name}= does not apply: {reason}")


@contextmanager
def reporter(progress: Any) -> Iterator[Callable[[float], object]]:
    """The function that hears fractions: the user's, a bar's, or one that does nothing."""
    if progress is not True:
        yield progress if callable(progress) else float
        return
    try:
        tqdm = importlib.import_module("tqdm.auto").tqdm
    except ImportError:
        raise DependencyError("progress=True needs tqdm: install it (pip install tqdm, or "
                              "Debian's python3-tqdm), or pass a function") from None
    with tqdm(total=1.0, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:
        yield lambda fraction: bar.update(fraction - bar.n)


def _made(settings: Mapping[str, Any], listener: Any) -> Pointer:
    options: Pointer = c.options_new()
    for name, value in settings.items():
        _SETTERS[name](options, value)
    c.options_set_progress(options, listener, None)
    return options


# Ctrl-C is heard in the progress callback, so there always is one.
_SILENT = callback("fdde_progress_fn", float)
_DEFAULTS = nullcontext(_made({}, _SILENT))


@contextmanager
def _reporting(settings: Mapping[str, Any], progress: Any) -> Iterator[Pointer]:
    with reporter(progress) as report:
        listener = callback("fdde_progress_fn", report)
        yield _made(settings, listener)


@contextmanager
def for_branch(keywords: Mapping[str, Any], nonnegative: bool) -> Iterator[Pointer]:
    """An fdde_options for following an equilibrium."""
    required = _convert.flag(nonnegative, "nonnegative")
    # With a keyword, the options are this call's own and may be changed.
    with native({"progress": False, **keywords}) as options:
        c.options_set_nonnegative_equilibria(options, required)
        yield options


def native(keywords: Mapping[str, Any]) -> ContextManager[Pointer]:
    """An fdde_options for one call."""
    if not keywords:
        return _DEFAULTS
    settings = checked(keywords)
    progress = settings.pop("progress", False)
    if progress is False:
        return nullcontext(_made(settings, _SILENT))
    return _reporting(settings, progress)
