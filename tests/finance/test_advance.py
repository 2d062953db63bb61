"""One scheduled command runs the market."""

from decimal import Decimal

import pytest

from ledger.log.writer import Writer
from ledger.usecases import advancing
from ledger.usecases.requests import Author, Silent
from tests.driving import DAY, EXAMPLES, finished, started
from tests.finance.trading import (
    BILLED,
    advance,
    bank,
    documents,
    meter,
    opened,
)

END = "2026-08-03T17:00"


def runs(ledger):
    return [(each["data"]["kind"], each["markettime"][:16]) for each in ledger.events(of_type="run-recorded")]


def story(ledger):
    """What was done and when, with no hash or position."""
    steps = [(each["type"], each["markettime"]) for each in ledger.events() if each["markettime"] < "2026-09"]
    return (
        [step for step in steps if "holidays" not in step[0]],
        ledger.rows("invoices"),
        ledger.rows("accounts"),
    )


def test_each_step_is_dated_when_it_fell_due(example):
    advance(example, BILLED)

    cleared = [each["markettime"][:16] for each in example.events(of_type="auction-cleared")]
    assert cleared == [
        "2026-06-09T08:00",
        "2026-06-09T16:00",
        "2026-06-09T22:00",
        *(f"{DAY}T{hour}:00" for hour in ("04", "10", "16")),
    ]
    # In UTC. The fifth working day is the 18th, past Youth Day.
    assert runs(example) == [("indicative", "2026-06-11T15:00"), ("initial", "2026-06-18T10:00")]
    assert {row["issued"] for row in example.rows("invoices")} == {f"{BILLED}+02:00"}
    example("replay", "2026-06-01..2026-07-31")


def test_nothing_is_done_before_its_time_and_a_repeat_or_a_dry_run_records_nothing(edges, tmp_path):
    advance(edges, "2026-07-07T11:59")
    size = edges.size

    assert "0 steps done" in advance(edges, "2026-07-07T11:59")
    assert [row["step"] for row in edges.rows("advance", "--dry-run", "--at", BILLED)] == ["bill 2026-06"]
    assert (edges.size, edges.rows("invoices")) == (size, [])


@pytest.fixture
def small(ledger):
    meter(opened(ledger), DAY, AS=-3, BG=2, CG=1)
    bank(ledger, "r1,A,2026-07-20,1000,payment")
    return ledger


def test_small_steps_and_one_leap_give_the_same_market(small, tmp_path_factory):
    leap = small.copied_to(tmp_path_factory.mktemp("leap"))
    advance(leap, END)
    for moment in (
        "06-11T16:59",
        "06-11T17:00",
        "06-30",
        "07-07T12:00",
        "07-10T12:01",
        "07-13",
        "07-31T17:00",
        END[5:],
    ):
        advance(small, f"2026-{moment}")

    assert story(small) == story(leap)


@pytest.mark.parametrize("writes", [2, 9, 21, 26, 28, 44])
def test_it_resumes_after_a_crash(small, tmp_path_factory, monkeypatch, writes):
    whole = small.copied_to(tmp_path_factory.mktemp("whole"))
    advance(whole, END)
    seal, left = Writer.seal, iter(range(writes))

    def failing(writer):
        if next(left, None) is None:
            raise OSError(28, "No space left on device")
        seal(writer)

    with monkeypatch.context() as patch:
        patch.setattr(Writer, "seal", failing)
        small("advance", "--at", END, expect=2)
    small("verify")
    advance(small, END)

    assert story(small) == story(whole)


def test_two_at_once_do_each_step_once(small, tmp_path_factory):
    alone = small.copied_to(tmp_path_factory.mktemp("alone"))
    advance(alone, END)
    for process in [started("--ledger", small.path, "advance", "--at", END) for _ in range(2)]:
        finished(process)

    assert story(small) == story(alone)


class AtStep(Silent):
    """Acts as `advance` is about to begin the first step that is so named."""

    def __init__(self, step, act):
        self.step, self.act = step, act

    def progress(self, task, done, total):
        if self.act and self.step in task:
            act, self.act = self.act, None
            act()


def overtaken(ledger, held_at, other_stops_at):
    """One has chosen its step, and waits for the lock while another runs on."""

    def stop():
        raise InterruptedError

    def other():
        with pytest.raises(InterruptedError):
            advancing.advance(ledger.log, Author(at=END), AtStep(other_stops_at, stop))

    advancing.advance(ledger.log, Author(at=END), held := AtStep(held_at, other))
    assert held.act is None
    return ledger


