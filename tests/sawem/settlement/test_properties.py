"""Claims about every day, tried on generated ones."""

import csv
import os
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.events.runs import Pin, PricesPublished, StatementIssued
from domain.quantities import divide_rounded, split_pro_rata
from domain.sawem.curve import Curve, Offer
from domain.sawem.day.inputs import Performance
from domain.sawem.events.registry import Unit
from domain.sawem.settlement.balancing import balancing_charges
from domain.sawem.settlement.intraday import intraday_charges
from domain.sawem.settlement.position import Position, Tariff
from domain.sawem.terms import Award, Declaration
from projections.reading import MemoryIndex, Reading
from tests.driving import DAY, EXAMPLES, Ledger, finished, started
from tests.twin.corrections import write_corrections
from tests.twin.generated import write_market
from tests.twin.settlement import settle


def hour(row):
    return int(row["period"][11:13])


def assert_agrees_with_the_twin(ledger, folders, day):
    twin = settle(folders, day)
    lines, energies = ledger.lines(day=day), ledger.rows("energy", day)

    assert {
        (hour(row), row["name"]): Fraction(row["price"]) for row in ledger.rows("prices", day)
    } == twin.prices
    assert {(row["unit"], hour(row)): Fraction(row["instructed_mwh"]) for row in energies} == twin.instructed
    assert {
        (row["party"], row["unit"], hour(row), row["charge"]): Fraction(row["amount"]) for row in lines
    } == twin.lines
    return twin.lines


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", "16"))))
def test_the_product_agrees_with_the_twin_before_and_after_corrections(ledger, tmp_path, seed):
    market, corrections = tmp_path / "market", tmp_path / "corrections"
    days = write_market(market, seed, days=1 + seed % 2)
    write_corrections(corrections, market, seed)
    for folder in (market, corrections):
        ledger("import", folder)
        ledger("settle", f"{days[0]}..{days[-1]}")
        if folder is market:
            before = assert_agrees_with_the_twin(ledger, [market], days[-1])
    after = assert_agrees_with_the_twin(ledger, [market, corrections], days[-1])
    changes = ledger.rows("diff", days[-1])

    assert {
        (row["party"], row["unit"], hour(row), row["charge"]): Fraction(row["change"]) for row in changes
    } == {key: change for key in {*before, *after} if (change := after.get(key, 0) - before.get(key, 0))}
    assert all(row["causes"] for row in changes)
    ledger("replay", "2026-06")


LEVELS = st.integers(-12, 12).map(lambda level: level * 50_000_000) | st.integers(-(10**9), 10**9)
TARIFF = Tariff(
    80_000, (0, 0, 0, 0), (81_000, 82_000, 83_000, 84_000, 79_000), 84_000, 76_000, 400_000, (1, 20)
)


def position_at(levels, instructed=0, metered=0, fell_against=()):
    points = [100_000_000, 200_000_000, 300_000_000, 400_000_000, None]
    curve = Curve(
        *(Offer.of(points, [*prices, None], None) for prices in ((6, 5, 90_000, 500_000), (9, 8, 7, 3)))
    )
    unit = Unit(unit="U", party="P", kind="storage")
    awards = tuple(map(Award, levels))
    return Position(
        unit,
        curve,
        Declaration(flexible=True),
        awards,
        frozenset(fell_against),
        levels[-1],
        instructed,
        metered,
        Performance(),
    )


@given(LEVELS, LEVELS, LEVELS)
def test_each_mwh_between_contracted_and_metered_energy_is_settled_once(contracted, instructed, metered):
    lines = balancing_charges(position_at([contracted] * 7, instructed, metered), TARIFF)
    # The above-cap charges top up the price of energy that another charge has settled.
    quantities = [
        quantity for charge, terms, _ in lines if "above_cap" not in charge.name for quantity, _ in terms
    ]

    assert sum(quantities) == metered - contracted
    assert sum(map(abs, quantities)) == abs(metered - contracted)


@given(LEVELS, st.lists(LEVELS, min_size=4, max_size=4), st.sets(st.integers(1, 4)))
def test_moves_that_end_where_they_began_and_never_cross_it_cost_nothing(start, offsets, against):
    levels = [start, start, *(start - abs(offset) for offset in offsets), start]
    falls = [auction for auction in against if levels[auction + 1] < levels[auction]]
    terms = [
        term
        for _, line, _ in intraday_charges(position_at(levels, fell_against=falls), TARIFF)
        for term in line
    ]

    assert sum(quantity for quantity, _ in terms) == 0
    assert sum(quantity * price for quantity, price in terms) == 0


