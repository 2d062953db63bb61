"""Unless a case says otherwise, CT has the rules page's offer, and caps of $5 000, $45 and $42."""

import pytest

from tests.driving import DAY
from tests.ercot.charges.days import at, awards, of_charge, prices, settled, table

OFFER = "unit,day,mw,price,minimum_energy_price,start_hot,start_intermediate,start_cold,configuration"
EXAMPLE = {
    "resources": "unit,lsl_mw,hsl_mw\nCT,50,200\n",
    "three_part_offers": table(OFFER, ("CT", DAY, 200, 40, 30, 5000)),
    "prices": prices((9, "NODE", 35), (10, "NODE", 35), (11, "NODE", 45), (12, "NODE", 45), (11, "RRS", 10)),
    "awards": awards((10, "CT", "three-part", 100), (11, "CT", "three-part", 150)),
}


def paid(ledger, **changes):
    return list(of_charge(settled(ledger, **EXAMPLE | changes), "DAMWAMT").values())


def offer(*points, minimum=30, starts=(5000,)):
    return table(OFFER, *(("CT", DAY, mw, price, minimum, *starts) for mw, price in points))


def with_hourly_cost(dollars):
    return table(OFFER.replace("start_intermediate", "hourly_cost"), ("CT", DAY, 200, 40, 30, 5000, dollars))


def breakers(*rows):
    return table("period,unit,on_line_minutes,off_line_minutes", *rows)


def self_committed(hour):
    return EXAMPLE["awards"] + f"{at(hour)},CT,three-part,50,,,,,,Y\n"


def test_the_rules_pages_example_pays_1500_and_2250(ledger):
    amounts = settled(ledger, **EXAMPLE)

    assert of_charge(amounts, "DAMWAMT") == {("CT", "10:00"): "-1500.00", ("CT", "11:00"): "-2250.00"}
    told = ledger("explain", DAY, "CT", at(10), "DAMWAMT").text.replace(" ", "")
    for figure in ("DAMGCOST=14000.00", "ΣDAEREV=-10250.00", "DASUCAP=5000.00", "DAAIEC=40.00", "FIP=3"):
        assert figure in told


