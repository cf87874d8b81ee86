"""Messages, and results that reach their files only when the whole run has succeeded."""

from __future__ import annotations

import csv
import errno
import io
import math
import os
import secrets
import stat
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

from .._drawing import _canvas
from .._errors import FileError
from ._arguments import Arguments, UsageError


def say(message: str) -> None:
    """A name from a file must not be able to send commands to the terminal."""
    shown = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in message)
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"fuzzydde: {shown}", file=sys.stderr, flush=True)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value + 0.0:.15g}"
    text = str(value)
    # A spreadsheet would run such a text as a formula.
    return "'" + text if isinstance(value, str) and text.startswith(tuple("=+-@\t\r")) else text


def as_csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8", "replace")


@contextmanager
def writing(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FileError(f"cannot write {name}: {error.strerror or error}") from None


def _print(content: bytes) -> None:
    if sys.stdout is None:
        raise FileError("cannot write to standard output: it is closed")
    with writing("to standard output"):
        try:
            rest = memoryview(content)
            while rest:
                rest = rest[sys.stdout.buffer.write(rest):]
            sys.stdout.buffer.flush()
        except OSError:
            # Python would try the same bytes again as it exits, and complain.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), sys.stdout.fileno())
            raise


def _put_on_disk(file: BinaryIO) -> None:
    """Without this, a power cut after the move could leave an empty file in place of the old."""
    file.flush()
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise


class _File:
    """A file that is written beside its place, and then moved there."""

    def __init__(self, name: str) -> None:
        self.name, self.target = name, os.path.realpath(name)
        self.content = b""
        self.draft: str | None = None
        # A device or a pipe must be written to, not replaced.
        self.is_stream = os.path.exists(name) and (not os.path.isfile(name) or os.path.dirname(
            os.path.abspath(name)) in ("/dev", "/dev/fd", "/proc/self/fd"))

    def check(self) -> None:
        """Finds out before a long run whether its result could be kept."""
        if os.path.isdir(self.target) or self.name.endswith(os.sep):
            raise FileError(f"cannot write {self.name}: it is a folder")
        if os.path.exists(self.name) and not os.access(self.name, os.W_OK):
            raise FileError(f"cannot write {self.name}: it is read-only")
        self.prepare()
        self.discard()

    def prepare(self) -> None:
        if self.is_stream:
            return
        self.draft = os.path.join(os.path.dirname(self.target), f".fuzzydde-{secrets.token_hex(8)}")
        with writing(self.name), open(self.draft, "xb") as file:
            with suppress(FileNotFoundError):
                os.fchmod(file.fileno(), stat.S_IMODE(os.stat(self.target).st_mode))
            file.write(self.content)
            _put_on_disk(file)

    def commit(self) -> None:
        with writing(self.name):
            if self.draft is None:
                with open(self.name, "ab") as stream:
                    stream.write(self.content)
            else:
                os.replace(self.draft, self.target)

    def discard(self) -> None:
        if self.draft is not None:
            with suppress(OSError):
                os.remove(self.draft)


def _refuse_clashes(paths: dict[str, str | None]) -> None:
    seen: dict[str, str] = {}
    for option, path in paths.items():
        if path == "":
            raise UsageError(f"the name of the file for {option} is empty")
        if path is not None:
            other = seen.setdefault(os.path.realpath(path), option)
            if other != option and option in ("--output", "--plot"):
                raise UsageError(f"{option} would overwrite {path}, which is also {other}")


class Results:
    """Collects what a command makes, and delivers it on leaving a `with` without an error."""

    def __init__(self, arguments: Arguments) -> None:
        model, data, output, plot = (getattr(arguments, name, None)
                                     for name in ("model", "data", "output", "plot"))
        output = None if output == "-" else output
        _refuse_clashes({"the model": model, "--data": data, "--output": output, "--plot": plot})
        self._printed = b""
        self._files: list[_File] = []
        self._format = None if plot is None else _plot_format(plot)
        self._output = None if output is None else self.file(output)
        self._plot = None if plot is None else self.file(plot)

    def file(self, name: str) -> _File:
        file = _File(name)
        try:
            file.check()
        finally:
            file.discard()
        self._files.append(file)
        return file

    def write(self, content: bytes) -> None:
        if self._output is None:
            self._printed = content
        else:
            self._output.content = content

    def draw(self, figure: Any) -> None:
        if self._plot is not None and self._format is not None:
            self._plot.content = _canvas.rendered(figure, self._format)

    def __enter__(self) -> Results:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is None:
            try:
                self._deliver()
            finally:
                for file in self._files:
                    file.discard()

    def _deliver(self) -> None:
        for file in self._files:
            file.prepare()
        closed_pipe = None
        try:
            if self._printed:
                _print(self._printed)
        except BrokenPipeError as error:
            closed_pipe = error  # `| head` has seen enough, but the plot is still wanted
        for file in sorted(self._files, key=lambda file: not file.is_stream):
            file.commit()
        if closed_pipe is not None:
            raise closed_pipe


def _plot_format(name: str) -> str:
    ending = os.path.splitext(name)[1][1:].lower()
    if ending not in ("svg", "png", "pdf"):
        raise UsageError(f"--plot {name}: the name must end in .svg, .png or .pdf")
    _canvas.matplotlib()
    return ending
