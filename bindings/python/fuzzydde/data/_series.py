"""Tables that hold several series, one below the other: countries, treatments or quantities."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Sequence
from itertools import groupby

from .._errors import ParseError, UnknownNameError
from .._names import brief
from . import _headings
from ._cells import is_gap, is_number
from ._columns import Matcher
from ._rows import Row
from ._settings import Settings
from ._table import Table
from ._text import plain

_COUNTRY = {"country", "pais", "nation", "entity"}  # two are never one series, whatever their times


def _listed(labels: Sequence[str]) -> str:
    return brief([repr(str(label)) for label in dict.fromkeys(labels)])


def select(table: Table, settings: Settings) -> Table:
    """The rows that `where` asks for."""
    kept = list(range(len(table.rows)))
    for name, wanted in settings.where.items():
        labels, wanted = table.labels(index := table.find(name)), plain(wanted)
        choices = list(dict.fromkeys(labels[at] for at in kept))
        found = [label for label in choices
                 if label.removesuffix(".0") == wanted.removesuffix(".0")]
        if not found and not is_number(wanted):
            found = [choices[at] for at in _headings.alike(wanted, choices)]
        if len(found) != 1:
            raise UnknownNameError(f"{len(found) or 'no'} labels in {table.title(index)} are "
                                   f"{wanted!r}; it has {_listed(choices)}")
        kept = [at for at in kept if labels[at] == found[0]]
    return Table(table.names, [table.rows[at] for at in kept],
                 {table.find(name) for name in settings.where}, table.value_column)


def _labels_at_each_time(times: Sequence[Hashable], labels: Sequence[str]) -> list[list[str]]:
    """For the times that repeat."""
    found = defaultdict(list)
    for time, label in zip(times, labels):
        found[time].append(label)
    return [each for each in found.values() if len(each) > 1]


def _splits(name: str, times: Sequence[Hashable], labels: Sequence[str]) -> bool:
    """Whether a column's labels tell series apart, rather than replicates or single rows."""
    kinds, count = _headings.kinds(name), len(set(labels))
    if count < 2:
        return False
    repeats = _labels_at_each_time(times, labels)
    if "group" in kinds and not all(map(is_number, labels)) and (
            any(len(set(each)) > 1 for each in repeats) or _COUNTRY & set(_headings.words(name))):
        return True
    if "replicate" in kinds or "number" in kinds or not repeats or (
            count > len(labels) / 2 and len(set(times)) > 1):
        return False
    mixed = sum(len(set(each)) > 1 for each in repeats)
    if all(map(is_number, labels)):  # doses, rather than something else that was measured
        return mixed == len(repeats) and count <= max(map(len, repeats))
    return mixed > len(repeats) / 2


def _starts_again(times: Sequence[float], labels: Sequence[str]) -> bool:
    """Whether each label has a block of rows, and the time goes back just where one begins."""
    blocks = [[time for _, time in block]
              for _, block in groupby(zip(labels, times), lambda pair: pair[0])]
    return len(blocks) == len(set(labels)) and any(
        all(len(block) > 1 and block == sorted(block, reverse=falls) for block in blocks)
        and list(times) != sorted(times, reverse=falls) for falls in (False, True))


def refuse_pooling(table: Table, times: Sequence[float], keys: Sequence[str],
                   used: Collection[int], settings: Settings, notes: list[str]) -> None:
    """`times` has NaN for rows that do not count. Rows with different `keys` are not pooled."""
    rows = [at for at, time in enumerate(times) if time == time]
    moments = [(times[at], keys[at]) for at in rows]
    others = [] if settings.pool else [index for index in table.indices if index not in used]
    for index in sorted(others, key=table.has_numbers):
        name, column = table.names[index], table.labels(index)
        labels = [column[at] for at in rows]
        if len({(keys[at], column[at]) for at in rows}) == len({keys[at] for at in rows}):
            continue
        if _splits(name, moments, labels) or (
                not {"replicate", "number"} & set(_headings.kinds(name)) and len(set(keys)) == 1
                and _starts_again([times[at] for at in rows], labels)):
            raise ParseError(
                f"{table.title(index)} has several series ({_listed(labels)}); choose one, as in "
                f"{settings.spell('where', {table.reference(index): str(labels[0])})}, or give "
                f"{settings.spell('pool', True)} if they are replicates")
        if "group" in _headings.kinds(name) and not table.has_numbers(index):
            notes.append(f"{table.title(index)} has several labels ({_listed(labels)}), but all "
                         "rows are read as one series")


def quantity_column(table: Table, time: int, matcher: Matcher) -> tuple[int, int] | None:
    """In a table with a row for each value: the column that names its quantity, and its own."""
    wanted = matcher.headings
    if any(_headings.alike(name, wanted) for name in table.names):
        return None
    others = [index for index in table.indices if index != time]
    numeric = [index for index in others if table.has_numbers(index)]
    numeric = [index for index in numeric if len(numeric) == 1
               or _headings.folded(table.names[index]) in ("value", "valor")]
    for index in (index for index in others if numeric and not table.has_numbers(index)):
        labels = table.labels(index)
        matches = [bool(_headings.alike(label, wanted)) for label in set(labels)]
        if all(matches) or (any(matches) and _splits("", table.texts(time), labels)):
            return index, numeric[0]
    return None


def spread(table: Table, time: int, names: int, values: int, settings: Settings) -> Table:
    """With the times first, and then a column for each quantity."""
    labels = table.labels(names)
    places = {label: place for place, label in enumerate(dict.fromkeys(labels), 1)}
    rows: dict[tuple[str, int], Row] = {}
    seen: Counter[tuple[str, str]] = Counter()
    for row, label in zip(table.rows, labels):
        moment = row.cell(time)
        seen[moment, label] += not is_gap(row.cell(values), settings)
        key = moment, max(seen[moment, label], 1)
        cells = rows.setdefault(key, Row(row.line, [moment, *[""] * len(places)])).cells
        if not is_gap(row.cell(values), settings):
            cells[places[label]] = row.cell(values)
    return Table([table.names[time], *places], list(rows.values()))