# Revenue is 10 250, and the two hours take 2/5 and 3/5 of what that leaves.
CASES = {
    "a start above its cap is cut to 5 000": (
        {"three_part_offers": offer((200, 40), starts=(9000,))}, ["-1500.00", "-2250.00"]),
    "minimum energy is cut to 15 times the fuel price, so 15 500": (
        {"three_part_offers": offer((200, 40), minimum=60)}, ["-2100.00", "-3150.00"]),
    "a curve wholly above its cap costs 42, so 14 300": (
        {"three_part_offers": offer((200, 90))}, ["-1620.00", "-2430.00"]),
    "a curve that crosses its cap at 110 MW costs 1 750 and 2 160 + 1 680, so 13 590": (
        {"three_part_offers": offer((50, 30), (200, 60))}, ["-1336.00", "-2004.00"]),
    "verifiable costs replace the generic caps, so 4 000 + 2 000 + 5 250": (
        {"verifiable_costs": "unit,start_cold_cap,minimum_energy_cap,energy_cap\nCT,4000,20,35\n"},
        ["-400.00", "-600.00"]),
    "a verifiable start leaves the other caps generic, so 13 000": (
        {"verifiable_costs": "unit,start_cold_cap\nCT,4000\n"}, ["-1100.00", "-1650.00"]),
    "beyond the curve its last price holds": (
        {"three_part_offers": offer((120, 40))}, ["-1500.00", "-2250.00"]),
    "an award under the LSL costs only its own minimum energy, so 10 200 against 6 450": (
        {"awards": awards((10, "CT", "three-part", 30), (11, "CT", "three-part", 120))},
        ["-750.00", "-3000.00"]),
    "500 for each hour on-line makes minimum energy 40, so 15 000": (
        {"three_part_offers": with_hourly_cost(500)}, ["-1900.00", "-2850.00"]),
    "and 1 000 is capped with it at 45, so 15 500": (
        {"three_part_offers": with_hourly_cost(1000)}, ["-2100.00", "-3150.00"]),
    "an hour off-line outside the commitment changes nothing": (
        {"breakers": breakers((8, "CT", 0), (9, "CT", 0))}, ["-1500.00", "-2250.00"]),
    "a commitment at 0 MW has no energy to spread a payment over": (
        {"awards": awards((10, "CT", "three-part", 0))}, []),
    "a generic cap is a dated parameter, so 13 000": (
        {"parameters": f"name,effective_from,value\nstart_cap_simple_cycle_large,{DAY},4000\n"},
        ["-1100.00", "-1650.00"]),
    "seven hours off-line is a hot start, so 11 000": (
        {"three_part_offers": offer((200, 40), starts=(2000, 3000, 5000)),
         "awards": self_committed(2), "prices": EXAMPLE["prices"] + f"{at(2)},NODE,1\n"},
        ["-300.00", "-450.00"]),
    "off-line since midnight is an intermediate start, so 12 000": (
        {"three_part_offers": offer((200, 40), starts=(2000, 3000, 5000)),
         "opening_states": f"unit,day,on_line\nCT,{DAY},Y\n"}, ["-700.00", "-1050.00"]),
    "and a hot one for a resource that stays hot for eleven hours": (
        {"three_part_offers": offer((200, 40), starts=(2000, 3000, 5000)),
         "resources": "unit,lsl_mw,hsl_mw,intermediate_after_h\nCT,50,200,11\n",
         "opening_states": f"unit,day,on_line\nCT,{DAY},Y\n"}, ["-300.00", "-450.00"]),
    "declared on-line at midnight, it has no start in the first hour": (
        {"opening_states": f"unit,day,on_line\nCT,{DAY},Y\n", "prices": prices((0, "NODE", 20)),
         "awards": awards((0, "CT", "three-part", 50))}, ["-500.00"]),
    "with no history it is a cold start": (
        {"three_part_offers": offer((200, 40), starts=(2000, 3000, 5000))}, ["-1500.00", "-2250.00"]),
    "and after 100 hours off-line": (
        {"three_part_offers": offer((200, 40), starts=(2000, 3000, 5000)),
         "opening_states": f"unit,day,on_line,for_h\nCT,{DAY},N,100\n"}, ["-1500.00", "-2250.00"]),
    "off-line since an hour before midnight is an intermediate start": (
        {"three_part_offers": offer((200, 40), starts=(2000, 3000, 5000)),
         "opening_states": f"unit,day,on_line,for_h\nCT,{DAY},N,1\n"}, ["-700.00", "-1050.00"]),
    "eight hours off-line is an intermediate start": (
        {"three_part_offers": offer((200, 40), starts=(2000, 3000, 5000)),
         "awards": self_committed(1), "prices": EXAMPLE["prices"] + f"{at(1)},NODE,1\n"},
        ["-700.00", "-1050.00"]),
    "38 hours before midnight and ten after it make a cold start": (
        {"three_part_offers": offer((200, 40), starts=(2000, 3000, 5000)),
         "opening_states": f"unit,day,on_line,for_h\nCT,{DAY},N,38\n"}, ["-1500.00", "-2250.00"]),
    "an hour that its plan self-commits is not made whole, and the next has no start": (
        {"operating_plans": f"unit,day,first_hour,last_hour,status\nCT,{DAY},11,11,self-committed\n",
         "prices": prices((10, "NODE", 1), (11, "NODE", 30))}, ["-1000.00"]),
    "500 for reserve is revenue": (
        {"awards": EXAMPLE["awards"] + f"{at(11)},CT,RRS,50,,,,,,\n"}, ["-1300.00", "-1950.00"]),
    "no start after a self-committed hour": ({"awards": self_committed(9)}, []),
    "no start before a self-committed hour": ({"awards": self_committed(12)}, []),
    "four minutes off-line earn no start": ({"breakers": breakers((10, "CT", 60, 4))}, []),
    "nor a cent of one, so 9 000 against 5 000": (
        {"breakers": breakers((10, "CT", 60, 4)), "prices": prices((10, "NODE", 20), (11, "NODE", 20))},
        ["-1600.00", "-2400.00"]),
    "an offer that leaves out a committed hour guarantees nothing": (
        {"three_part_offers": table(f"{OFFER},first_hour,last_hour",
                                    ("CT", DAY, 200, 40, 30, 5000, "", "", "", 11, 11))}, []),
    "five minutes off-line and one on-line earn it all": (
        {"breakers": breakers((10, "CT", 1, 5))}, ["-1500.00", "-2250.00"]),
    "an hour off-line loses its 3 500": ({"breakers": breakers((10, "CT", 0))}, ["-100.00", "-150.00"]),
    "never on-line, it is not paid even at negative prices": (
        {"breakers": breakers((10, "CT", 0), (11, "CT", 0)),
         "prices": prices((10, "NODE", -5), (11, "NODE", -5))}, []),
    "storage is never made whole": (
        {"three_part_offers": table(OFFER, ("BATTERY", DAY, 200, 900)),
         "awards": awards((10, "BATTERY", "three-part", 100))}, []),
}  # fmt: skip


