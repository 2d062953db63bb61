"""`python -m tests.release.gather NAME FOLDER` keeps a ledger for each event type that no kept one has.

FOLDER is what `pytest --basetemp FOLDER` left, in a checkout with no ../shared: outside data is never kept.
"""

import json
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from domain.events.runs import ClearingRecorded, RunRecorded
from domain.markets import MARKETS, event_types
from tests.driving import SHARED, Ledger
from tests.release.kept import WRITTEN, answers, unpacked
from tests.release.write import given_by, packed

LARGEST_BYTES = 3_000_000


def stored_in(content):
    """The type of each event in order, or none if it is no whole database."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "copy.db")).write_bytes(content)
        with closing(sqlite3.connect(path)) as database:
            try:
                query = "SELECT topic FROM stored_events ORDER BY originator_version"
                return [name for (name,) in database.execute(query)]
            except (sqlite3.Error, UnicodeError):
                return []


def before_a_result(types, results):
    """Those that a replay may have to read."""
    return set(types[: max((place + 1 for place, name in enumerate(types) if name in results), default=0)])


def answers_of(content, reports):
    """The days that replay, and those reports. None for a ledger that a test damaged or forged."""
    with TemporaryDirectory() as folder:
        (ledger := Ledger(Path(folder))).path.write_bytes(content)
        if ledger("verify", expect=None).code:
            return None
        days = sorted({each["data"].get("day") for each in ledger.events()} - {None})
        codes = {day: ledger("replay", day, expect=None).code for day in days}
        given = given_by(ledger, [f"report {name} {day}" for name in sorted(reports) for day in days])
    replayed = [day for day, code in codes.items() if code == 0]
    return None if 1 in codes.values() else {"days": replayed, "answers": given}


def gather(release, folder):
    markets = {name: event_types(build()) for name, build in MARKETS.items()}
    known = {name: kind for types in markets.values() for name, kind in types.items()}
    results = {name for name, kind in known.items() if issubclass(kind, (RunRecorded, ClearingRecorded))}
    missing = known.keys() - {name for path in WRITTEN.rglob("*.db.xz") for name in stored_in(unpacked(path))}
    asked = [each for path in WRITTEN.rglob("answers.json.xz") for each in answers(path.parent)["answers"]]
    reports = {each.name for build in MARKETS.values() for each in build().reports}
    reports -= {each.split()[1] for each in asked if each.startswith("report ")}
    left = {
        path: stored_in(content)
        for path in folder.rglob("*.db")
        if path.is_file() and path.stat().st_size < LARGEST_BYTES
        if bytes(folder) not in (content := path.read_bytes())
    }

    def worth(path):
        types = left[path]
        return len(missing & before_a_result(types, results)), len(missing & set(types)), -len(types)

    while left and worth(best := max(sorted(left), key=worth))[1]:
        types, content = set(left.pop(best)), best.read_bytes()
        if about := answers_of(content, reports):
            market = next(name for name, own in markets.items() if types <= own.keys())
            (kept := WRITTEN / release / market / "types" / min(types & missing)).mkdir(parents=True)
            packed(kept / "ledger.db.xz", content)
            packed(kept / "answers.json.xz", json.dumps(about).encode())
            reports -= {each.split()[1] for each in about["answers"]}
            missing -= types
    print(f"In no kept ledger: {sorted(missing | reports)}")


if __name__ == "__main__":
    if SHARED.exists():
        sys.exit(__doc__)
    gather(sys.argv[1], Path(sys.argv[2]).resolve())
