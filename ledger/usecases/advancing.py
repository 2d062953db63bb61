"""Doing all that has fallen due, in time order.

Each task is one write, and looks again under the lock whether it is needed. So `advance` can be stopped,
repeated or run twice at once.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from heapq import heapify, heappop

from domain.cases.case import Case
from domain.errors import DamagedLedgerError, RefusedError, UnavailableError
from domain.events.cases import CaseStepTaken
from domain.events.credit import CreditReviewed
from domain.events.parties import PartyStepTaken
from domain.events.runs import RunKind, RunRecorded
from domain.finance.credit.review import Review
from domain.finance.credit.settled import Totals
from domain.finance.cycles import Period
from domain.finance.timetable import Timetable
from domain.market import Market
from domain.parties.standing import Standing
from domain.view import Report
from domain.wording import counted
from ledger.log.log import Log
from ledger.log.writer import Writer
from ledger.usecases.billing import bill_periods, update_accounts
from ledger.usecases.clearing import ClearingRequest, clear_day, outcome_of
from ledger.usecases.holidays import WithHolidays, resting_on_holidays
from ledger.usecases.reassessing import reassess
from ledger.usecases.requests import Author, Listener, Outcome, Stamp
from ledger.usecases.settling import settle_day
from ledger.usecases.vantage import Vantage
from projections.agenda.agenda import Agenda
from projections.agenda.status import (
    due_report,
    lacking_prime,
    lacking_runs,
    period_of,
    status_report,
    unsettled_days,
)
from projections.agenda.tasks import Task, Work
from projections.reading import Reading

# Far enough to show the next billing and month end.
_OUTLOOK = timedelta(days=35)
# These can neither add a task nor move one.
_INERT = (Work.CLEAR, Work.INDICATIVE, Work.REVIEW_CREDIT)


def status(vantage: Vantage, at: str | None) -> Report:
    with vantage.reading() as ledger:
        now = Author(at=at).stamp(ledger.market).at
        return status_report(Agenda(ledger.market, Reading(WithHolidays(ledger)), now, now + _OUTLOOK))


def what_is_due(log: Log, author: Author) -> Report:
    with log.reading() as ledger:
        return due_report(
            Agenda(ledger.market, Reading(WithHolidays(ledger)), author.stamp(ledger.market).at)
        )


def advance(log: Log, author: Author, listener: Listener, time_limit_s: float = 300) -> None:
    if not time_limit_s > 0:
        raise RefusedError("--time-limit must be a number of seconds above 0.")
    # As a writer, so that a missing key or a read-only file is a refusal, and not a reason to wait.
    with log.writing() as ledger:
        market, stamp = ledger.market, author.stamp(ledger.market)
        agenda = Agenda(market, Reading(WithHolidays(ledger)), stamp.at)
        held_up = agenda.held_up(fixed := list(agenda.fixed()))
        changing = list(agenda.changing(held_up))
    doer, brief = _Doer(log, market, stamp, time_limit_s, held_up), market.calendar.brief
    heapify(fixed)
    tried, waiting, stuck, warned, done = set[Task](), list[str](), set[date](), set[str](), 0
    while (
        task := min([*fixed[:1], *(each for each in changing if each not in tried)], default=None)
    ) and task.due <= stamp.at:
        tried.add(heappop(fixed) if fixed[:1] == [task] else task)
        if task.work is Work.DECIDE or (task.is_daily and task.day in stuck):
            continue
        listener.progress(f"{brief(task.due)} {task.what}", len(tried), len(tried) + len(fixed))
        try:
            outcome = _DOING[task.work](doer, task)
        except (DamagedLedgerError, UnavailableError):
            raise
        except RefusedError as error:
            waiting.append(f"({task.what}, due {brief(task.due)}): {error}")
            stuck.update([task.day] * task.is_daily)
            continue
        done += bool(outcome.told)
        Outcome(
            [f"{brief(task.due)}  {each}" for each in outcome.told],
            [each for each in outcome.warnings if each not in warned],
        ).report(listener)
        warned.update(outcome.warnings)
        if task.work not in _INERT:
            with log.reading() as ledger:
                changing = list(Agenda(market, Reading(WithHolidays(ledger)), stamp.at).changing(held_up))
    with log.reading() as ledger:
        agenda = Agenda(market, Reading(WithHolidays(ledger)), stamp.at)
        waiting += [
            f"(interest): {lacking}" for lacking in [lacking_prime(market, agenda.reading)] if lacking
        ]
        decisions = sorted(each for each in agenda.changing() if each.work is Work.DECIDE)
    for reason in waiting:
        listener.tell(f"Waiting {reason}")
    for each in decisions:
        listener.tell(f"For the operator, by {brief(each.due)}: {each.what}.")
    listener.tell(f"Advanced to {brief(stamp.at)}: {counted(done, 'step')} done, {len(waiting)} waiting.")


@dataclass
class _Doer:
    log: Log
    market: Market
    asked: Stamp
    time_limit_s: float
    held_up: set[Period]
    totals: Totals = field(default_factory=dict)

    def _stamp(self, task: Task) -> Stamp:
        return self.asked._replace(at=task.due)

    def _agenda_with(self, writer: Writer, task: Task) -> Agenda | None:
        """None if another has done it. A later step's work must not be recorded under this one's date."""
        agenda = Agenda(self.market, Reading(WithHolidays(writer)), self.asked.at)
        return agenda if task in agenda.changing(self.held_up) else None

    def clear(self, task: Task) -> Outcome:
        request = ClearingRequest(self.market, task.subject, False, self._stamp(task), self.time_limit_s)
        return outcome_of(clear_day(self.log, request, task.day))

    def assess(self, task: Task) -> Outcome:
        return reassess(self.log, task.day, int(task.subject), self._stamp(task), self.time_limit_s)

    def settle(self, task: Task) -> Outcome:
        kind: RunKind = "indicative" if task.work is Work.INDICATIVE else "initial"
        terms, stamp = self.market.finance, self._stamp(task)
        with self.log.writing() as writer:
            if any(
                each.event.kind in (kind, "initial") for each in Reading(writer).on(RunRecorded, task.day)
            ):
                return Outcome()
            resting_on_holidays(
                writer, stamp, lambda reading: Timetable(reading, terms).due(task.day, terms.daily[kind])
            )
            return settle_day(writer, task.day, kind, stamp)

    def rerun(self, task: Task) -> Outcome:
        terms, stamp, period = self.market.finance, self._stamp(task), period_of(self.market, task)
        with self.log.writing() as writer:
            resting_on_holidays(writer, stamp, lambda reading: Timetable(reading, terms).reruns(period))
            last = [own[-1] for day in period.days if (own := Reading(writer).on(RunRecorded, day))]
            days = [each.event.day for each in last if each.event.kind != "indicative" and each.at < task.due]
            outcomes = []
            for day in days:
                try:
                    outcomes.append(settle_day(writer, day, "rerun", stamp))
                except (DamagedLedgerError, UnavailableError):
                    raise
                except RefusedError as error:
                    outcomes.append(Outcome(warnings=[f"The timetabled rerun of {day} waits. {error}"]))
        return Outcome(
            [told for each in outcomes for told in each.told],
            [one for each in outcomes for one in each.warnings],
        )

    def bill(self, task: Task) -> Outcome:
        with self.log.writing() as writer:
            if not (agenda := self._agenda_with(writer, task)):
                return Outcome()
            if days := unsettled_days(agenda, period := period_of(self.market, task)):
                raise RefusedError(lacking_runs(period, days))
            return bill_periods(writer, [period], self._stamp(task), even_if_empty=bool(task.subject))

    def enforce(self, task: Task) -> Outcome:
        with self.log.writing() as writer:
            if not self._agenda_with(writer, task):
                return Outcome()
            # A missing rate is told once, at the end.
            return Outcome(update_accounts(writer, self._stamp(task), enforce=True, acts=True).told)

    def review_credit(self, task: Task) -> Outcome:
        stamp = self._stamp(task)
        with self.log.writing() as writer:
            if Reading(writer).has(CreditReviewed, task.day):
                return Outcome()
            review, reading = resting_on_holidays(
                writer, stamp, lambda reading: Review(reading, self.market.finance, task.day, self.totals)
            )
            writer.append(map(stamp.on, review.events(reading.pin())))
        statuses = Counter(each.status for each in review.assessments)
        sent = ", ".join(
            counted(statuses[name], f"{name} notice") for name in ("warning", "increase") if statuses[name]
        )
        return Outcome(
            [
                f"Credit cover reviewed: {sent or 'no notice'}.",
                *(f"{each.party} is in default. {each.text}" for each in review.notices),
            ]
        )

    def expire_case(self, task: Task) -> Outcome:
        def expiry(reading: Reading) -> CaseStepTaken | None:
            case = Case(reading, self.market.finance, int(task.subject))
            return case.expire()[0] if case.expires == task.due else None

        with self.log.writing() as writer:
            step, _ = resting_on_holidays(writer, stamp := self._stamp(task), expiry)
            if step is None:
                return Outcome()
            writer.append([stamp.on(step)])
        return Outcome([f"{task.what.capitalize()}. It is recorded as {step.step}."])

    def lapse_application(self, task: Task) -> Outcome:
        with self.log.writing() as writer:
            if Standing(Reading(writer), task.subject).due != task.due:
                return Outcome()
            writer.append([self._stamp(task).on(PartyStepTaken(party=task.subject, step="lapsed"))])
        clause = self.market.finance.cite("application")
        return Outcome([f"The application of {task.subject} is deemed withdrawn{clause}."])


_DOING: Mapping[Work, Callable[[_Doer, Task], Outcome]] = {
    Work.EXPIRE_CASE: _Doer.expire_case,
    Work.LAPSE_APPLICATION: _Doer.lapse_application,
    Work.CLEAR: _Doer.clear,
    Work.ASSESS: _Doer.assess,
    Work.INDICATIVE: _Doer.settle,
    Work.INITIAL: _Doer.settle,
    Work.RERUN: _Doer.rerun,
    Work.ENFORCE: _Doer.enforce,
    Work.BILL: _Doer.bill,
    Work.REVIEW_CREDIT: _Doer.review_credit,
}
