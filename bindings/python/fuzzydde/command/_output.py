"""Messages, and results that reach their files only when the whole run has succeeded."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from typing import Any

from .. import _table_files
from .._drawing import _canvas
from .._errors import ArgumentError, FileError
from .._output_file import OutputFile, writing
from ._arguments import Arguments, UsageError
from ._progress import METER


def say(message: str) -> None:
    """A name from a file must not be able to send commands to the terminal."""
    shown = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in message)
    METER.clear()
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"fuzzydde: {shown}", file=sys.stderr, flush=True)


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


def _refuse_clashes(paths: dict[str, str | None]) -> None:
    seen: dict[str, str] = {}
    for option, path in paths.items():
        if path == "":
            raise UsageError(f"the name of the file for {option} is empty")
        if path is not None:
            other = seen.setdefault(os.path.realpath(path), option)
            if other != option and option in ("--output", "--plot", "--save", "--save-fuzzy"):
                raise UsageError(f"{option} would overwrite {path}, which is also {other}")


class Results:
    """Collects what a command makes, and delivers it on leaving a `with` without an error."""

    def __init__(self, arguments: Arguments) -> None:
        model, data, output, plot = (getattr(arguments, name, None)
                                     for name in ("model", "data", "output", "plot"))
        output = None if output == "-" else output
        saved = {"--save": getattr(arguments, "save", None),
                 "--save-fuzzy": getattr(arguments, "save_fuzzy", None)}
        written = {"--output": output, "--plot": plot, **saved}
        _refuse_clashes({"the model": model, "--data": data, **written})
        for words in getattr(arguments, "experiment", ()) if data is None else ():
            _refuse_clashes({"--experiment": words[0], **written})
        self._printed = b""
        self._files: list[OutputFile] = []
        self._format = None if plot is None else _plot_format(plot)
        self._is_workbook = output is not None and _names_workbook(output)
        self._output = None if output is None else self.file(output)
        self._plot = None if plot is None else self.file(plot)
        self.models = {path: self.file(path) for path in saved.values() if path is not None}

    def file(self, name: str) -> OutputFile:
        file = OutputFile(name)
        try:
            file.check()
        finally:
            file.discard()
        self._files.append(file)
        return file

    def write_table(self, rows: _table_files.Rows) -> None:
        self._keep((_table_files.as_workbook if self._is_workbook else _table_files.as_csv)(rows))

    def write(self, text: bytes) -> None:
        if self._is_workbook:
            raise UsageError("--output names a workbook, but the result is a text")
        self._keep(text)

    def _keep(self, content: bytes) -> None:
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
        METER.clear()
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


def _names_workbook(name: str) -> bool:
    try:
        return _table_files.names_workbook(name)
    except ArgumentError as error:
        raise UsageError(f"--output: {error}") from None


def _plot_format(name: str) -> str:
    ending = os.path.splitext(name)[1][1:].lower()
    if ending not in ("svg", "png", "pdf"):
        raise UsageError(f"--plot {name}: the name must end in .svg, .png or .pdf")
    _canvas.matplotlib()
    return ending
