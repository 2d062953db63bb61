"""A new record whose name is a recorded one's in another case. If a correction was meant, both now count."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date

from domain.events.facts import Key, Record, latest_records, versions_of
from domain.tables.columns import Identifier
from domain.tables.table import InputRow, Table
from ledger.intake.problems import Problem, quoted
from ledger.intake.spellings import folded
from projections.reading import Reading

_SHOWN = 10


def doubt_namesakes(
    table: Table, new: Sequence[InputRow], after: Reading, is_a_partys: bool, warn: Callable[[str], None]
) -> None:
    """A party is told only of its own unit's records, and that unit is a key's first part."""
    free = {
        place
        for place, column in enumerate(table.key)
        if isinstance(column.kind, Identifier) and not column.kind.refers_to and (place or not is_a_partys)
    }
    if not (new and free and issubclass(table.fact, Record)):
        return

    def alike(key: Key, day: date | None) -> Key:
        parts = (folded(part) if place in free else part for place, part in enumerate(key))
        return (None if table.fact.STANDING else day, *parts)

    spellings: dict[Key, set[Key]] = {}
    for key, day in _standing_near(table.fact, new, after):
        spellings.setdefault(alike(key, day), set()).add(key)
    doubted = [
        (row, others) for row in new if (others := spellings.get(alike(row.key, row.day), set()) - {row.key})
    ]
    for row, others in doubted[:_SHOWN]:
        other = min(others)
        place = min(place for place in free if other[place] != row.key[place])
        doubt = (
            f"{quoted(row.key[place])} is new, and stands beside {quoted(other[place])}. "
            "If they are one, withdraw this and write it the same way."
        )
        warn(str(Problem(row.origin.name, row.line, table.key[place].name, doubt)))
    if len(doubted) > _SHOWN:
        warn(f"Likewise for {len(doubted) - _SHOWN} more of {table.name}.")


def _standing_near(
    fact: type[Record], rows: Iterable[InputRow], lookup: Reading
) -> Iterator[tuple[Key, date | None]]:
    """The keys that are filed where these rows are, or would be in another case."""
    filings = {fact.filing_of(row.key, row.day) for row in rows}
    if not fact.STANDING:
        for _, subject, day in filings:
            yield from ((each.key(), day) for each in latest_records(lookup.on(fact, day, subject)))
        return
    subjects = {folded(each.subject) for each in filings}
    for subject in lookup.index.subjects(fact.KIND):
        if folded(subject) in subjects:
            yield from ((key, None) for key in versions_of(lookup.every(fact, subject)))
