"""`python -m tests.release.write NAME` keeps what this version writes. It never replaces what is kept."""

import json
import lzma
import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from domain.markets import MARKETS
from tests.cli.test_manual import run_script, script_of
from tests.driving import EXAMPLES, Ledger
from tests.release.kept import KEY, WRITTEN
from tests.servers.postgres import find_programs, running

OF_A_DAY = ("schedule", "shortfalls", "prices", "statement", "energy", "trades", "diff", "credit")
OF_A_MONTH = ("invoices", "contracts", "surveillance")
OF_THE_LEDGER = (
    "accounts",
    "accounts --journal",
    "notices",
    "parties",
    "cases",
    "history parameters",
    "key list",
)
# Their commands record what no demonstration does, such as signatures, imported schedules and vesting.
PAGES = (
    "participants",
    "auditors",
    "vesting",
    "dispatch",
    "metering",
    "meter-exports",
    "regional-trade",
    "parties",
    "surveillance",
)


def packed(path, data):
    path.write_bytes(lzma.compress(data, preset=9 | lzma.PRESET_EXTREME))


def given_by(ledger, commands):
    """Those that the market refuses, or has nothing for, are left out."""
    given = {each: ledger(*each.split(), "--format", "csv", expect=None) for each in commands}
    return {command: outcome.text for command, outcome in given.items() if outcome.code == 0}


def answers_of(ledger, market, story):
    day, month, later = story.day, f"{story.day:%Y-%m}", story.day + timedelta(30)
    reports = [f"report {kind.name}" for kind in market.reports]
    whole = [
        *(f"{each} {day}" for each in (*OF_A_DAY, *reports)),
        *(f"{each} {earlier}" for each in reports for earlier in story.auction_days),
        *(f"{each} {month}" for each in OF_A_MONTH),
        *OF_THE_LEDGER,
        *(f"statement {day} --run 1", f"diff {day} --by cause", f"payouts --at {later}"),
        *(f"accounts --aged {later}", f"accounts --party {story.party}"),
    ]
    # Their rows are prose, or rest on holidays that may yet be declared.
    headed = [
        *(f"calendar {day.year}", f"status --at {later}", f"advance --dry-run --at {later}"),
        *(f"what-if {day} --reading r16-bound", "token list", "webhook list"),
    ]
    return {
        "day": str(day),
        "size": ledger.size,
        "answers": given_by(ledger, whole),
        "headers": {command: text.splitlines()[0] for command, text in given_by(ledger, headed).items()},
        "events": [*{each["type"]: each for each in ledger.events()}.values()],
    }


def write(name, scratch, kept, server):
    market, ledger = MARKETS[name](), Ledger(scratch)
    story = market.story()
    ledger("demo", "--market", name)
    (kept / "first-key.txt").write_text(ledger.key + "\n")
    ledger("checkpoint", "--output", kept / "checkpoint.txt")
    ledger("key", "rotate")
    ledger("prove", "2..3", "--output", kept / "receipt.json")
    ledger("bundle", story.day, "--output", kept / "day.zip")
    ledger("bundle", story.day, "--party", story.party, "--output", kept / "party.zip")
    packed(kept / "answers.json.xz", json.dumps(answers_of(ledger, market, story)).encode())
    packed(kept / "ledger.db.xz", ledger.path.read_bytes())
    shutil.copyfile(ledger.log.key_path, kept / KEY)
    with server.database() as url:
        ledger("copy", url)
        dump = [server.programs / "pg_dump", "--no-owner", "--no-privileges", url]
        packed(kept / "postgresql.sql.xz", subprocess.run(dump, check=True, capture_output=True).stdout)


def write_page(page, scratch, kept):
    """The ledger that a page of the manual leaves, with any bundle or proof."""
    shutil.copytree(EXAMPLES, scratch / "examples")
    run_script(script_of(f"{page}.md"), scratch).check_returncode()
    kept.mkdir(parents=True)
    packed(kept / "ledger.db.xz", Ledger(scratch).path.read_bytes())
    for path in (*scratch.glob("*.zip"), *scratch.glob("*.json"), *scratch.glob("ledger-key.txt")):
        shutil.copyfile(path, kept / path.name)


if __name__ == "__main__":
    with running(find_programs()) as postgres:
        for each in MARKETS:
            (folder := WRITTEN / sys.argv[1] / each).mkdir(parents=True)
            with TemporaryDirectory() as temporary:
                write(each, Path(temporary), folder, postgres)
    for each in PAGES:
        with TemporaryDirectory() as temporary:
            write_page(each, Path(temporary), WRITTEN / sys.argv[1] / "sawem" / "pages" / each)
