"""A ledger, key or bundle that a release wrote opens whole in this one, and its runs still replay."""

import csv
import io
import re
import subprocess
import sys

import pytest

from domain.markets import MARKETS
from tests.driving import DAY, ROOT, Ledger, gridledger
from tests.release.interface import recorded
from tests.release.kept import KEPT, KEPT_PAGES, KEPT_TYPES, answers, keyless, opened, unpacked, with_key


@pytest.fixture(params=KEPT, ids=lambda kept: f"{kept.parent.name}-{kept.name}")
def kept(request):
    return request.param


def first_key(kept):
    return (kept / "first-key.txt").read_text().strip()


def assert_whole_and_open_to_more(ledger, kept):
    about = answers(kept)
    assert ledger.size == about["size"]
    ledger("settle", about["day"], "--at", "2026-12-01")
    assert ledger.size > about["size"]
    assert ledger.rows("diff", about["day"]) == []
    ledger("verify", "--checkpoint", kept / "checkpoint.txt", "--key", first_key(kept))


def test_every_market_has_a_ledger_kept():
    assert {each.name for each in KEPT} == set(MARKETS)


def test_a_ledger_replays_verifies_and_takes_a_rerun_that_changes_nothing(kept, tmp_path):
    ledger = opened(kept, tmp_path)
    assert "as published" in ledger("replay", answers(kept)["day"][:7]).text
    assert_whole_and_open_to_more(ledger, kept)


def assert_gives_what_it_gave(ledger, kept):
    for command, text in answers(kept)["answers"].items():
        then = [*csv.reader(io.StringIO(text))]
        now = csv.reader(io.StringIO(ledger(*command.split(), "--format", "csv").text))
        assert [row[: len(then[0])] for row in now] == then, command


def test_a_ledger_gives_the_columns_and_values_that_it_gave(kept, tmp_path):
    ledger = opened(kept, tmp_path)
    assert_gives_what_it_gave(ledger, kept)
    for command, header in answers(kept)["headers"].items():
        now = ledger(*command.split(), "--format", "csv").text.splitlines()[0]
        assert f"{now},".startswith(f"{header},"), command
    events = ledger.events()
    for then in answers(kept)["events"]:
        assert then.items() <= events[then["position"] - 1].items()


def test_the_columns_of_every_command_that_shows_a_table_are_kept():
    """A command that was asked for wrongly would be left out, as one that a market lacks is."""
    shown = (re.fullmatch("command gridledger (.*) --format VALUE", line) for line in recorded())
    asked = [
        f"{command} " for each in KEPT for part in ("answers", "headers") for command in answers(each)[part]
    ]
    absent = [each[1] for each in shown if each and not any(one.startswith(f"{each[1]} ") for one in asked)]
    # One gives no CSV, and the other needs a file.
    assert sorted(absent) == ["explain", "reconcile"]


def test_a_postgresql_ledger_verifies_and_takes_a_rerun(kept, postgres, database, tmp_path):
    restore = [postgres.programs / "psql", "--quiet", "--set", "ON_ERROR_STOP=1", database]
    subprocess.run(restore, input=unpacked(kept / "postgresql.sql.xz"), check=True, capture_output=True)
    assert_whole_and_open_to_more(with_key(kept, Ledger(tmp_path, database)), kept)


def assert_passes_both_verifiers(bundle, key):
    assert "passes" in gridledger("audit", bundle, "--key", key).text
    verifier = [sys.executable, ROOT / "verifier" / "verify_bundle.py", bundle, key]
    subprocess.run(verifier, check=True, capture_output=True)


def test_bundles_and_receipts_pass_both_verifiers(kept):
    for bundle in (kept / "day.zip", kept / "party.zip"):
        assert_passes_both_verifiers(bundle, first_key(kept))
    gridledger("check", kept / "receipt.json", "--key", first_key(kept))


@pytest.mark.parametrize("page", KEPT_PAGES, ids=lambda page: f"{page.parents[2].name}-{page.name}")
def test_what_a_page_of_the_manual_left_verifies_and_replays(page, tmp_path):
    ledger = keyless(page, tmp_path)
    ledger("verify")
    if ledger("events", "--type", "settlement.run-recorded.v1").data:
        assert "as published" in ledger("replay", DAY).text
    for bundle in page.glob("*.zip"):
        assert_passes_both_verifiers(bundle, (page / "ledger-key.txt").read_text().strip())
    for proof in page.glob("*.json"):
        gridledger("check", proof, "--key", (page / "ledger-key.txt").read_text().strip())


@pytest.mark.parametrize("folder", KEPT_TYPES, ids=lambda folder: f"{folder.parents[2].name}-{folder.name}")
def test_a_ledger_with_a_rarer_type_of_event_verifies_and_replays(folder, tmp_path):
    ledger = keyless(folder, tmp_path)
    ledger("verify")
    for day in answers(folder)["days"]:
        ledger("replay", day)

    assert ledger.events(of_type=folder.name)
    assert_gives_what_it_gave(ledger, folder)
