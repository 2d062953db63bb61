"""Cases in which each bound of the difference charges binds. The strike is 500 unless it is given."""

import pytest

from tests.driving import DAY
from tests.isem.capacity.market import register
from tests.isem.capacity.test_register import BONDED, milestones, paid
from tests.isem.capacity.test_settlement import AT, differences, dispatched, imbalance, parameters, trades
from tests.isem.capacity.test_stop_loss import capped

CCGT, DSU, LINK = (
    {"capacity_register": register(f"{unit},1,,{mw},1")}
    for unit, mw in (("CCGT", 200), ("DSU", 50), ("LINK", 200))
)
SCARCE, NOON = {"prices": imbalance(1000)}, f"{DAY}T12:00"


def read(unit, mwh):
    return {"meters": f"unit,period,energy_mwh\n{unit},{AT},{mwh}\n"}


def charged(unit, **by_charge):
    return {(unit, charge): (mwh, f"{euro}.00") for charge, (mwh, euro) in by_charge.items()}


CASES = {
    "a slice under the strike is free, and earns nothing back": (
        CCGT | SCARCE | {"trades": trades("CCGT", "day-ahead,sell,400,30", "intraday-1,sell,600,70")},
        charged("CCGT", difference=(-70, -7000)),
    ),
    "a dear sale is charged, and a cheap imbalance price is not": (
        CCGT | {"trades": trades("CCGT", "day-ahead,sell,600,30"), "prices": imbalance(80)},
        charged("CCGT", difference=(-30, -3000)),
    ),
    "with no balancing action, the price of the trades is the imbalance price": (
        CCGT | {"trades": trades("CCGT", "day-ahead,sell,600,30")} | read("CCGT", 30),
        charged("CCGT", difference=(-30, -3000), undelivered=(-70, -7000)),
    ),
    "a dear accepted offer is charged, though nothing else is dear": (
        CCGT | dispatched("CCGT", 160, 700) | {"prices": imbalance(80)},
        charged("CCGT", difference=(-80, -16000)),
    ),
    "one dear half-hour among cheap ones, each with its own strike": (
        CCGT | {"prices": imbalance(600) + f"{NOON},imbalance,80\n{NOON},strike,900\n{AT},strike,550\n"},
        charged("CCGT", undelivered=(-100, -5000)),
    ),
    "a price over another half-hour's strike, and under its own": (
        CCGT | {"prices": imbalance(600) + f"{NOON},strike,500\n{AT},strike,700\n"},
        {},
    ),
    "continuous trades are not netted as an auction's are": (
        CCGT | SCARCE | {"trades": trades("CCGT", "continuous,sell,600,100", "continuous,buy,600,40")},
        charged("CCGT", difference=(-100, -10000)),
    ),
    "services count only towards what is left": (
        CCGT
        | SCARCE
        | {
            "trades": trades("CCGT", "day-ahead,sell,400,90"),
            "capacity_services": f"unit,period,system_services_mw\nCCGT,{AT},100\n",
        },
        {},
    ),
    "a link that offers more than it owes earns nothing": (
        LINK | SCARCE | {"availability": f"unit,period,available_mw\nLINK,{AT},440\n"},
        {},
    ),
    "a link that declares nothing has its registered capacity": (LINK | SCARCE, {}),
    "a demand-side unit that does more than it was told earns nothing": (
        DSU | SCARCE | dispatched("DSU", 40, 900) | read("DSU", 23),
        {},
    ),
    "one that consumes is short only of its dispatch": (
        DSU | SCARCE | dispatched("DSU", 40, 900) | read("DSU", -3),
        charged("DSU", undelivered=(-20, -10000)),
    ),
    "and never of more than its obligation": (
        DSU | SCARCE | dispatched("DSU", 80, 900) | read("DSU", 0),
        charged("DSU", undelivered=(-25, -12500)),
    ),
    "one that delivers is not short by a watt-hour, which is worth a cent": (
        DSU | {"prices": imbalance(10_500)} | dispatched("DSU", 40, 900) | read("DSU", 20),
        {},
    ),
    "only the dear step of an accepted offer is charged": (
        CCGT
        | dispatched("CCGT", 160, 700)
        | {
            "prices": imbalance(80),
            "standing_offers": "unit,side,step1_mw,price1,step2_mw,price2\nCCGT,inc,100,90,160,700\n",
        },
        charged("CCGT", difference=(-30, -6000)),
    ),
    "a supplier is hedged by others' obligations, with no tariff": (
        LINK | SCARCE | read("HOME", -10),
        charged("HOME", difference=(10, 5000)),
    ),
    "but not by one for another day": (
        SCARCE | read("HOME", -10) | {"capacity_register": register("LINK,1,,200,1,,2026-06-01,2026-06-01")},
        {},
    ),
    "a supplier that exports has no demand to hedge": (
        read("HOME", 10) | {"prices": imbalance(10_500), "parameters": parameters("capacity_tariff,1")},
        {},
    ),
}


