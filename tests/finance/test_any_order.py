"""Months of trading, corrections, reruns, payments, defaults and recoveries, in any order."""

import os
import random
from collections import Counter
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from domain.events.billing import BillingRecorded, DocumentIssued
from domain.finance.treasury.update import Update
from projections.finance.accounts import journal
from projections.finance.documents import lines_behind
from projections.reading import MemoryIndex, Reading
from projections.runs import run_numbered, statements_of
from projections.statements import lines_of
from tests.finance.trading import PARTIES, PAYMENTS, balances, meter, opened, owing, pay_out

SEEDS = int(os.environ.get("SEEDS", "1"))


class Play:
    def __init__(self, ledger, seed):
        self.ledger, self.random = ledger, random.Random(seed)
        self.now, self.days, self.references = datetime(2026, 5, 25, 9), [], []  # noqa: DTZ001
        self.documents, self.entries = [], []
        opened(ledger, vat_rate="0.15", operator_variable_charge="0.37", operator_fixed_charge=100)

    @property
    def at(self):
        return "--at", self.now.isoformat()

    def _reads(self):
        units = self.random.sample([f"{party}{kind}" for party in PARTIES for kind in "GS"], 4)
        return {
            unit: Decimal(self.random.randint(0, 200_000)) / (1000 if unit[1] == "G" else -1000)
            for unit in units
        }

    def _bank(self, party, kind, amount, days_ago=0):
        self.references.append(reference := f"r{len(self.references)}")
        row = f"{reference},{party},{(self.now - timedelta(days=days_ago)).isoformat()},{amount},{kind}"
        # A withdrawal may be refused.
        self.ledger(
            "import",
            self.ledger.files(payments=PAYMENTS + row),
            *self.at,
            expect=None if kind == "withdrawal" else 0,
        )

    def trade(self):
        self.days.append(self.now.date())
        meter(self.ledger, self.days[-1], *self.at, **self._reads())

    def correct(self):
        meter(self.ledger, self.random.choice(self.days), *self.at, **self._reads())

    def rerun_by_hand(self):
        day = self.random.choice(self.days)
        self.ledger("settle", day, *self.at)
        self.ledger("bill", f"{day:%Y-%m}", *self.at)

    def transfer(self):
        party, day = self.random.choice(PARTIES), self.random.choice(self.days)
        self.ledger("transfer", "AG", "--to", party, "--from", day, *self.at, expect=None)

    def wait(self):
        self.now += timedelta(days=self.random.randint(1, 24), hours=self.random.randint(0, 23))
        self.ledger("advance", *self.at)

    def debts(self):
        owed = Counter()
        for (party, kind), amount in owing(self.ledger).items():
            owed[party] += amount * (kind != "self-billing")
        return +owed

    def pay(self):
        for party, amount in self.debts().items():
            share = Decimal(self.random.choice(["0", "0.4", "1", "1", "1.2"]))
            if paid := round(amount * share, 2):
                self._bank(party, "payment", paid, self.random.choice([0, 0, 3, 40]))

    def move_cover(self):
        kind = self.random.choice(["deposit", "deposit", "withdrawal", "interest"])
        self._bank(
            self.random.choice(PARTIES), kind, self.random.randint(1, 90_000), self.random.choice([0, 20])
        )

    def bounce(self):
        for reference in self.random.sample(self.references, min(len(self.references), 1)):
            self.ledger.record(*self.at, payments=f"reference,amount,withdrawn\n{reference},,Y\n")

    def pay_out(self):
        pay_out(self.ledger, self.at[1])

    def check(self):
        with self.ledger.log.reading() as stored:
            market, reading = stored.market, Reading(stored)
            documents = [each.event for each in reading.every(DocumentIssued)]
            entries = journal(market.finance, reading)
            self._check_lines(market, reading, documents)
            rebuilt = Reading(MemoryIndex(map(stored.decode, stored.rows())))
        assert all(sum(entry.postings.values()) == 0 for entry in entries)
        assert documents[: len(self.documents)] == self.documents
        assert entries[: len(self.entries)] == self.entries
        assert [each.number for each in documents] == list(range(1, len(documents) + 1))
        assert journal(market.finance, rebuilt) == entries
        moment = market.calendar.day_start(self.now.date())
        assert not Update(rebuilt, market.finance, moment, "", enforce=False, acts=False).is_needed
        self.documents, self.entries = documents, entries
        self._check_losses()
        self._check_books()

    def _check_lines(self, market, reading, documents):
        billed, settled = Counter(), Counter()
        views = lines_behind(market, reading, documents)
        for document in documents:
            rows = views[document.number].rows
            assert abs(sum(Decimal(row[-1]) for row in rows)) * 100 == document.net_cents
            billed.update({(document.party, *row[:3]): int(Decimal(row[-1]) * 100) for row in rows if row[0]})
        latest = {
            each.day: each.run for billing in reading.every(BillingRecorded) for each in billing.event.runs
        }
        for day, run in latest.items():
            for line in lines_of(statements_of(reading, run_numbered(reading, day, run))):
                party, unit, period, charge = line.key
                settled[party, unit, market.calendar.period_names(day)[period], charge] = line.amount_cents
        assert billed == settled

    def _check_losses(self):
        """Nobody is repaid more than it bore, and no debt is borne twice over."""
        borne, in_all = Counter(), Counter()
        for document in self.documents:
            for item in (item for item in document.items if item.account == "loss"):
                borne[document.party, item.about] -= item.cents
                in_all[item.about] -= item.cents
        assert min(borne.values(), default=0) >= 0
        assert all(cents <= self.documents[number - 1].total_cents for number, cents in in_all.items())

    def _check_books(self):
        booked = Counter()
        for name, amount in balances(self.ledger).items():
            assert name != "clearing"
            *_, account, party = ["", *name.split(":")]
            if account in ("receivable", "payable"):
                booked[party, account == "payable"] += abs(amount)
        listed = Counter()
        for row in self.ledger.rows("invoices"):
            assert Decimal(row["outstanding"]) >= 0
            listed[row["party"], row["kind"] == "self-billing"] += Decimal(row["outstanding"])
        assert booked == listed

    def wind_up(self):
        """Everybody pays, until the market is quiet."""
        self.ledger.record(
            parameters=f"name,effective_from,value\noperator_fixed_charge,{self.now.date()},0\nprime_rate,{self.now.date()},0\n"
        )
        for _ in range(5):
            self.now = datetime.combine(date(self.now.year, self.now.month, 10), self.now.time()) + timedelta(
                days=31
            )
            self.ledger("advance", *self.at)
            for party in (*PARTIES, "SO"):
                self._bank(party, "payment", 10**7, 3)
            self.pay_out()
            self.check()


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_books_hold_after_every_step_and_end_with_nobody_out_of_pocket(ledger, seed):
    play = Play(ledger, seed)
    weights = {
        **{play.trade: 4, play.wait: 7, play.pay: 3, play.correct: 2, play.pay_out: 2, play.move_cover: 2},
        **{play.rerun_by_hand: 1, play.bounce: 1, play.transfer: 1},
    }
    for step in [play.trade, *play.random.choices(list(weights), weights.values(), k=45)]:
        step()
        play.check()
    play.wind_up()

    assert any(item.account == "loss" and item.cents > 0 for each in play.documents for item in each.items)
    assert [
        name for name in balances(ledger) if any(part in name for part in ("losses", "able:", "on-account"))
    ] == []
    ledger("replay", f"2026-05-01..{play.now.date()}")
    ledger("verify")