@pytest.mark.parametrize(("tenths", "whole"), [(14, 1), (15, 2), (25, 3), (-14, -1), (-15, -2), (-25, -3)])
def test_halves_round_away_from_zero(tenths, whole):
    assert divide_rounded(tenths, 10) == whole


@given(st.integers(0, 10**9), st.lists(st.integers(1, 10**6), min_size=1, max_size=9))
def test_a_pro_rata_split_adds_up_and_is_never_a_whole_unit_out(total, weights):
    parts = split_pro_rata(total, weights)

    assert sum(parts) == total
    assert all(
        abs(part - Fraction(total * weight, sum(weights))) < 1
        for part, weight in zip(parts, weights, strict=True)
    )


def shuffled_files(source, folder, random):
    """The same rows and columns in another order, each table split over two files."""
    folder.mkdir(parents=True)
    for path in sorted(source.glob("*.csv")):
        header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
        order = random.sample(range(len(header)), len(header))
        random.shuffle(rows)
        for part in (0, 1):
            with (folder / f"{random.random()}-{path.name}").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(
                    [row[index] for index in order] for row in [header, *rows[part::2]]
                )
    return random.sample(sorted(folder.iterdir()), len(list(folder.iterdir())))


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_rows_and_files_changes_no_statement(ledger, tmp_path, seed):
    write_market(tmp_path / "market", 100 + seed)
    other = Ledger.opened(tmp_path / "other")
    ledger("import", tmp_path / "market")
    other("import", *shuffled_files(tmp_path / "market", tmp_path / "shuffled", Random(seed)))
    for each in (ledger, other):
        each("settle", DAY)

    assert other.rows("statement", DAY) == ledger.rows("statement", DAY) != []


def test_the_order_of_rows_and_files_changes_no_clearing(cleared, tmp_path):
    other = Ledger.opened(tmp_path / "other")
    other("import", *shuffled_files(EXAMPLES, tmp_path / "shuffled", Random(0)))
    other("clear", DAY, "--auction", "all")

    assert other.rows("schedule", DAY) == cleared.rows("schedule", DAY)


@pytest.mark.parametrize(
    "env",
    [
        {
            "TZ": "Pacific/Kiritimati",
            "LC_ALL": "C",
            "PYTHONHASHSEED": "1",
            "PYTHONUTF8": "0",
            "PYTHONCOERCECLOCALE": "0",
        },
        {
            "TZ": "America/St_Johns",
            "LC_ALL": "de_DE.UTF-8",
            "PYTHONHASHSEED": "2",
            "PYTHONIOENCODING": "cp1252",
        },
    ],
)
def test_results_are_the_same_under_any_zone_locale_and_hash_seed(cleared, tmp_path, env):
    path = tmp_path / "elsewhere.db"

    def there(*arguments, ledger=path):
        return finished(started(*arguments, "--ledger", ledger, env=env)).data

    there("init", "--market", "sawem")
    there("import", EXAMPLES)
    there("clear", DAY, "--auction", "all")
    there("settle", DAY)

    for view in ("statement", "schedule"):
        assert there(view, DAY, "--format", "csv") == cleared(view, DAY, "--format", "csv").data
    assert there("checkpoint", ledger=cleared.path) == cleared("checkpoint").data
    there("replay", DAY, ledger=cleared.path)


@pytest.fixture
def generated(ledger, tmp_path):
    """The second of two days, with imported prices."""
    days = write_market(tmp_path / "market", 11, days=2)
    ledger("import", tmp_path / "market")
    ledger.record(prices=f"period,name,price\n{days[1]},smp,1\n")
    ledger("settle", days[1])
    return ledger


@pytest.mark.parametrize("source", ["cleared", "edges", "generated"])
def test_a_party_can_recalculate_its_statement_and_its_pin_from_public_events_and_its_units(request, source):
    with request.getfixturevalue(source).log.reading() as log:
        events, market = [log.decode(row) for row in log.rows()], log.market
    prices = [each for each in events if isinstance(each.event, PricesPublished)][-1]
    statements = [each.event for each in events if isinstance(each.event, StatementIssued)]

    assert len(statements) >= 2
    for statement in statements:
        own = {unit.unit for unit in statement.units}
        visible = [
            each for each in events if each.event.AUDIENCE == "public" or each.event.concerns_unit() in own
        ]
        reading = Reading(MemoryIndex(visible), statement.inputs.position)
        settled = market.settle(reading, statement.day, statement.rules, prices.event.by_name())

        assert settled.statements == {statement.party: statement.units}
        assert Pin.of(prices.position, [*reading.events_behind_charges(), prices]) == statement.inputs
