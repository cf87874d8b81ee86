"""Rows as the bytes of a CSV file or a workbook, in which a text is never a formula."""

from __future__ import annotations

import csv
import datetime as dt
import importlib
import io
import math
import os
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from . import _dates
from ._errors import ArgumentError, DependencyError

Rows = Iterable[Sequence[object]]

_MOST_ROWS, _MOST_COLUMNS = 2**20, 2**14  # of a sheet in Excel
_FIRST_SOUND_DATE = dt.date(1900, 3, 1)  # Excel counts a 29 February 1900, and nothing before 1900
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def openpyxl() -> Any:
    try:
        return importlib.import_module("openpyxl")
    except ImportError:
        raise DependencyError("workbooks need openpyxl: install it (pip install openpyxl, or "
                              "Debian's python3-openpyxl), or use CSV") from None


def names_workbook(name: str) -> bool:
    """Whether a file of this name is to be a workbook. It raises if that could not be written."""
    ending = os.path.splitext(name)[1].lower()
    if ending in (".xls", ".xlsb", ".xlsm", ".ods"):
        raise ArgumentError(f"cannot write {name}: a workbook's name must end in .xlsx")
    return ending == ".xlsx" and bool(openpyxl())


def _csv_cell(value: object) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value + 0.0:.15g}"
    if isinstance(value, str):
        return "'" * bool(re.match(r"[\t\r\n]|\s*[-=+@]", value)) + value
    if isinstance(value, np.timedelta64):
        return str(_dates.as_text(value))
    return str(value).replace("T", " ") if isinstance(value, np.datetime64) else str(value)


def as_csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue().encode("utf-8", "replace")


def _sheet_cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, np.datetime64) and value < np.datetime64(_FIRST_SOUND_DATE):
        value = _csv_cell(value)
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not math.isfinite(value):
        value = _csv_cell(value) or None
    if not isinstance(value, str):
        return value
    cell = openpyxl().cell.WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
    cell.data_type, cell.number_format = "s", "@"  # text now, and after it is edited
    return cell


def as_workbook(rows: Rows) -> bytes:
    table = list(rows)
    if len(table) > _MOST_ROWS or len(table[0]) > _MOST_COLUMNS:
        raise ArgumentError(f"a sheet has room for {_MOST_ROWS} rows and {_MOST_COLUMNS} columns, "
                            f"not {len(table)} and {len(table[0])}; use CSV")
    book = openpyxl().Workbook(write_only=True)
    sheet = book.create_sheet("results")
    sheet.column_dimensions["A"].width = 20  # a date that does not fit is shown as ####
    for row in table:
        sheet.append([_sheet_cell(sheet, value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