def test_a_bill_that_another_has_issued_does_not_back_date_the_reruns(small, tmp_path_factory):
    alone = small.copied_to(tmp_path_factory.mktemp("alone"))
    advance(alone, END)

    assert story(overtaken(small, "bill 2026-06", "bill the changes")) == story(alone)


def test_it_says_what_waits_for_which_input_and_dates_a_late_bill_afresh(ledger):
    ledger("import", *(path for path in EXAMPLES.glob("*.csv") if path.name != "offers.csv"))

    assert "has no production offer" in ledger.rows("status", "--at", "2026-07-20")[0]["waiting"]
    said = advance(ledger, "2026-07-20T09:00")
    assert f"Waiting (clear {DAY}, day-ahead, due 2026-06-09 10:00)" in said
    assert "has no production offer" in said
    assert f"Waiting (bill 2026-06, due 2026-07-07 12:00): It needs the initial run of {DAY}" in said

    ledger("import", EXAMPLES)
    advance(ledger, "2026-07-28T10:00")
    assert {row["due"][:10] for row in ledger.rows("invoices") if row["kind"] == "invoice"} == {"2026-07-31"}


def test_status_shows_each_days_stage_and_what_is_next(example):
    def stage(at):
        advance(example, at)
        (row,) = example.rows("status", "--at", at)
        return row["stage"], row["next"], row["due"][:16]

    assert stage("2026-06-09T09:00") == ("submitted", f"clear {DAY}, day-ahead", "2026-06-09T10:00")
    assert stage("2026-06-11") == ("cleared, intraday-5", f"indicative run of {DAY}", "2026-06-11T17:00")
    assert stage("2026-06-12") == ("indicative", f"initial run of {DAY}", "2026-06-18T12:00")
    assert stage("2026-06-19") == ("initial", "bill 2026-06", BILLED)
    assert stage("2026-07-08") == ("initial, billed", "timetabled rerun of 2026-06", "2026-07-31T17:00")
    assert stage("2026-08-01") == ("rerun, billed", "", "")


@pytest.mark.parametrize(
    ("read", "known", "issued"),
    [
        ("-103.00001", "2026-07-08T09:00", "2026-07-08T09:00"),
        ("-103", "2026-07-08T09:00", "2026-07-31T17:00"),
        ("-3.001", "2026-08-03T09:00", "2026-08-03T09:00"),
    ],
    ids=["a cent above R100 000 is high", "exactly that waits", "with no timetabled rerun left, it does not"],
)
def test_materiality_decides_when_the_rerun_happens(small, read, known, issued):
    advance(small, known)
    meter(small, DAY, "--at", known, AS=read)
    advance(small, END)

    (invoice,) = (row for row in small.rows("invoices", "--party", "A") if row["subject"] == "rerun")
    assert (invoice["issued"][:16], Decimal(invoice["net"])) == (issued, (-3 - Decimal(read)) * 1000)


def one_unit_short(ledger, mw, at="2026-06-22T09:00"):
    """CHEAP runs flat out at 100 MW, and DEAR makes up the other 200, until a correction takes some away."""
    hours = [f"{DAY}T{hour:02}:00" for hour in range(24)]
    declared = "unit,period,available_mw\n" + "".join(
        f"CHEAP,{hour},{mw}\nDEAR,{hour},400\n" for hour in hours
    )
    if mw < 100:
        return ledger.record("--at", at, availability=declared)
    return ledger.record(
        parameters="name,value\nprice_cap,4000\n",
        parties="party,role\nP,\nQ,\nSO,system-operator\n",
        units="unit,party,kind,mcr_mw,max_consumption_mw\nCHEAP,P,generator,100,\nDEAR,Q,generator,400,\nLOAD,Q,supplier,,300\n",
        offers=f"unit,period,side,elbow3_mw,price3\nCHEAP,{DAY},production,100,100\nDEAR,{DAY},production,400,200\n",
        nominations="unit,period,energy_mwh\n" + "".join(f"LOAD,{hour},-300\n" for hour in hours),
        availability=declared,
    )


