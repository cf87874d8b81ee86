"""Carries an exception from a Python callback past the C code, to the call that is waiting.

The library runs our callbacks only on the thread that called it, so each thread keeps its own.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Sequence
from traceback import walk_tb
from typing import Any

from ._prototypes import ENUMS

_OK, _CANCEL = (ENUMS["fdde_callback_result"][name] for name in ("ok", "cancel"))


class _Pending(threading.local):
    error: BaseException | None = None


_pending = _Pending()


def guarded(body: Callable[..., object]) -> Callable[..., int]:
    """A callback that cancels the call if `body` raises. It drops the last argument, `data`."""

    def callback(*arguments: Any) -> int:
        try:
            if _pending.error is None:
                body(*arguments[:-1])
                return _OK
        except BaseException as error:
            _pending.error = error
        return _CANCEL

    return callback


_CALLBACK_CODE = guarded(print).__code__


def raised_in_callback(error: BaseException) -> bool:
    """Whether a callback raised this, which matters if the callback itself uses the package."""
    return any(frame.f_code is _CALLBACK_CODE for frame, _ in walk_tb(error.__traceback__))


def call(function: Callable[..., int], arguments: Sequence[Any]) -> int:
    """Calls C, and raises what any callback raised meanwhile.

    A signal that arrives in C is handled as the next callback is entered, before its `try`. ctypes
    would print the KeyboardInterrupt and go on, so it is fetched from the hook that prints.
    """
    previous = sys.unraisablehook

    def hook(unraisable: Any) -> None:
        traceback = unraisable.exc_traceback
        if traceback is not None and traceback.tb_frame.f_code is _CALLBACK_CODE:
            _pending.error = unraisable.exc_value
        else:
            previous(unraisable)

    # A finaliser may call the library while an outer call's exception is on its way.
    outer, _pending.error = _pending.error, None
    try:
        if threading.get_ident() == threading.main_thread().ident:  # only it hears signals
            sys.unraisablehook = hook
        status = function(*arguments)
        if _pending.error is not None:
            raise _pending.error
        return status
    finally:
        _pending.error = outer
        if sys.unraisablehook is hook:
            sys.unraisablehook = previous