@pytest.mark.parametrize(("changes", "dollars"), CASES.values(), ids=CASES)
def test_the_guarantee_is_capped_and_must_be_earned(ledger, changes, dollars):
    assert paid(ledger, **changes) == dollars


def test_each_run_of_hours_stands_alone(ledger):
    own = awards((9, "CT", "three-part", 50), (11, "CT", "three-part", 50))
    # The first has 6 500 less 1 750. The second's profit does not count against it.
    assert paid(ledger, awards=own, prices=prices((9, "NODE", 35), (11, "NODE", 900))) == ["-4750.00"]


def test_a_start_that_the_day_before_paid_for_is_not_paid_again(ledger):
    ledger.record(awards=awards((23, "CT", "three-part", 50), day="2026-06-09"))

    assert paid(ledger, awards=awards((0, "CT", "three-part", 50)), prices=prices((0, "NODE", 20))) == [
        "-500.00"
    ]


def test_a_missing_start_is_explained_by_the_last_award_of_the_day_before(ledger):
    _, last = (
        ledger.record(awards=awards((hour, "CT", "three-part", 50), day="2026-06-09"))[0]["position"]
        for hour in (5, 23)
    )
    paid(ledger, awards=awards((0, "CT", "three-part", 50)), prices=prices((0, "NODE", 20)))

    assert f"on-line as the day began [{last}]" in ledger("explain", DAY, "CT", at(0), "DAMWAMT").text


def test_a_declared_opening_overrules_the_awards_of_the_day_before(ledger):
    ledger.record(awards=awards((23, "CT", "three-part", 50), day="2026-06-09"))

    assert paid(
        ledger,
        opening_states=f"unit,day,on_line\nCT,{DAY},N\n",
        awards=awards((0, "CT", "three-part", 50)),
        prices=prices((0, "NODE", 20)),
    ) == ["-5500.00"]


def test_a_bundle_holds_the_day_befores_award_that_a_start_depends_on(ledger, tmp_path):
    ledger.record(
        awards=awards((23, "CT", "three-part", 50), (23, "L", "purchase", 50, "NODE"), day="2026-06-09")
    )
    paid(ledger)

    for party in ("GEN", "LSE"):
        ledger("bundle", DAY, "--party", party, "--output", tmp_path / f"{party}.zip")
        ledger("audit", tmp_path / f"{party}.zip", "--key", ledger.key)


def test_a_day_with_no_day_ahead_prices_settles_no_award(ledger):
    failure = f"failed_prices,day,reason\nsettlement-points,{DAY},The engine failed\n"

    assert settled(ledger, **EXAMPLE, **{"price-failures": failure}) == {}
    assert "not calculated" in ledger("explain", DAY, "CT", at(10), "DAMWAMT").text


def train_paid(ledger, running, **changes):
    """Energy earns 19 and costs 20: 100 an hour. A start is 6 000, and a rise 2 × 6 810 − 6 000 = 7 620."""
    return paid(
        ledger,
        resources="unit,configuration,lsl_mw,hsl_mw,combustion_turbines\nCC,1x1,100,200,1\nCC,2x1,100,400,2\n",
        three_part_offers=table(
            OFFER,
            ("CC", DAY, 200, 20, 20, 6000, "", "", "1x1"),
            ("CC", DAY, 400, 20, 20, 15000, "", "", "2x1"),
        ),
        awards=awards(
            *((hour, "CC", "three-part", 100, "", "", "", "", each) for hour, each in enumerate(running))
        ),
        prices=prices(*((hour, "NODE", 19) for hour in range(4))),
        **changes,
    )


def test_a_train_is_paid_each_rise_in_capped_start_cost_and_repays_no_fall(ledger):
    assert train_paid(ledger, ["1x1", "2x1", "1x1", "2x1"]) == ["-5410.00"] * 4


def plans_1x1(hour_ending):
    header = "unit,configuration,day,first_hour,last_hour,status"
    return {"operating_plans": table(header, ("CC", "1x1", DAY, hour_ending, hour_ending, "self-committed"))}


def opens_in(configuration):
    return {"opening_states": table("unit,day,on_line,configuration", ("CC", DAY, "Y", configuration))}


