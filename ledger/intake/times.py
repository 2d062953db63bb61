"""Dates and times as people write them. A time with no offset is market time, unless the user says."""

import re
import unicodedata
from collections.abc import Collection
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import NamedTuple, Self

from domain.periods import Calendar
from ledger.intake.clocks import SPAN, Clock, may_be_span, read_clock
from ledger.intake.dates import order_shown_by, split_date
from ledger.intake.problems import UnreadableError, quoted

REPEATS = ("first", "second", "in-order")
_EXAMPLE = "Write it like 2026-06-10T07:00."
_DASHES = str.maketrans("−–\u2010\u2011", "----")
_WESTERLY = re.compile(rf"(?<= ){SPAN}")


class TimeStyle(NamedTuple):
    """How a file writes its times."""

    # One of `dates.ORDERS`.
    order: str | None = None
    # Of times with no offset. None is the market's.
    zone: tzinfo | None = None
    # One of `REPEATS`: what is meant by a time that comes twice.
    repeated: str | None = None
    # Whether the file shows that 07:00-08:00 is a time and its offset.
    has_offsets: bool = False
    # Whether a spreadsheet seems to have read its dates in the wrong order.
    is_half_converted: bool = False

    def shown_by(self, cells: Collection[str]) -> Self:
        """With what a file's own times prove, where the user has not said."""
        westerly = set(_WESTERLY.findall("\n".join(cells)))
        # Each span has an end of its own, while an offset stays the same from row to row.
        ends = {each.partition("-")[2] for each in westerly}
        has_offsets = len(ends) < len(westerly) or (bool(westerly) and not any(map(may_be_span, westerly)))
        return self._replace(order=self.order or order_shown_by(cells), has_offsets=has_offsets)


_PLAIN = TimeStyle()


class RepeatedTimeError(UnreadableError):
    """It has no offset, and the clocks show it twice."""


def zone_named(name: str) -> tzinfo | None:
    """From a name like Europe/London, or an offset."""
    try:
        if (clock := read_clock(f"00:00 {name.lower()}")) and clock.offset is not None:
            return timezone(clock.offset)
        return Calendar(name, 60).zone if re.fullmatch(r"[A-Za-z]+(/[\w+-]+){1,2}|[CEW]ET", name) else None
    except (ValueError, OSError):
        return None


def read_time(cell: str, calendar: Calendar, style: TimeStyle = _PLAIN) -> datetime:
    """In UTC. A date alone is its midnight."""
    try:
        return _moment(_tidied(cell), style.zone or calendar.zone, style)
    except UnreadableError as error:
        raise type(error)(f"{quoted(cell)} {error}") from None
    except ValueError:
        raise UnreadableError(f"{quoted(cell)} is no date or time that exists. {_EXAMPLE}") from None


def is_date_alone(cell: str, style: TimeStyle) -> bool:
    """Of a cell that has been read without fault."""
    found = split_date(_tidied(cell), style.order)
    return found is not None and not found[1]


def _tidied(cell: str) -> str:
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_DASHES)
    return " ".join(text.lower().split())


def _moment(text: str, zone: tzinfo, style: TimeStyle) -> datetime:
    if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text):
        raise UnreadableError(
            "may be a spreadsheet's serial number. Format its column as dates, and save again."
        )
    day, rest = (len(text) < 100 and split_date(text, style.order)) or (None, "")
    clock = read_clock(rest) if rest else Clock(timedelta(0))
    is_span = may_be_span(rest) and not text.endswith(f"t{rest}") and not style.has_offsets
    if day and clock:
        wall = datetime.combine(day, time(), zone) + clock.elapsed
        if clock.offset is None:
            return _on_the_wall(wall, clock.abbreviation, style.repeated).astimezone(UTC)
        if not is_span or clock.offset == wall.utcoffset():
            return wall.replace(tzinfo=timezone(clock.offset)).astimezone(UTC)
    if is_span:
        raise UnreadableError(
            "may be a span of time. Give its start alone, or put a T before a time with an offset."
        )
    raise UnreadableError(f"is not a time that can be read. {_EXAMPLE}")


def _on_the_wall(first: datetime, abbreviation: str | None, repeated: str | None) -> datetime:
    second = first.replace(fold=1)
    is_unsure = first.utcoffset() != second.utcoffset()
    if is_unsure and first.astimezone(UTC).astimezone(first.tzinfo).time() != first.time():
        raise UnreadableError("is skipped when the clocks go forward. Correct the time.")
    if abbreviation:
        if named := next((each for each in (first, second) if each.tzname() == abbreviation.upper()), None):
            return named
        raise UnreadableError(
            f"is not in {first.tzname()}, as the clocks then are. Give its offset, like +02:00."
        )
    if is_unsure and repeated not in REPEATS[:2]:
        remedy = (
            "For --repeated-hour in-order, its key needs one row for each of the two, in the order of time."
            if repeated
            else "Or say which it is with --repeated-hour first, second or in-order."
        )
        raise RepeatedTimeError(f"is repeated when the clocks go back. Add its offset. {remedy}")
    return second if repeated == "second" else first


def read_local_time(cell: str, calendar: Calendar, style: TimeStyle = _PLAIN) -> datetime:
    """With the market's offset, fixed, since times in one zone compare by the wall clock alone."""
    local = read_time(cell, calendar, style).astimezone(calendar.zone)
    return local.astimezone(timezone(local.utcoffset() or timedelta(0)))


def read_period(cell: str, calendar: Calendar, style: TimeStyle = _PLAIN) -> tuple[date, int]:
    day, elapsed = calendar.locate(read_time(cell, calendar, style))
    period, rest = divmod(elapsed, timedelta(minutes=calendar.period_minutes))
    if rest:
        start = calendar.text(calendar.period_start(day, period))
        raise UnreadableError(
            f"{quoted(cell)} is not the start of a {calendar.period_minutes}-minute period. "
            f"Give one row for each period, named by its start, like {start}."
        )
    return day, period


def read_moment(cell: str, calendar: Calendar, style: TimeStyle = _PLAIN) -> tuple[date, int]:
    """A day, and the seconds since its start."""
    day, elapsed = calendar.locate(read_time(cell, calendar, style))
    if elapsed.microseconds:
        raise UnreadableError(f"{quoted(cell)} has a fraction of a second. Round it.")
    return day, int(elapsed.total_seconds())


def read_day(cell: str, calendar: Calendar, style: TimeStyle = _PLAIN) -> date:
    local = read_time(cell, calendar, style._replace(zone=None)).astimezone(calendar.zone)
    if local.hour or local.minute or local.second:
        raise UnreadableError(
            f"{quoted(cell)} is in mid-day, but a version holds for whole days. Give a date."
        )
    return local.date()