@pytest.mark.parametrize(("mw", "scheduled"), [(95, "100.000"), (94, "94.000")])
def test_the_day_clears_again_only_if_a_unit_moves_by_more_than_the_threshold(ledger, mw, scheduled):
    one_unit_short(ledger, 100)
    advance(ledger, "2026-06-22")
    one_unit_short(ledger, mw)
    advance(ledger, "2026-07-31T17:00")

    assert ledger.energies()["CHEAP", "05:00", "intraday-5"] == scheduled
    assert ledger.energies("--run", 2)["CHEAP", "05:00", "intraday-5"] == "100.000"
    assert [kind for kind, _ in runs(ledger)] == ["indicative", "initial", "rerun"]
    assert len(ledger.events(of_type="change-assessed")) == 1
    ledger("replay", DAY)


def test_a_rerun_statement_shows_previous_and_revised_values(small):
    advance(small, "2026-06-19")
    meter(small, DAY, AS=-4, BG=0)
    small("settle", DAY)

    shown = [
        (row["unit"], row["previous_quantity"], row["previous_amount"], row["quantity"], row["amount"])
        for row in small.rows("statement", DAY)
    ]
    assert shown == [
        ("AS", "-3.000", "-3000.00", "-4.000", "-4000.00"),
        ("BG", "2.000", "2000.00", "0.000", "0.00"),
        ("CG", "1.000", "1000.00", "1.000", "1000.00"),
    ]


@pytest.mark.parametrize(
    ("advanced", "known", "by_hand"),
    [
        ("06-09T11:00", "06-09T12:00", False),
        ("06-11T08:00", "06-11T09:00", False),
        ("06-12T08:00", "06-19T09:00", False),
        ("06-19T08:00", "06-19T09:00", True),
    ],
    ids=[
        "between auctions",
        "before any run",
        "dated after a run that is still to do",
        "read by a run by hand",
    ],
)
def test_a_correction_is_tried_whenever_it_comes(ledger, advanced, known, by_hand):
    one_unit_short(ledger, 100)
    advance(ledger, f"2026-{advanced}")
    one_unit_short(ledger, 50, f"2026-{known}")
    if by_hand:
        ledger("settle", DAY, "--at", f"2026-{known}")
    advance(ledger, "2026-07-31T17:00")

    # Half of its 100 MW, at DEAR's R200.
    assert ledger.amounts()["CHEAP", "05:00", "energy"] == "10000.00"
    size = ledger.size
    advance(ledger, "2026-07-31T17:00")
    assert ledger.size == size


def test_a_day_whose_declarations_have_not_come_waits_for_them(ledger):
    ledger(
        "import",
        *(EXAMPLES / f"{name}.csv" for name in ("parameters", "parties", "units", "offers", "nominations")),
    )

    assert "Import an availability.csv" in advance(ledger, "2026-06-11T08:00")
    assert ledger.events(of_type="auction-cleared") == []


def test_a_billing_that_waited_is_never_overdue_as_it_is_issued(ledger):
    meter(opened(ledger, price_cap=None), DAY, AS=-3, BG=3)
    advance(ledger, "2026-07-07T12:30")
    ledger.record(parameters="name,value\nprice_cap,4000\n")
    advance(ledger, "2026-07-20T09:00")

    assert {row["issued"][:16] for row in ledger.rows("invoices")} == {"2026-07-20T09:00"}


def test_a_stray_row_that_is_withdrawn_holds_nothing_up(small):
    small.record(nominations="unit,period,energy_mwh\nAG,2026-06-20,1\n")
    small.record(nominations="unit,period,withdrawn\nAG,2026-06-20,Y\n")

    assert "0 waiting" in advance(small, BILLED)
    assert small.rows("invoices")


def test_a_run_that_is_dated_later_does_not_hold_up_another_days_bill(small):
    meter(small, "2026-06-11", AS=-1)
    advance(small, BILLED)
    small("settle", DAY, "--at", "2026-08-20T10:00")
    meter(small, "2026-06-11", "--at", "2026-07-08T09:00", AS=-201)
    advance(small, "2026-07-08T10:00")

    assert documents(small, subject="rerun")["A", "invoice"] == 200_000


def test_a_corrected_rate_is_billed_once_with_no_rerun(small):
    advance(small, END)
    small.record("--at", "2026-08-04", parameters="name,value\noperator_variable_charge,2\n")
    advance(small, "2026-08-04T09:00")
    size = small.size
    advance(small, "2026-08-04T09:00")

    assert (documents(small)["A", "operator"], small.size) == (6, size)
