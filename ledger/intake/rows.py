"""From a sheet to its table's rows. Each distinct cell of a column is read once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat
from operator import itemgetter
from typing import Any

from domain.events.facts import Fact, Key, Record, versions_of
from domain.finance.currencies import Currency
from domain.lookup import Lookup
from domain.market import Market
from domain.tables.columns import (
    SUBMITTED_AT,
    WITHDRAWN,
    Blank,
    Column,
    Identifier,
    Number,
    When,
)
from domain.tables.table import InputRow, Table
from domain.wording import suggestion
from ledger.intake import tidying
from ledger.intake.cells import notation_of, read_cell
from ledger.intake.columnar import Columns
from ledger.intake.end_stamps import doubted_ends
from ledger.intake.gathering import ABSENT, gathered
from ledger.intake.hints import Hints
from ledger.intake.labels import currency_of
from ledger.intake.numbers import Notation
from ledger.intake.plain import plain_numbers
from ledger.intake.problems import Problems, UnreadableError, quoted
from ledger.intake.sheets import Sheet
from ledger.intake.spellings import Registered, respelt

# Finding a name's nearest is slow.
_SUGGESTED = 50


@dataclass
class RowReader:
    market: Market
    problems: Problems
    hints: Hints
    # What a refused row would have recorded, or None where a whole file was refused.
    unreadable: set[tuple[type[Fact], str | None]] = field(default_factory=set)

    def is_unreadable(self, fact: type[Fact], identifier: str) -> bool:
        return bool(self.unreadable) and not self.unreadable.isdisjoint({(fact, identifier), (fact, None)})

    def rows(self, sheet: Sheet, table: Table, lookup: Lookup | None) -> Columns | list[InputRow]:
        """Reports and leaves out each row that has a bad cell. With no ledger, any reference passes."""
        if not sheet.table:
            self._tidy(sheet, table, lookup)
        if table.gathering is None:
            return self._rows(sheet, table, lookup, set())
        spoilt: set[Key] = set()
        rows = list(self._rows(sheet, table, lookup, spoilt))
        # What is left of a record would only be found wrong in other ways.
        whole = (row for row in rows if row.key not in spoilt)
        return list(gathered(table, whole, self.problems, self.problems.warn))

    def _tidy(self, sheet: Sheet, table: Table, lookup: Lookup | None) -> None:
        currencies = self.market.finance.currencies
        columns = [(each, currency_of(each, table, currencies)) for each in table.values if each.is_number]
        tidying.doubt_titles(sheet, bool(self.hints.time_zone), self.problems.warn)
        tidying.drop_units(sheet, columns, self.problems)
        tidying.drop_totals(sheet, self.problems.warn)
        money = [
            each.name
            for each, currency in columns
            if not currency and isinstance(each.kind, Number) and each.kind.factor == 100
        ]
        if money and "currency" in sheet.columns:
            tidying.drop_signs(sheet, money, "currency", {each.code: each for each in currencies})
        elif money and lookup and "unit" in sheet.columns and "currency" not in table.columns:
            tidying.drop_signs(sheet, money, "unit", self._home_units(lookup))
        if self.hints.repeated_hour == "in-order" and table.when and table.when.name in sheet.columns:
            style = self.hints.time_style.shown_by({cell for row in sheet.rows for cell in row})
            tidying.number_repeats(
                sheet, [each.name for each in table.key], table.when.name, self.market.calendar, style
            )

    def _rows(
        self, sheet: Sheet, table: Table, lookup: Lookup | None, spoilt: set[Key]
    ) -> Columns | list[InputRow]:
        named = enumerate(sheet.columns if sheet.rows else ())
        cells = {name: list(map(itemgetter(index), sheet.rows)) for index, name in named}
        notation = (
            Notation()
            if sheet.table
            else notation_of((*table.columns.values(), SUBMITTED_AT), cells, sheet.delimiter, self.hints)
        )
        faults: dict[int, list[tuple[Column, UnreadableError]]] = {}

        def read(column: Column, absent: Any) -> Sequence[Any]:
            if column.name not in cells:
                return [absent] * len(sheet.rows)
            own = notation._replace(currency=currency_of(column, table, self.market.finance.currencies))
            return self._column(sheet, cells[column.name], column, own, lookup, faults)

        count = len(sheet.rows)
        keys = [read(each, each.blank) for each in table.key]
        whens: Sequence[Any] = read(table.when, None) if table.when else [None] * count
        columns = [
            whens if each is table.when else read(_as_read(table, each), ABSENT) for each in table.values
        ]
        withdrawals, times = read(WITHDRAWN, False), read(SUBMITTED_AT, None)
        kind = table.when.kind if table.when else When.DAY
        if table.when and kind is When.PERIOD and not (table.fact.STANDING or sheet.table or faults):
            tidying.doubt_dates_alone(
                sheet, cells.get(table.when.name, ()), notation.times, self.problems.warn
            )
        if kind in (When.PERIOD, When.START) and not (
            faults or any(withdrawals) or Blank.MISSING in columns[0]
        ):
            return Columns(sheet, keys, whens, columns, times)
        rows, marks = [], zip(withdrawals, times, sheet.lines, strict=True)
        each_key = zip(*keys, strict=True) if keys else repeat((), count)
        for index, (key, when, given, (withdrawn, at, line)) in enumerate(
            zip(each_key, whens, zip(*columns, strict=True), marks, strict=True)
        ):
            if index in faults and self._refused(sheet, table, line, faults[index], withdrawn is True):
                self.unreadable.update((table.fact, name) for name in key[:1] if isinstance(name, str))
                spoilt.add(key)
                continue
            day, period = (when, 0) if kind is When.DAY else when
            if kind is When.MOMENT:
                key, period = (*key, period), 0
            values = None if withdrawn or given[0] is Blank.MISSING else given
            rows.append(InputRow(key, day, period, values, at, sheet, line))
        return rows

    def _home_units(self, lookup: Lookup) -> dict[str, Currency]:
        """Another unit's prices are in its own currency in some auctions, and in the market's in others."""
        finance = self.market.finance
        return {
            key[0]: finance.home
            for key, versions in versions_of(lookup.every(self.market.registry)).items()
            if finance.exchange and {*map(finance.exchange.currency_of, versions)} == {finance.home.code}
        }

    def _column(
        self,
        sheet: Sheet,
        cells: Sequence[str],
        column: Column,
        notation: Notation,
        lookup: Lookup | None,
        faults: dict[int, list[tuple[Column, UnreadableError]]],
    ) -> list[Any]:
        if isinstance(column.kind, Number) and (numbers := plain_numbers(cells, column.kind, notation)):
            return numbers
        registry = column.kind.refers_to if lookup and isinstance(column.kind, Identifier) else None
        registered = Registered(
            key[0] for key in (versions_of(lookup.every(registry)) if lookup and registry else ())
        )
        read: dict[str, Any] = {}
        failed: dict[str, UnreadableError] = {}
        for cell in dict.fromkeys(cells):
            try:
                read[cell] = read_cell(cell, column, notation, self.market.calendar)
                if registry and (name := read[cell]):
                    read[cell] = registered.spelt(name) or name
                    if read[cell] not in registered.names:
                        raise self._unregistered(
                            name, registry, registered.names if len(failed) < _SUGGESTED else ()
                        )
            except UnreadableError as error:
                failed[cell] = error.with_traceback(None)
        if isinstance(column.kind, Identifier) and not column.kind.refers_to:
            failed |= _respelt(read)
        elif column.kind in (When.PERIOD, When.START) and not (sheet.table or failed):
            failed = doubted_ends(
                {cell: when for cell, when in read.items() if isinstance(when, tuple)},
                column.kind,
                self.market.calendar,
                lambda doubt: self.problems.warn(f"{sheet.name}: {doubt}"),
            )
        for index, cell in enumerate(cells) if failed else ():
            if cell in failed:
                faults.setdefault(index, []).append((column, failed[cell]))
        return list(map(read.get, cells))

    def _unregistered(self, name: str, registry: type[Record], registered: Iterable[str]) -> UnreadableError:
        if self.is_unreadable(registry, name):
            return _UnregisteredError("")
        remedy = suggestion(name, registered) or f" Correct it, or register it in {registry.KIND}.csv."
        return _UnregisteredError(f"{quoted(name)} is not registered.{remedy}")

    def _refused(
        self,
        sheet: Sheet,
        table: Table,
        line: int,
        faults: list[tuple[Column, UnreadableError]],
        withdrawn: bool,
    ) -> bool:
        if withdrawn:
            # A withdrawal needs only its key, and may outlive the registration that it names.
            faults = [
                (column, error)
                for column, error in faults
                if column not in table.cells and not isinstance(error, _UnregisteredError)
            ]
        for column, error in faults:
            if str(error):
                self.problems.add(sheet.name, line, column.name, str(error))
        return bool(faults)


def _respelt(read: dict[str, Any]) -> dict[str, UnreadableError]:
    """Nothing is registered to say which is right, and as two names they would split an order or an area."""
    earlier = dict(respelt(name for name in read.values() if isinstance(name, str)))
    return {
        cell: UnreadableError(
            f"{quoted(name)} is written {quoted(earlier[name])} above. Write it one way, or name the "
            "two apart."
        )
        for cell, name in read.items()
        if name in earlier
    }


def _as_read(table: Table, column: Column) -> Column:
    """In a gathered record, a blank cell leaves it to the other rows to say what holds for the whole."""
    if table.gathering and column.name not in table.gathering.listed and not isinstance(column.blank, Blank):
        return replace(column, blank=ABSENT)
    return column


class _UnregisteredError(UnreadableError):
    """With no message where the registration itself was refused, and has been reported."""
