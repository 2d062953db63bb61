"""One import: its files, read and checked against the ledger, as events that are ready to record."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime
from functools import partial
from itertools import groupby
from typing import NamedTuple

from domain.errors import RefusedError
from domain.events.event import Event, Recorded, Source
from domain.events.facts import Fact
from domain.market import Market
from domain.tables.series import SeriesRows
from domain.tables.table import Gate, InputRow, Reaction, Table
from domain.wording import counted
from ledger.intake.changes import Change, changes_of, tally
from ledger.intake.columnar import Columns, new_series, rows_in, with_defaults
from ledger.intake.deriving import derived_changes
from ledger.intake.drafting import draft_of, drafts_of, registry_of
from ledger.intake.exports.reading import Exports
from ledger.intake.foreign import GivenDay, sheets_in
from ledger.intake.gates import hold_against
from ledger.intake.gathering import ABSENT
from ledger.intake.grids import Grid
from ledger.intake.headers import Vocabulary
from ledger.intake.hints import Hints
from ledger.intake.namesakes import doubt_namesakes
from ledger.intake.paths import InputFile
from ledger.intake.problems import Problems
from ledger.intake.reacting import reactions_to
from ledger.intake.recognition import known_columns, recognise, tables_among
from ledger.intake.rows import RowReader
from ledger.intake.senders import Sender
from ledger.intake.sheets import Sheet
from ledger.intake.signatures import Signatures
from ledger.intake.turns import Keeping, Versions, in_turn
from ledger.log.writer import draft
from projections.reading import EventIndex, MemoryIndex, Reading


class FileTally(NamedTuple):
    file: str
    table: str
    rows: int
    new: int
    corrected: int
    withdrawn: int


@dataclass
class Batch:
    """It is the `Checking` that a table's checks are given."""

    market: Market
    problems: Problems
    hints: Hints
    beneath: EventIndex
    # None for a what-if, which records nothing and so asks for no signature.
    signatures: Signatures | None
    sender: Sender | None = None
    # The day of a what-if, which a file that holds no date takes with no hint.
    implied_day: date | None = None
    drafts: list[Recorded[Event]] = field(default_factory=list)
    # Recorded after the drafts, and apart from them, since they may be other parties' events.
    reactions: list[Recorded[Event]] = field(default_factory=list)
    # The positions of events that already held some of its rows.
    confirmed: set[int] = field(default_factory=set)
    tallies: list[FileTally] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._contents: dict[Source, bytes] = {}
        self.after = MemoryIndex(beneath=Keeping(self.beneath, self.market.tables))
        self._reader = RowReader(self.market, self.problems, self.hints)
        self._exports = Exports(self.market, self.hints, self.problems, self.is_unreadable)

    @property
    def warnings(self) -> list[str]:
        return self.problems.warnings

    @property
    def told(self) -> list[str]:
        return self._exports.totals

    @property
    def lookup(self) -> Reading:
        return Reading(self.after)

    @property
    def is_trial(self) -> bool:
        return self.signatures is None

    def refuse(self, row: InputRow, column: str, problem: str) -> None:
        self.problems.add(row.origin.name, row.line, column, problem)

    def warn(self, warning: str) -> None:
        self.problems.warn(warning)

    def is_unreadable(self, fact: type[Fact], identifier: str) -> bool:
        return self._reader.is_unreadable(fact, identifier)

    def take(
        self, files: Sequence[InputFile], actor: str, at: datetime, progress: Callable[[str, int, int], None]
    ) -> None:
        """Raises RefusedError with every problem, if there is any."""
        sheets = self._sheets(files)
        tables, before = [table for table in self.market.tables if table.name in sheets], self.lookup
        changed: dict[type[Fact], Sequence[InputRow]] = {}
        for done, table in enumerate(tables):
            progress(f"Reading {table.name}", done, 2 * len(tables))
            changed[table.fact] = self._draft(table, sheets[table.name], actor, at)
        self._feed(changed, before, actor, at)
        self._derive(changed, actor, at)
        # Only now, since a row may rest on one in another table.
        for table in self.market.tables:
            if table.reaction:
                self._react(table, table.reaction)
            elif table in tables:
                progress(f"Checking {table.name}", len(tables) + tables.index(table), 2 * len(tables))
            if (rows := changed.get(table.fact)) and table.check:
                table.check(self, rows)
        self.problems.refuse_if_any()
        if self.hints.meter and not self._exports.took_meter:
            raise RefusedError(
                "--meter is only for an export that names no meter, and none of these is one. Leave it out."
            )
        for sheet, accepted in self.signatures.acceptances() if self.signatures else ():
            self.drafts.append(replace(draft(accepted, actor, at), source=sheet.source))

    def sources(self) -> list[tuple[Source, bytes]]:
        """The files that gave events."""
        used = {source for source, _ in groupby(each.source for each in self.drafts)}
        return [(source, content) for source, content in self._contents.items() if source in used]

    def days_other_than(self, day: date, event_at: Callable[[int], Recorded[Event]]) -> list[date]:
        """Those of the files' rows, if each row holds for one day and none for this."""
        held = map(event_at, self.confirmed)
        facts = [each.event for each in (*self.drafts, *held) if isinstance(each.event, Fact)]
        days = {None if fact.STANDING else fact.filing().day for fact in facts}
        return [] if days & {day, None} else sorted(filter(None, days))

    def _sheets(self, files: Sequence[InputFile]) -> dict[str, list[Sheet]]:
        sheets: dict[str, list[Sheet]] = {}
        given = GivenDay(date.fromisoformat(self.hints.day) if self.hints.day else self.implied_day)
        for file, sheet in self._found_in(sorted(files, key=lambda file: file.shown_as), given):
            if sheet and (table := recognise(sheet, self.market, self.hints.kind, self.problems)):
                if self.sender:
                    self.sender.require_table(table, sheet)
                sheets.setdefault(table.name, []).append(sheet)
                self._contents[sheet.source] = file.content
                self._reader.unreadable.update((table.fact, name) for name in sheet.refused_cells)
            else:
                named = (table for table in self.market.tables if table.name in file.name.casefold())
                self._reader.unreadable.update((table.fact, None) for table in named)
        if self.hints.day and not given.taken_by and not self.problems.has():
            raise RefusedError(
                "--day is only for a file that holds no date, and none of these is one. Leave it out."
            )
        return sheets

    def _found_in(self, files: list[InputFile], given: GivenDay) -> Iterator[tuple[InputFile, Sheet | None]]:
        market, problems, vocabulary = self.market, self.problems, Vocabulary(known_columns(self.market))
        found = [
            list(sheets_in(each, market, self.hints.encoding, problems, self.warn, given)) for each in files
        ]
        grids = [each for own in found for each in own if isinstance(each, Grid)]
        exports = self._exports.among(grids, vocabulary, self.lookup, self.sender)
        for file, own in zip(files, found, strict=True):
            sheets = [
                exports.get(each.blank) or each.sheet(vocabulary, problems)
                if isinstance(each, Grid)
                else each
                for each in own
            ]
            yield from ((file, sheet) for sheet in tables_among(sheets, market, problems))

    def _draft(self, table: Table, sheets: list[Sheet], actor: str, at: datetime) -> Sequence[InputRow]:
        before, sender = self.lookup, self.sender
        read = [self._read(table, sheet, before) for sheet in sheets]
        sheets = [each for each in sheets if each.lines or not each.adapt]
        columns = [each for each in read if isinstance(each, Columns)]
        if len(columns) == len(read) and (drafts := new_series(table, columns, before, actor, at)):
            for each in drafts:
                self._add_unsigned(each)
            sizes = ((sheet.name, len(sheet.lines)) for sheet in sheets)
            self.tallies += (FileTally(name, table.name, size, size, 0, 0) for name, size in sizes)
            whole = (with_defaults(table, each) for each in columns)
            return SeriesRows([each.event for each in drafts], partial(rows_in, whole))
        rows = rows_in(read)
        del read, columns
        if table.takes_turns:
            changes, unheld = self._draft_in_turn(table, rows, before, actor, at)
        else:
            unheld = rows
            changes = self._draft_together(
                table, sender.timed(rows, at) if sender else rows, before, actor, at
            )
        new = [row for row, replaced in changes if not replaced]
        doubt_namesakes(table, new, self.lookup, bool(sender and sender.party), self.warn)
        counts = tally(changes)
        for sheet in sheets:
            changed = (counts[sheet, how] for how in ("new", "corrected", "withdrawn"))
            self.tallies.append(FileTally(sheet.name, table.name, len(sheet.lines), *changed))
            self._warn_of_idle_withdrawals(sheet, unheld, counts[sheet, "withdrawn"])
        return [change.row for change in changes]

    def _read(self, table: Table, sheet: Sheet, before: Reading) -> Columns | list[InputRow]:
        if sheet.adapt:
            sheet.adapt(before)
        sender = self.sender
        # A party is not told which other units exist.
        rows = self._reader.rows(sheet, table, None if sender and sender.party else before)
        if sender:
            sender.require_own(self.market.registry, before, table, rows := list(rows))
            if sheet.file.signature and (timed := next((row for row in rows if row.submitted_at), None)):
                problem = "The server's clock decides. Sign the file without this column."
                self.refuse(timed, "submitted_at", problem)
        if self.signatures and sheet.file.signature is not None:
            self.signatures.read(sheet, table, rows := list(rows))
        # The cells as text are most of an import's memory.
        sheet.rows = []
        return rows

    def _draft_together(
        self, table: Table, rows: list[InputRow], before: Reading, actor: str, at: datetime
    ) -> list[Change]:
        changes = changes_of(table, rows, before, self.problems, self.confirmed)
        for row, _ in changes if table.gate else ():
            self._hold(table.gate(before, row) if table.gate and row.submitted_at else None, table, row)
        # A party's later submission must not come before its earlier one.
        for drafted in sorted(
            drafts_of(table, changes, before, actor, at), key=lambda made: self._rank(made[1])
        ):
            self._add(table, *drafted)
        return changes

    def _draft_in_turn(
        self, table: Table, rows: list[InputRow], before: Reading, actor: str, at: datetime
    ) -> tuple[list[Change], list[InputRow]]:
        """With the rows that no event held already."""
        # A later request may be first to the lock, so a row's time is that of its turn.
        rows = self.sender.timed(rows, max(at, datetime.now(UTC))) if self.sender else rows
        rows = in_turn(table, rows, self.problems, self._rank)
        versions = Versions(table, rows, before, self.market.calendar, self.problems)
        registry, changes = registry_of(table, before), []
        for row, replaced in filter(None, map(versions.change_by, rows)):
            # A withdrawal has the gate of what it withdraws.
            gated = row._replace(values=replaced[0]) if replaced and row.values is None else row
            gate = table.gate(before, gated) if table.gate and row.submitted_at else None
            # Waiting for the lock makes no row late.
            was_waiting = self.sender and gate and row.submitted_at and row.submitted_at > gate.closes
            changes.append(change := Change(row._replace(submitted_at=at) if was_waiting else row, replaced))
            self._hold(gate, table, change.row)
            versions.add(self._add(table, *draft_of(table, [change], registry, actor, at)))
        self.confirmed.update(versions.held.values())
        return changes, [row for row in rows if row not in versions.held]

    def _rank(self, sheet: Sheet) -> int:
        return self.signatures.sequence_of(sheet) if self.signatures else 0

    def _hold(self, gate: Gate | None, table: Table, row: InputRow) -> None:
        hold_against(gate, table, row, self.market.calendar, self.problems, self.sender is not None)

    def _add(
        self, table: Table, each: Recorded[Event], sheet: Sheet, rows: list[InputRow]
    ) -> Recorded[Event]:
        self.drafts.append(self.signatures.attached(each, table, sheet, rows) if self.signatures else each)
        self.after.add(placed := each.placed(self.after.size + 1))
        return placed

    def _add_unsigned(self, each: Recorded[Event]) -> None:
        self.drafts.append(each)
        self.after.add(each.placed(self.after.size + 1))

    def _feed(
        self, changed: dict[type[Fact], Sequence[InputRow]], before: Reading, actor: str, at: datetime
    ) -> None:
        tables = {table.fact: table for table in self.market.tables}
        for feeds in (each.feeds for each in self.market.tables if each.feeds and not self.problems.has()):
            for fact, rows in feeds(self, before, changed).items():
                table, rest = tables[fact], (ABSENT,) * len(tables[fact].values)
                whole = [
                    row._replace(values=row.values and row.values + rest[len(row.values) :]) for row in rows
                ]
                changes = self._draft_together(table, whole, self.lookup, actor, at)
                changed[fact] = [*changed.get(fact, ()), *(change.row for change in changes)]
                counts = tally(changes)
                for origin, count in Counter(row.origin for row in rows).items():
                    own = (counts[origin, how] for how in ("new", "corrected", "withdrawn"))
                    self.tallies.append(FileTally(origin.name, table.name, count, *own))

    def _derive(self, changed: dict[type[Fact], Sequence[InputRow]], actor: str, at: datetime) -> None:
        for table in (each for each in self.market.tables if each.derived):
            changes = list(derived_changes(table, changed, self.lookup))
            for each, _, _ in list(drafts_of(table, changes, self.lookup, actor, at)):
                self._add_unsigned(each)

    def _react(self, table: Table, reaction: Reaction) -> None:
        """Only to rows that have passed their checks."""
        if self.problems.has():
            self._reader.unreadable.add((table.fact, None))
            return
        for each in list(reactions_to(reaction, self.drafts, self.lookup, self.beneath.size)):
            self.reactions.append(each)
            self.after.add(each.placed(self.after.size + 1))

    def _warn_of_idle_withdrawals(self, sheet: Sheet, rows: list[InputRow], withdrawn: int) -> None:
        if "withdrawn" in sheet.columns:
            asked = {
                (row.key, row.day, row.period) for row in rows if row.origin is sheet and row.values is None
            }
            if (idle := len(asked) - withdrawn) > 0:
                self.warn(f"{sheet.name}: nothing is recorded to withdraw for {counted(idle, 'row')}.")
