"""Files that are written whole or not at all."""

from __future__ import annotations

import errno
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from ._errors import FileError


@contextmanager
def writing(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FileError(f"cannot write {name}: {error.strerror or error}") from None


def _put_on_disk(file: BinaryIO) -> None:
    """Without this, a power cut after the move could leave an empty file in place of the old."""
    file.flush()
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise


class OutputFile:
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


def write(name: str, content: bytes) -> None:
    file = OutputFile(name)
    try:
        file.check()
        file.content = content
        file.prepare()
        file.commit()
    finally:
        file.discard()
