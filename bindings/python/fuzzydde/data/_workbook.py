"""The rows of a workbook's sheets, through openpyxl."""

from __future__ import annotations

import io
import warnings
import zipfile
from typing import Any

from .. import _table_files
from .._errors import ArgumentError, ParseError, UnknownNameError
from .._names import brief
from . import _headings
from ._cells import Merged, Stored, Unsaved, as_cell, is_number
from ._rows import Row

_MOST_BYTES = 256 * 2**20  # unpacked
_MOST_CELLS = 2**24


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _has_formulas(content: bytes) -> bool:
    """It raises unless the content is a workbook of a size that can be read."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            archive.getinfo("xl/workbook.xml")
            if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
                raise ArgumentError(f"the workbook unpacks to more than {_MOST_BYTES // 2**20} MiB")
            sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            return any(tag in sheet for sheet in sheets for tag in (b"<f>", b"<f ", b":f>"))
    except (zipfile.BadZipFile, KeyError):
        raise ParseError("this is not an .xlsx workbook, or it is damaged or has a password: save "
                         "the sheet as CSV or .xlsx") from None


def _load(content: bytes, data_only: bool) -> Any:
    load = _table_files.openpyxl().load_workbook
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which are not read
        return load(io.BytesIO(content), data_only=data_only, keep_links=False)


class Workbook:
    def __init__(self, content: bytes) -> None:
        try:
            has_formulas = _has_formulas(content)
            self._values = _load(content, data_only=True)
            self._formulas = _load(content, data_only=False) if has_formulas else None
        except (ArgumentError, ParseError, ImportError, MemoryError):
            raise
        except Exception as error:  # openpyxl lets through whatever a damaged part causes
            raise ParseError(f"the workbook is damaged ({error}): save it again") from None

    @property
    def visible_sheets(self) -> list[str]:
        return [sheet.title for sheet in self._values.worksheets if sheet.sheet_state == "visible"]

    def find(self, name: str) -> str:
        """The sheet that the user gave by name, or by its number from 1."""
        titles: list[str] = [sheet.title for sheet in self._values.worksheets]
        found = _headings.alike(name, titles)
        if not found and name in map(str, range(1, len(titles) + 1)):
            found = [int(name) - 1]
        if len(found) != 1:
            raise UnknownNameError(f"there is no sheet {name!r}; the workbook has "
                                   + brief(list(map(repr, titles))))
        return titles[found[0]]

    def _texts(self, title: str) -> dict[tuple[int, int], str]:
        # iter_rows would make every cell up to the last that has a style, which may be billions.
        sheet = self._values[title]
        texts = {place: as_cell(cell.value) for place, cell in sheet._cells.items()}
        for place, cell in self._formulas[title]._cells.items() if self._formulas else ():
            is_blank = not texts.get(place) and sheet.cell(*place).data_type == "n"
            if cell.data_type == "f" and is_blank:
                texts[place] = Unsaved(cell.value if isinstance(cell.value, str) else "=")
        for merged in sheet.merged_cells.ranges:
            text = texts.get((merged.min_row, merged.min_col), "")
            copy = Merged(text) if isinstance(text, Stored) and is_number(text) else text
            for row in range(merged.min_row + 1, merged.max_row + 1):
                texts[row, merged.min_col] = copy
        return {place: text for place, text in texts.items() if text}

    def rows(self, title: str) -> list[Row]:
        texts, rows = self._texts(title), dict[int, Row]()
        if len({line for line, _ in texts}) * max((at for _, at in texts), default=0) > _MOST_CELLS:
            raise ArgumentError(f"the sheet {title!r} has more than {_MOST_CELLS} cells")
        for (line, column), text in sorted(texts.items()):
            cells = rows.setdefault(line, Row(line, [])).cells
            cells += [""] * (column - 1 - len(cells)) + [text]
        return list(rows.values())
