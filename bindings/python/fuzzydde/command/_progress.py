"""A line that shows how far a computation is, on a terminal and nowhere else."""

from __future__ import annotations

import os
import sys
from contextlib import suppress

_WIDTH = 20


class Meter:
    """Hears fractions. Each computation of a run fills it anew."""

    def __init__(self) -> None:
        self._shown = ""

    @property
    def is_visible(self) -> bool:
        try:
            is_terminal = sys.stderr is not None and sys.stderr.isatty()
            # A job in the background must not write over the prompt.
            return (is_terminal and os.environ.get("TERM") != "dumb"
                    and _is_in_foreground(sys.stderr.fileno()))
        except (OSError, ValueError):
            return False

    def __call__(self, fraction: float) -> None:
        self._show(f"fuzzydde: [{'#' * int(fraction * _WIDTH):{_WIDTH}}] {int(100 * fraction):3}%")

    def clear(self) -> None:
        self._show("")

    def _show(self, line: str) -> None:
        if line != self._shown:
            with suppress(OSError):
                print(f"\r{line:{len(self._shown)}}\r", end="", file=sys.stderr, flush=True)
            self._shown = line


def _is_in_foreground(terminal: int) -> bool:
    try:
        return os.tcgetpgrp(terminal) == os.getpgrp()
    except OSError:
        return True  # it is not the terminal that controls this process


# There is one, as there is one standard error, and every message clears it first.
METER = Meter()
