"""Which column holds the times. A date may be spread over several."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Sequence

import numpy as np

from .. import _dates
from .._convert import Array
from .._errors import ParseError
from . import _headings
from ._cells import distinct_numbers, is_in_order, is_number
from ._columns import Matcher
from ._numerals import is_compact, whole_dates
from ._table import Table

# Whether a number is a mere part of a date. Epidemiological weeks may be one off ISO's.
_IS_PART: dict[str, Callable[[int, dt.datetime], bool]] = {
    "year": lambda number, date: abs(number - date.year) <= (date.month in (1, 12)),
    "month": lambda number, date: number == date.month,
    "week": lambda number, date: abs(number - date.isocalendar()[1]) in (0, 1, 51, 52),
    "day": lambda number, date: number in (date.day, date.timetuple().tm_yday),
}
_LABELS = {"number", "replicate", "group"}
# After a column of values, these are its standard error, its least value, a height and so on.
_TWO_MEANINGS = {"se", "min", "h", "dt", "sec"}
_PACE = 0.05  # the share of their span by which times may stray from the dates beside them


def _wholes(texts: Sequence[str]) -> list[int]:
    """Nothing, unless all are whole numbers."""
    matches = [re.fullmatch(r"([0-9]{1,9})(?:[.,]0)?", text) for text in texts]
    return [int(match[1]) for match in matches if match] if all(matches) else []


def _rises_with(numbers: Sequence[int], dates: Sequence[dt.datetime]) -> bool:
    pairs = sorted(set(zip(dates, numbers)))
    return all(earlier[1] < later[1] for earlier, later in zip(pairs, pairs[1:]))


def _keeps_pace(numbers: Array, dates: Sequence[dt.datetime]) -> bool:
    """Whether they may be the same times in some unit, perhaps rounded."""
    days = np.array([(date - dates[0]) / dt.timedelta(1) for date in dates])
    if np.ptp(days) == 0:
        return False
    slope, level = np.polyfit(days, numbers, 1)
    slack = max(_PACE * float(np.ptp(numbers)), 0 if np.any(numbers % 1) else 0.75)
    return bool(slope > 0 and np.all(abs(numbers - level - slope * days) <= slack))


class _Chooser:
    def __init__(self, table: Table, matcher: Matcher) -> None:
        self.table, self.matcher = table, matcher
        self.settings, self.notes = matcher.settings, matcher.notes
        given = [*self.settings.where, *self.settings.columns.values()]
        taken = {table.find(name) for name in given
                 if name.isdigit() or _headings.alike(name, table.names)}
        self.free = [index for index in table.indices if index not in taken]
        self.named = [index for index in self.free if matcher.is_time(table.names[index])]
        self.unknown = [index for index in self.free if index not in self.named
                        and not matcher.is_quantity(table.names[index])]
        # Whether one of the unknown columns must hold the values.
        self.needs_values = not self.settings.columns and not any(
            matcher.is_quantity(table.names[index]) for index in self.free
            if index not in self.named)

    def kind(self, index: int) -> str:
        return _headings.kind(self.table.names[index])

    def is_timely(self, index: int) -> bool:
        """Whether any word of its heading speaks of time."""
        table, name = self.table, self.table.names[index]
        timely = {word for word in _headings.words(name)
                  if not _LABELS.issuperset(_headings.kinds(word))}
        return bool(timely - _TWO_MEANINGS) or (bool(timely) and all(
            self.is_counter(other) or table.moments(other) or not table.has_numbers(other)
            for other in range(index)))

    def is_counter(self, index: int) -> bool:
        """Whether it may only number the rows."""
        return self.first_count(index) in (0, 1) or self.kind(index) == "number"

    def is_unlike_times(self, index: int) -> bool:
        return not self.is_timely(index) and (self.kind(index) != "" or self.first_count(index) == 1
                                              or not is_in_order(self.table.texts(index)))

    def is_regular(self, index: int) -> bool:
        """Whether its numbers come at even steps, or are years."""
        found = distinct_numbers(self.table.texts(index))
        return is_in_order(self.table.texts(index)) and (
            all(1900 <= number < 2100 for number in found)
            or (len(found) > 3 and np.allclose(np.diff(found), found[1] - found[0])))

    def unnamed_numbers(self) -> list[int]:
        """A nameless column among named ones has years, or else the row names of pandas or R."""
        table = self.table
        return [index for index in self.unknown
                if table.has_numbers(index) and not table.moments(index)
                and (table.names[index] or not any(table.names)
                     or min(_wholes(table.texts(index)) or [0]) in range(1500, 2500))]

    def doubt(self, found: Sequence[int], likely: int | None = None) -> ParseError:
        example = self.table.reference(found[0] if likely is None else likely)
        return ParseError(f"the times may be in {self.table.listed(found)}; say which, as in "
                          + self.settings.spell("time", example))

    def only(self, found: Sequence[int]) -> int:
        if len(found) > 1:
            raise self.doubt(found)
        return found[0]

    def choose(self) -> int:
        table = self.table
        if exact := [index for index in self.named
                     if _headings.bare(table.names[index]) == self.matcher.variable]:
            return self.only(exact)
        numeric = [index for index in self.named
                   if table.has_numbers(index) and not table.moments(index)]
        dated = [index for index in self.named + self.unknown if table.has_dates(index)]
        dated = ([index for index in dated if index in self.named]
                 or [index for index in dated if self.kind(index) == "date"] or dated)
        if dated:
            return self.dates_or_numbers(dated, numeric)
        if (joined := self.joined_date()) is not None:
            return joined
        return self.only(numeric or self.named) if self.named else self.unnamed()

    def dates_or_numbers(self, dated: list[int], numeric: list[int]) -> int:
        """A count of days or an age comes before dates, but a mere part of the date does not."""
        if not numeric and dated[0] not in self.named:
            others = self.unnamed_numbers()
            numeric = [index for index in others if self.is_timely(index)] or [
                index for index in others[:len(others) - self.needs_values][:1]
                if not self.is_unlike_times(index) and (index < dated[0] or self.is_regular(index))]
        if self.settings.expects_dates:
            numeric = []
        rivals = [index for index in numeric if not self.is_part(index, dated[0])]
        chosen = self.only(rivals or dated)
        if rivals and not self.is_plainly_time(chosen) and self.belies(chosen, dated[0]):
            raise self.doubt([dated[0], chosen])
        if rivals or chosen not in self.named:
            self.notes.append(f"{self.table.title(chosen)} is read as the time")
        return chosen

    def is_plainly_time(self, index: int) -> bool:
        """Whether it has a time's heading and place. T may be a temperature."""
        table = self.table
        return self.is_timely(index) and _headings.bare(table.names[index]) != "T" and not any(
            self.matcher.is_quantity(name) for name in table.names[:index]) and not any(
            table.has_numbers(other) and not table.moments(other) and not self.is_counter(other)
            for other in range(index) if self.needs_values or other not in self.free)

    def beside_dates(self, index: int, dated: int) -> list[tuple[str, str]]:
        return [pair for pair in zip(self.table.texts(index), whole_dates(self.table.texts(dated)))
                if is_number(pair[0]) and _dates.is_date(pair[1])]

    def belies(self, index: int, dated: int) -> bool:
        """Whether the dates could order the rows as well, and the numbers do not keep pace."""
        pairs = [(found[0], date) for number, date in self.beside_dates(index, dated)
                 if (found := distinct_numbers([number]))]
        numbers, texts = np.array([number for number, _ in pairs]), [date for _, date in pairs]
        if len(set(texts)) < max(len(set(numbers)), 2):
            return False
        return not any(_keeps_pace(numbers, dates)
                       for dates in _dates.Column(texts).readings().values())

    def is_part(self, index: int, dated: int) -> bool:
        pairs = self.beside_dates(index, dated)
        numbers, kind = _wholes([number for number, _ in pairs]), self.kind(index)
        if not numbers:
            return False
        for dates in _dates.Column([date for _, date in pairs]).readings().values():
            is_weekday = kind == "day" and max(numbers) <= 7 and len(
                {(number - date.weekday()) % 7 for number, date in zip(numbers, dates)}) == 1
            if is_weekday or (max(numbers) <= 24 if kind == "hour" else
                              kind in _IS_PART and all(map(_IS_PART[kind], numbers, dates))):
                if not _rises_with(numbers, dates):
                    return True
                if min(numbers) > 1 and kind not in ("year", "hour"):
                    raise self.doubt([dated, index])
        return False

    def joined_date(self) -> int | None:
        """From a column of years that repeat, and others of months and days, or weeks."""
        parts = {self.kind(index): index for index in reversed(self.named + self.unknown)}
        for kinds, form in ((("year", "month", "day"), "{}-{}-{}"), (("year", "month"), "{}-{}"),
                            (("year", "week"), "{}-W{}"), (("year", "quarter"), "{}-Q{}")):
            if all(kind in parts for kind in kinds):
                indices = [parts[kind] for kind in kinds]
                columns = [[re.sub(r"^[QTW](?=\d)|(?<=\d)[.,]0$", "", text)
                            for text in self.table.labels(index)] for index in indices]
                texts = [form.format(*cells) if any(cells) else "" for cells in zip(*columns)]
                if len(set(columns[0])) < len(texts) and _dates.is_date(texts[0]):
                    self.notes.append(f"{self.table.listed(indices)} are read as one date"
                                      + ", with ISO's weeks" * ("week" in kinds))
                    return self.table.join(indices, texts)
        return None

    def with_clock(self, index: int) -> int:
        """Dates get the times of day from a column beside them."""
        table, dates = self.table, self.table.labels(index)
        if not (table.has_dates(index) or is_compact(dates[0])):
            return index
        for other in self.free:
            if other == index or other in table.spent or any(":" in text for text in dates):
                continue
            clocks = table.texts(other)
            if self.kind(other) == "hour" and max(hours := _wholes(clocks) or [25]) <= 24:
                clocks = [f"{hour}:00" for hour in hours]
            elif not (table.moments(other) and not table.has_dates(other)
                      and (other in self.named or not table.names[other])):
                continue
            self.notes.append(f"{table.listed([index, other])} are read as one time")
            pairs = zip(whole_dates(dates), clocks)
            return table.join([index, other], (" ".join(pair).strip() for pair in pairs))
        return index

    def unnamed(self) -> int:
        """The first numbers that belong to no quantity, unless they may only number the rows."""
        table, others, needs_values = self.table, self.unnamed_numbers(), self.needs_values
        if len(others) <= needs_values or self.is_unlike_times(others[0]):
            others = [index for index in self.unknown if table.moments(index)] + others
        rivals = others[1:-1] if needs_values else others[1:]
        rivals += [index for index in others[1:] if self.kind(index) == "age"
                   and index not in rivals]
        if len(others) <= needs_values:
            raise ParseError(f"there is no column of times among {table.listed(self.free)}; call "
                             f"it {self.matcher.variable}, or say which it is, as in "
                             + self.settings.spell("time", 1))
        if len(dates := [index for index in others if self.kind(index) == "date"]) == 1 and (
                self.is_unlike_times(others[0])):
            others, rivals = dates, []
        if rivals := [index for index in rivals if self.is_rival(others[0], index)]:
            raise self.doubt([others[0], *rivals], max(rivals, key=self.is_timely))
        self.notes.append(f"{table.title(others[0])} is read as the time")
        return others[0]

    def first_count(self, index: int) -> int | None:
        """Where a column starts, if it counts the rows."""
        numbers = _wholes(self.table.texts(index))
        is_count = numbers and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        return numbers[0] if is_count else None

    def is_rival(self, first: int, other: int) -> bool:
        """Whether another column is as likely to be the time as the first, which usually is."""
        table, texts = self.table, self.table.texts(other)
        if table.moments(first):
            return not self.is_timely(first)
        if self.is_timely(first) or len(set(texts)) < 2:
            return False
        if self.is_timely(other):
            return self.is_counter(first) or self.is_unlike_times(first)
        count = self.first_count(first)
        is_label = self.kind(first) == "number" and count is not None and count < 1500
        if any(index not in self.unknown and table.has_numbers(index)
               for index in range(first + 1, other)):  # times seldom stand after the values
            return is_label and is_in_order(texts) and (bool(_wholes(texts))
                                                        or self.is_regular(other))
        return (is_label or count in (0, 1)) and (is_in_order(texts) or (
            (is_label or count == 1) and bool(table.names[other]) and bool(_wholes(texts))))


def time_column(table: Table, matcher: Matcher) -> int:
    """Its index. It may be a new column of the table."""
    chooser, given = _Chooser(table, matcher), matcher.settings.time
    return chooser.with_clock(chooser.choose() if given is None else table.find(given))
