"""What a sheet holds besides its table's cells, and what one cell means only in the light of others."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from operator import itemgetter

from domain.finance.currencies import Currency
from domain.periods import Calendar
from domain.tables.columns import Column, ExactDecimal, Number
from ledger.intake.labels import label_of, labels_for, signs_of
from ledger.intake.numbers import Notation, Stored, unlabelled
from ledger.intake.problems import Problems, UnreadableError, quoted
from ledger.intake.sheets import Sheet
from ledger.intake.times import RepeatedTimeError, TimeStyle, is_date_alone, read_time

_TOTAL = re.compile(r"\s*(grand |sub[- ]?)?totals?:?\s*", re.IGNORECASE)
_SCALE = re.compile(r"\b(?:[kg]wh?|wh)\b", re.IGNORECASE)
_ZONE = re.compile(r"\b(?:UTC|GMT|CES?T)\b")
_ENDS = re.compile(r"\b(?:hour|period|interval)[ -]end(?:ing)?\b", re.IGNORECASE)


def doubt_titles(sheet: Sheet, is_zone_given: bool, warn: Callable[[str], None]) -> None:
    """A title is not read, though it may say what every row means."""
    doubts = {_ENDS: "A period is named by its start."}
    if not any("kw" in name for name in sheet.columns):
        doubts[_SCALE] = "Values are taken to be in their columns' own units."
    if not is_zone_given:
        doubts[_ZONE] = "A time with no offset is market time, unless --time-zone says otherwise."
    for line, cells in sheet.titles:
        for words, reading in doubts.items():
            if found := words.search(" ".join(cells)):
                warn(f"{sheet.name}, line {line}: this title says {found[0]}, but is not read. {reading}")


def doubt_dates_alone(
    sheet: Sheet, cells: Sequence[str], style: TimeStyle, warn: Callable[[str], None]
) -> None:
    """Periods with no time of day. Each row may be a day's total, and is read as one period's value."""
    if not cells or not all(is_date_alone(cell, style) for cell in cells):
        return
    # A workbook holds midnight as it does a date, so one of them shows nothing.
    if len(set(cells)) > 1 or not isinstance(cells[0], Stored):
        warn(
            f"{sheet.name}: no period has a time of day, so each row is read as the one period that begins "
            "at midnight. If they are for whole days, withdraw them and give a row for each period."
        )


def drop_totals(sheet: Sheet, warn: Callable[[str], None]) -> None:
    """A row that begins with Total, and has nothing else but its columns' sums or the count of rows."""
    first = next(index for index, name in enumerate(sheet.columns) if name)
    labels = set(filter(_TOTAL.fullmatch, set(map(itemgetter(first), sheet.rows))))
    found = [index for index, row in enumerate(sheet.rows) if row[first] in labels] if labels else []
    # So many rows are those of something that is called Total.
    if not found or len(found) > min(3, len(sheet.rows) - len(found)):
        return
    others = [row for row in sheet.rows if row[first] not in labels]
    for index in reversed(found):
        filled = [(x, cell) for x, cell in enumerate(sheet.rows[index]) if x != first and cell.strip()]
        if all(_sums_up(cell, [row[x] for row in others], sheet.delimiter) for x, cell in filled):
            warn(f"{sheet.name}, line {sheet.lines[index]}: passed over, as a row of totals.")
            del sheet.rows[index], sheet.lines[index]


def _sums_up(total: str, cells: list[str], delimiter: str) -> bool:
    notation = Notation.of([total, *cells], delimiter)._replace(grouping=True)
    try:
        given, *parts = (notation.read(unlabelled(cell)[0]) for cell in (total, *cells) if cell.strip())
    except UnreadableError:
        return total.strip() == str(len(cells))
    # It may be shown rounded.
    return given == len(cells) or abs(given - sum(parts)) <= Decimal("0.5")


def drop_units(sheet: Sheet, columns: Sequence[tuple[Column, Currency | None]], problems: Problems) -> None:
    """A row under the header that has only units. They must be the columns' own."""
    own = {
        column.name: labels_for(column.name, column.kind, currency)
        for column, currency in columns
        if isinstance(column.kind, Number | ExactDecimal)
    }
    first = zip(sheet.columns, sheet.rows[0], strict=True) if sheet.rows else ()
    filled = [(name, cell) for name, cell in first if cell.strip()]
    if not filled or not all(name in own and not re.search(r"\d", cell) for name, cell in filled):
        return
    for name, cell in filled:
        if label_of(cell).strip("()[]") not in {*own[name], "-"}:
            problem = f"In this row of units, {quoted(cell)} is not the column's own."
            problems.add(
                sheet.name, sheet.lines[0], name, f"{problem} Convert the values, and remove the row."
            )
    del sheet.rows[0], sheet.lines[0]


def drop_signs(sheet: Sheet, names: Sequence[str], by: str, currencies: Mapping[str, Currency]) -> None:
    """From these columns, each sign that is of the currency which its row's cell in `by` stands for."""
    signs, key = (
        {name.casefold(): signs_of(each) for name, each in currencies.items()},
        sheet.columns.index(by),
    )
    for x in (sheet.columns.index(name) for name in names if name in sheet.columns):
        found = {cell: unlabelled(cell) for cell in set(map(itemgetter(x), sheet.rows))}
        for row in sheet.rows if any(label for _, label in found.values()) else ():
            number, label = found[row[x]]
            if label.removesuffix("permwh") in signs.get(row[key].strip().casefold(), ()):
                row[x] = number


def number_repeats(sheet: Sheet, key: Sequence[str], name: str, calendar: Calendar, style: TimeStyle) -> None:
    """Gives a repeated time its offset, where a key's rows of that date go through both hours in order."""
    when, keys = (
        sheet.columns.index(name),
        [sheet.columns.index(each) for each in key if each in sheet.columns],
    )
    readings = {cell: _readings(cell, calendar, style) for cell in set(map(itemgetter(when), sheet.rows))}
    zone = style.zone or calendar.zone
    dates = {each[0].astimezone(zone).date() for each in readings.values() if len(each) > 1}
    series: dict[tuple[object, ...], list[list[str]]] = {}
    for row in sheet.rows if dates else ():
        if (moments := readings[row[when]]) and (day := moments[0].astimezone(zone).date()) in dates:
            series.setdefault((day, *(row[x].strip() for x in keys)), []).append(row)
    for rows in series.values():
        for ordered in (rows, rows[::-1]):
            if rising := _rising([readings[row[when]] for row in ordered]):
                for row, moment in zip(ordered, rising, strict=True):
                    row[when] = moment.isoformat()
                break


def _readings(cell: str, calendar: Calendar, style: TimeStyle) -> list[datetime]:
    try:
        return [read_time(cell, calendar, style)]
    except RepeatedTimeError:
        return [read_time(cell, calendar, style._replace(repeated=which)) for which in ("first", "second")]
    except UnreadableError:
        return []


def _rising(readings: list[list[datetime]]) -> list[datetime] | None:
    left = {each[0]: iter(each) for each in readings if len(each) > 1}
    taken = [next(left[each[0]], None) if len(each) > 1 else each[0] for each in readings]
    moments = [each for each in taken if each]
    is_whole = len(moments) == len(taken) and not any(next(rest, None) for rest in left.values())
    return moments if is_whole and all(one < other for one, other in pairwise(moments)) else None
