"""Finds the table among rows: its header, its body, and the way in which the times run."""

from __future__ import annotations

import re
from collections.abc import Callable

from .._errors import ParseError
from . import _headings
from ._cells import Cell, is_gap, is_in_order, is_moment, is_number
from ._rows import Row
from ._settings import Settings
from ._table import Table

IsKnown = Callable[[str], bool]

_MOST_TITLE_ROWS = 100
_TOTALS = {"total", "totals", "totais", "sum", "soma", "suma", "mean", "average", "média",
           "grand total", "total geral"}
_SOURCE = re.compile(r"(?i:sources?|fontes?|not[ea]s?)\b")
_FOOTNOTE = re.compile(_SOURCE.pattern + r"|(?i:updated|atualizado)\b|[*†©]|[^\d:]{3,}:"
                       r"|\(?\d\d?[.)]? +[^\W\d]{2,}\W+[^\W\d]")
# As the World Bank and R's read.csv write them: "1960 [YR1960]" and "X1960".
_YEAR = re.compile(r"[XY]?((?:1[5-9]|2[0-4])\d\d)(?:\.0| \[YR\d{4}\])?")
_R_DATE = re.compile(r"X(\d+\.\d+\.\d+)")


def _header(above: list[Row], width: int, is_known: IsKnown) -> Row | None:
    """The row with most known names. A title may be above it, and units below."""
    candidates = []
    for row in above:
        names = row.cells
        if row.is_comment:
            first = names[0].lstrip("#` ")
            names = [first, *names[1:]] if first else names[1:]
        known = sum(map(is_known, names))
        if len(names) > 1 and not row.number_count and (known or not row.moment_count) and (
                not row.is_comment or (known and len(names) == width)):
            is_wide = len(names) >= width - bool(known)  # R's row names have no heading
            rank = is_wide, known, len(names) >= width, sum(map(bool, names)), -row.line
            candidates.append((rank, Row(row.line, names)))
    return max(candidates)[1] if candidates else None


def _start(rows: list[Row], is_known: IsKnown, settings: Settings) -> tuple[Row | None, Row]:
    """The header and the first row of numbers. Numbers above a header may belong to a title."""
    first = next((at for least in (2, 1) for at, row in enumerate(rows) if row.is_data(least)),
                 None)
    if first is None:
        raise ParseError("there is no row with a time and a value; if the columns were not told "
                         "apart, give the separator, as in "
                         + settings.spell("separator", "semicolon"))
    header = _header(rows[:first], len(rows[first].cells), is_known)
    if header is None or sum(map(is_known, header.cells)) < 2:
        for at in range(first + 2, min(len(rows), first + _MOST_TITLE_ROWS)):
            if rows[at].is_data() and rows[at - 2].is_data() and rows[at - 1].is_data():
                break
            later = _header(rows[first:at], len(rows[at].cells), is_known)
            if later and rows[at].is_data() and sum(map(is_known, later.cells)) > (
                    sum(map(is_known, header.cells)) if header else 0):
                return later, rows[at]
    return header, rows[first]


def _is_remark(row: Row) -> bool:
    """Words alone, as in units or a footnote. A mistyped row of data starts with a digit."""
    return not any(re.match(r"[-+]?\d", cell) or is_moment(cell) for cell in row.cells)


def _is_dated_title(row: Row) -> bool:
    return bool(row.moment_count) and not row.number_count and _is_remark(Row(0, row.cells[:1]))


def _is_footer(row: Row, first: Row) -> bool:
    """The words must stand where data have a number: a column of labels may say "Total" too."""
    if _is_remark(row) or (len(row.cells) == 1 and _FOOTNOTE.match(row.cells[0])):
        return not row.moment_count
    words = [cell for cell, above in zip(row.cells, first.cells)
             if (is_number(above) or is_moment(above)) and not is_moment(cell)]
    return any(cell.lower().rstrip(":") in _TOTALS for cell in words) or (
        words[:1] == row.cells[:1] and bool(_FOOTNOTE.match(row.cells[0])))


def _body(rows: list[Row], notes: list[str]) -> list[Row]:
    rows = [row for row in rows if not row.is_comment]
    first, end = 0, len(rows)
    while _is_remark(rows[first]) and first + 1 < end:
        first += 1
    # Whatever follows the source is explanation, unless it has numbers like the table's.
    while end > first + 1 and not rows[end - 1].is_data():
        end -= 1
    end = next((at for at in range(end, len(rows)) if _SOURCE.match(rows[at].cells[0])), len(rows))
    while end > first + 1 and _is_footer(rows[end - 1], rows[first]):
        end -= 1
    notes += [f"{Cell(row.line, ' '.join(row.cells))} is not data, and is left out"
              for row in rows[:first] + rows[end:]]
    return rows[first:end]


def _with_whole_dates(row: Row, width: int, separator: str) -> Row:
    """Mends a row that is too long because a date holds the separator, as in Jan 22, 2024."""
    cells, count = row.cells, len(row.cells) - width + 1
    for at in range(width if count > 1 else 0):
        text = (separator.strip() + " ").join(cells[at:at + count])
        if re.search("[:A-Za-z]", text) and is_moment(text):
            return row._replace(cells=[*cells[:at], text, *cells[at + count:]])
    return row