TRAINS = {
    "from its own 1x1 it is paid the rise alone":  (["1x1", "2x1"], plans_1x1(1),    ["-7720.00"]),
    "staying in its own 1x1 earns only energy":    (["1x1", "1x1"], plans_1x1(1),    ["-100.00"]),
    "no start before an hour that it plans":       (["1x1"],        plans_1x1(2),    ["-100.00"]),
    "on-line in 1x1 at midnight, it rises":        (["2x1"],        opens_in("1x1"), ["-7720.00"]),
    "on-line in 2x1 at midnight, it does not":     (["2x1"],        opens_in("2x1"), ["-100.00"]),
}  # fmt: skip


@pytest.mark.parametrize(("running", "changes", "dollars"), TRAINS.values(), ids=TRAINS)
def test_a_train_that_runs_of_its_own_accord_is_paid_no_start(ledger, running, changes, dollars):
    assert train_paid(ledger, running, **changes) == dollars


def test_a_rise_from_a_configuration_with_no_offer_is_the_whole_start(ledger):
    assert paid(
        ledger,
        resources="unit,configuration,lsl_mw,hsl_mw\nCC,1x1,100,200\nCC,2x1,100,400\n",
        three_part_offers=table(OFFER, ("CC", DAY, 400, 20, 20, 6000, "", "", "2x1")),
        awards=awards((0, "CC", "three-part", 100, "", "", "", "", "2x1")),
        prices=prices((0, "NODE", 19)),
        **opens_in("1x1"),
    ) == ["-6100.00"]


def test_a_configuration_that_was_never_registered_has_no_offer(ledger):
    assert train_paid(ledger, ["3x1"]) == []


def test_a_rise_from_a_configuration_that_was_never_registered_is_the_whole_start(ledger):
    ledger.record(awards=awards((23, "CC", "three-part", 100, "", "", "", "", "1x0"), day="2026-06-09"))

    assert train_paid(ledger, ["1x1"]) == ["-6100.00"]


def test_a_diesels_start_cap_is_58_dollars_a_megawatt(ledger):
    units = "unit,party,kind,point,category\nCT,GEN,generator,NODE,diesel\n"

    # 11 600 + 3 000 + 6 000, less 10 250.
    assert paid(ledger, units=units, three_part_offers=offer((200, 40), starts=(20000,))) == [
        "-4140.00",
        "-6210.00",
    ]


def test_the_cost_goes_to_buyers_of_energy_and_of_obligations_that_are_settled(ledger):
    bought = awards(
        (10, "L", "purchase", 100, "NODE"),
        (10, "F", "ptp", 50, "NODE", "HUB", 5, "kept"),
        (10, "F", "ptp", 70, "NODE", "HUB", 1, "outside"),
        (10, "G", "ptp-linked", 30, "NODE", "HUB"),
    )
    ledger.record(awards=bought, prices=prices((10, "HUB", 40)))

    shares = of_charge(settled(ledger, **EXAMPLE), "LADAMWAMT")

    assert shares == {("LSE@ERCOT", "10:00"): "1000.00", ("FIN@ERCOT", "10:00"): "500.00"}


def test_a_commitment_with_no_offer_is_warned_of_and_explained(ledger):
    ledger.record(prices=EXAMPLE["prices"], awards=EXAMPLE["awards"])

    assert "No make-whole is worked out for CT" in ledger("settle", DAY).messages
    assert "no three-part offer is recorded" in ledger("explain", DAY, "CT", at(10), "DAMWAMT").text


def test_a_cap_that_needs_the_fuel_price_refuses_a_day_without_one(ledger):
    ledger.record(parameters="name,withdrawn\nfuel_index_price,Y\n", **EXAMPLE)

    assert "No fuel_index_price is in force" in ledger.refusal("settle", DAY)


def test_a_failed_price_with_none_to_stand_in_asks_for_the_day_befores(ledger):
    reserve = {"awards": EXAMPLE["awards"] + f"{at(11)},CT,REGUP,50,,,,,,\n"}
    ledger.record(
        **EXAMPLE | reserve, **{"price-failures": f"failed_prices,day,reason\nREGUP,{DAY},Failed\n"}
    )

    assert "price report for 2026-06-09" in ledger.refusal("settle", DAY)


def test_breakers_are_refused_for_what_is_never_made_whole(ledger):
    assert "never made whole" in ledger.refused_import(breakers=breakers((10, "BATTERY", 60)))