@pytest.mark.parametrize(("tables", "expected"), CASES.values(), ids=CASES)
def test_a_bound_binds(registered, tables, expected):
    assert differences(registered, **tables) == expected


def test_a_bond_is_forfeited_once_by_its_own_unit(held):
    held.record(capacity_milestones=milestones(*BONDED, "terminated,2025-07-01,"))

    assert paid(held, "NEW", "2025-07-01") == [("bond_forfeit", "-300000.00")]
    assert list(held.amounts(day="2025-07-01")) == [("NEW", "23:00", "bond_forfeit")]
    assert paid(held, "NEW", "2025-07-02") == paid(held, "NEW", "2025-03-20") == []


def test_an_award_with_no_bond_forfeits_nothing_and_nor_does_another_units(registered):
    registered.record(capacity_register=register("NEW,1,new,30,1", "PEAK,1,new,30,1"))
    reached = (
        "NEW,terminated,2025-07-01,",
        "PEAK,accepted,2025-03-20,",
        "PEAK,bond-posted,2025-03-20,300000",
    )
    rows = "".join(f"T-4,{row}\n" for row in reached)
    registered.record(capacity_milestones=f"award,unit,milestone,day,bond\n{rows}")

    assert paid(registered, "NEW", "2025-07-01") == registered.lines(day="2025-07-01") == []


def test_the_stop_loss_sees_one_dear_half_hour_among_cheap_ones(registered):
    """50 MWh at 40 over the strike, against a weekly limit of 1500."""
    prices = imbalance(540) + f"{NOON},imbalance,80\n{NOON},strike,900\n"
    registered.record(capacity_register=register("CCGT,1,,100,20"), prices=prices)
    registered("settle", DAY)

    assert capped(registered, DAY) == [("2026-06-07", "ARD", 1500, 500)]


def test_a_day_with_no_imbalance_price_uses_none_of_the_stop_loss(registered):
    registered.record(**CCGT, **read("CCGT", 0))
    registered("settle", DAY)

    assert capped(registered, DAY) == []


def test_only_a_generator_or_a_store_holds_system_services(registered):
    services = f"unit,period,system_services_mw\nDSU,{AT},10\n"

    assert "Only a generator's or a store's" in registered.refused_import(capacity_services=services)


def test_a_corrected_award_moves_the_limits_only_after_a_rerun(registered):
    registered.record(capacity_register=register("CCGT,1,,100,20"), prices=imbalance(540))
    registered("settle", DAY)
    registered.record(capacity_register=register("CCGT,1,,100,10"))
    assert capped(registered, DAY) == [("2026-06-07", "ARD", 1500, 500)]

    registered("settle", DAY)

    assert capped(registered, DAY) == [("2026-06-07", "ARD", 750, 1250)]


def test_passing_an_obligation_on_is_no_sale_and_lowers_no_limit(registered):
    """Half of 100 MW is passed on, so 25 MWh go undelivered at 80 over the strike."""
    entries = register("CCGT,1,,100,20", f"CCGT,2,secondary,-50,20,,{DAY},{DAY}")
    registered.record(capacity_register=entries, prices=imbalance(580))
    registered("settle", DAY)

    assert "secondary_capacity_sale" not in {row["charge"] for row in registered.lines()}
    assert capped(registered, DAY) == [("2026-06-07", "ARD", 1500, 500)]


def test_a_supplier_abroad_is_neither_levied_nor_hedged(registered):
    registered.record(
        units="unit,party,kind,zone\nAWAY,HOME,supplier,GB\n",
        parameters=parameters("capacity_tariff,9"),
        trades=trades("AWAY", "day-ahead,buy,600,10"),
        **SCARCE,
    )
    registered("settle", DAY)

    assert {row["charge"] for row in registered.lines()} == {"day_ahead_purchase"}


def test_an_entry_for_some_hours_is_paid_only_in_them_beside_one_for_the_whole_day(registered):
    """A megawatt at 17 520 a year earns 1 in each half-hour."""
    header = "capacity_year,award,unit,capacity,quantity_mw,price,first_day,last_day,from_hour,to_hour\n"
    entries = (("ALL", 10, ","), ("SOME", 5, "18,19"))
    rows = (
        f"2025-10-01,{award},CCGT,secondary,{mw},17520,{DAY},{DAY},{hours}\n" for award, mw, hours in entries
    )
    registered.record(capacity_register=header + "".join(rows), prices=imbalance(80))
    registered("settle", DAY)

    amounts = registered.amounts()
    assert [amounts["CCGT", at, "secondary_capacity_sale"] for at in ("17:30", "18:00")] == ["10.00", "15.00"]


def test_a_generator_that_consumes_is_neither_levied_nor_hedged_as_a_supplier(registered):
    registered.record(parameters=parameters("capacity_tariff,9"), **SCARCE, **read("CCGT", -10))
    registered("settle", DAY)

    assert {row["charge"] for row in registered.lines()} == {"imbalance"}