def _has_row_names(names: list[str], body: list[Row], separator: str, is_known: IsKnown) -> bool:
    """R's write.table puts a name before each row, and no heading over them."""
    firsts = [row.cells[0] for row in body]
    if max(len(row.cells) for row in body) != len(names) + 1 or len(set(firsts)) < len(body):
        return False
    if all(row.is_named for row in body):
        return True
    if any(len(row.cells) <= len(names) for row in body):
        return False
    if _headings.names_time(names[0]):
        if is_moment(firsts[0]) != is_moment(body[0].cells[1]):
            return not is_moment(firsts[0])
        if not is_in_order([row.cells[1] for row in body]) and not is_moment(firsts[0]):
            return False
    are_counted = firsts == [str(number + 1) for number in range(len(body))]
    if not any(is_number(row.cells[-1]) for row in body):  # these may be remarks beside the table
        return are_counted and not is_known(names[-1])
    # Between commas, the extra cell may be the decimals of a number without quotes.
    return (are_counted or not any(map(is_number, firsts))) and (
        separator != "," or any("." in cell for row in body for cell in row.cells))


def _mended(names: list[str], body: list[Row], separator: str) -> list[Row]:
    """With whole dates, in rows as long as the header or with a row name besides."""
    for width in (len(names), len(names) + 1):
        rows = [_with_whole_dates(row, width, separator) for row in body]
        if all(len(row.cells) <= width for row in rows):
            return rows
    return [_with_whole_dates(row, len(names), separator) for row in body]


def _refuse_shifted_cells(table: Table, first: Row, separator: str) -> None:
    width = len(table.names)
    for row in table.rows:
        if separator and any("\n" in cell and re.search(r"\n\s*\d", cell) for cell in row.cells):
            raise ParseError(f"line {row.line}: a quotation mark is not closed")
        if separator == " " and 1 < len(row.cells) < width:
            raise ParseError(f"line {row.line} has {len(row.cells)} cells for {width} "
                             "columns, and spaces do not show which is empty; write NA there")
        # An unquoted decimal comma shifts cells to the right, or makes some rows longer.
        if separator and len(row.cells) > width and any(map(is_number, row.cells[width:])):
            raise ParseError(
                f"line {row.line} has {len(row.cells)} cells, but line {first.line} has {width}; "
                "name every column, and put quotes round a number that holds the separator")


def _times_across(row: Row, below: Row) -> dict[int, str]:
    """The cells of a header that are times, if it has several."""
    texts = {at: match[1] if (match := _YEAR.fullmatch(cell) or _R_DATE.fullmatch(cell)) else cell
             for at, cell in enumerate(row.cells)}
    times = {at: text for at, text in texts.items() if is_number(text) or is_moment(text)}
    first = min(times, default=0)
    lead = row.cell(first - 1) if first else ""
    if len(times) < 2 or list(times) != list(range(first, first + len(times))):
        return {}
    if len(times) == 2 and first == 1 and is_number(below.cell(0)):
        return {}  # a title with a first and a last time
    if _headings.names_time(lead) and below.cell(first - 1) != lead:
        return times
    if all(map(is_moment, times.values())):
        return {} if is_moment(below.cell(first)) else times
    years = [int(text) for text in times.values() if _YEAR.fullmatch(text)]
    are_years = len(years) == len(times) and sorted(set(years)) in (years, years[::-1])
    is_alike = _YEAR.fullmatch(below.cell(first)) and (
        below.cells[:first] == row.cells[:first] or len(years) == 2)
    return times if are_years and not is_alike and (first or len(years) > 2) else {}


def _across(rows: list[Row], separator: str, is_known: IsKnown, settings: Settings,
            notes: list[str]) -> Table | None:
    """A table with a column for each time, as one with a row for each value."""
    rows = [row for row in rows if not row.is_comment]
    for at, (header, below) in enumerate(zip(rows[:_MOST_TITLE_ROWS], rows[1:])):
        times = _times_across(header, below)
        values = list(map(below.cell, times))
        if not (any(map(is_number, values)) or all(is_gap(text, settings) for text in values)):
            times = {}
        if times or header.is_data():
            break
    else:
        return None
    above = _header(rows[:at], len(header.cells), is_known)
    if not times or (above and any(map(is_known, above.cells))
                     and sum(map(bool, above.cells)) >= sum(map(bool, header.cells))):
        return None
    body, first = _body(rows[at + 1:], notes), min(times)
    if separator and first == 0 and all(len(row.cells) == len(times) + 1 for row in body):
        header = header._replace(cells=["", *header.cells])  # R's row names
        times, first = {index + 1: text for index, text in times.items()}, 1
    _refuse_shifted_cells(Table(header.cells, body), header, separator)
    names = header.cells[:first]
    heading = "date" if is_moment(times[first]) else "year"
    if names and _headings.names_time(names[-1]):
        heading, names[-1] = names[-1], ""
    notes.append(f"the times are read across line {header.line}")
    return Table([*names, heading, "value"],
                 [Row(row.line, [*map(row.cell, range(first)), time, row.cell(index)])
                  for row in body for index, time in times.items()], value_column=first + 1)


def find_table(rows: list[Row], separator: str, is_known: IsKnown, settings: Settings,
               notes: list[str]) -> Table:
    """`separator` is empty if the rows are not from a text."""
    if table := _across(rows, separator, is_known, settings, notes):
        return table
    header, first = _start(rows, is_known, settings)
    top = header.line if header else max(
        (row.line for row in rows if row.line < first.line and _is_dated_title(row)), default=0)
    body = _body([row for row in rows if row.line > top], notes)
    names = header.cells if header else [""] * len(first.cells)
    if header and separator:
        body = _mended(names, body, separator)
        if _has_row_names(names, body, separator, is_known):
            notes.append("the header is one cell short, so the first column is read as row names")
            names = ["", *names]
    table = Table(names, body)
    _refuse_shifted_cells(table, header or first, separator)
    return table
