"""From the bytes of a file to its text."""

from __future__ import annotations

import codecs
import re

from .._errors import ArgumentError, FileError, ParseError

_MOST_BYTES = 64 * 2**20

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
          (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))

# Bytes that are not UTF-8 are read as Windows-1252, which includes Latin-1's letters.
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace")
                for byte in range(0x80, 0x100)}

# Unicode's own normalisation is not used on cells: it would turn a footnote's ¹ into a digit.
_PLAIN: dict[int, str] = {
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
    **dict.fromkeys(map(ord, "\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-"),
    **dict.fromkeys(map(ord, "\0\x1a\u200b\u200e\u200f\u2060\ufeff"), ""),
    ord("\u2019"): "'",
}


def plain(text: str) -> str:
    """The text with ASCII for typographic spaces, dashes and full-width forms."""
    return text.translate(_PLAIN).strip()


def read_content(path: bytes) -> bytes:
    try:
        with open(path, "rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise FileError(f"cannot read the file: {error.strerror}") from None
    if len(content) > _MOST_BYTES:
        raise ArgumentError(f"the file is larger than {_MOST_BYTES // 2**20} MiB")
    return content


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that every digit has.
    even, odd = content[0::2].count(0), content[1::2].count(0)
    if abs(even - odd) > len(content) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decoded(content: bytes, encoding: str | None, example: str) -> str:
    encoding = encoding or _wide_encoding(content)
    if encoding is None:
        return content.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    try:
        return content.decode(encoding)
    except LookupError:
        raise ArgumentError(f"there is no encoding called {encoding!r}") from None
    except ValueError as error:
        raise ParseError(f"the file is not in the encoding {encoding} ({error}); name the right "
                         f"one, as in {example}") from None


def as_text(content: bytes, encoding: str | None, example: str) -> str:
    """`example` shows how to name an encoding."""
    text = _decoded(content, encoding, example).lstrip("\ufeff")
    if re.search("[\x01-\x08]", text):
        raise ParseError("this is not a text file: save the data as CSV")
    return re.sub("\r+\n|\r", "\n", text)
