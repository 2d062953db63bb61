"""Files that could be read without fault, and would then say what their writers did not mean."""

from datetime import datetime, timedelta

import pytest

from ledger.intake.problems import BadInputError
from tests.driving import Ledger
from tests.intake.reading import rows_in

HEADER = "unit,period,energy_mwh\n"
READ = "A,2026-06-10T07:00,5\n"


def prices(times):
    return "name,period,price\n" + "".join(f"smp,{time},1\n" for time in times)


def stamps(first, count, minutes=60):
    return [f"{datetime.fromisoformat(first) + timedelta(minutes=minutes * n):%F %R}" for n in range(count)]


def warnings_of(times, market="sawem"):
    return rows_in(prices(times), "prices.csv", market)[1]


@pytest.mark.parametrize(("market", "minutes"), [("sawem", 60), ("isem", 30), ("isem", 60), ("ercot", 60)])
@pytest.mark.parametrize("days", [1, 3])
def test_days_that_run_to_24_00_and_lack_their_start_are_by_period_ending(market, minutes, days):
    ends = [
        f"2026-06-1{day} {end // 60:02}:{end % 60:02}"
        for day in range(days)
        for end in range(minutes, 1441, minutes)
    ]
    with pytest.raises(BadInputError, match="as the ends of periods do"):
        warnings_of(reversed(ends), market)


SEEMING_ENDS = {
    "to the next day's midnight": ("sawem", stamps("2026-06-10 01:00", 24)),
    "of an Irish trading day": ("isem", stamps("2026-06-09 23:30", 48, 30)),
    "with the same date's midnight last": ("ercot", [*stamps("2026-06-10 01:00", 23), "2026-06-10 12:00 AM"]),
}
STARTS = {
    "a whole day": ("sawem", stamps("2026-06-10 00:00", 24)),
    "a whole day, backwards": ("sawem", stamps("2026-06-10 00:00", 24)[::-1]),
    "from the 24:00 of the day before": ("sawem", ["2026-06-09 24:00", *stamps("2026-06-10 01:00", 23)]),
    "in a zone to the east": ("sawem", [f"2026-06-10 {hour:02}:00 +03:00" for hour in range(1, 25)]),
    "a day less its first hour": ("sawem", stamps("2026-06-10 01:00", 23)),
    "an Irish calendar day, by the hour": ("isem", stamps("2026-06-10 00:00", 24)),
    "an Irish trading day": ("isem", stamps("2026-06-09 23:00", 48, 30)),
}


@pytest.mark.parametrize(("market", "times"), SEEMING_ENDS.values(), ids=SEEMING_ENDS)
def test_times_that_look_like_ends_bring_a_warning(market, times):
    (warning,) = warnings_of(times, market)

    assert "If they are ends, move each back" in warning


@pytest.mark.parametrize(("market", "times"), STARTS.values(), ids=STARTS)
def test_starts_bring_none(market, times):
    assert warnings_of(times, market) == []


@pytest.mark.parametrize(
    ("title", "word"),
    [("June, in kWh", "kWh"), ("All times are UTC", "UTC"), ("Reads by hour ending", "hour ending")],
)
def test_a_title_that_says_what_the_rows_mean_brings_a_warning(title, word):
    (warning,) = rows_in(f"{title}\n{HEADER}{READ}")[1]

    assert f"line 1: this title says {word}, but is not read" in warning


def test_a_title_that_agrees_with_the_reading_brings_none():
    assert rows_in(f"June in MWh (UTC)\n{HEADER}{READ}", time_zone="UTC")[1] == []


@pytest.mark.parametrize(
    ("header", "caution"),
    [
        ("unit,period,Energy (kWh)", "Convert its values too"),
        ("unit,period,energy_mw", "Convert its values too"),
        ("unit,Period end,energy_mwh", "named by its start"),
    ],
)
def test_a_column_that_means_something_else_is_not_just_to_be_renamed(header, caution):
    with pytest.raises(BadInputError, match=caution):
        rows_in(f"{header}\n{READ}")


@pytest.mark.parametrize("word", ["NaN", "nan", "None", "NULL", "<NA>", "N/A"])
def test_a_programs_word_for_no_value_is_no_id(word):
    with pytest.raises(BadInputError, match=r"column area: .* stands for a missing value"):
        rows_in(f"unit,party,kind,area\nA,P,generator,{word}\n", "units.csv")


def test_ercots_starred_hour_is_not_taken_for_both_hours():
    with pytest.raises(BadInputError, match=r"'02:00\*' is not one that this column takes"):
        rows_in(
            "day,service,first_hour,required_mw\n2026-11-01,RRS,02:00*,5\n", "ancillary_plan.csv", "ercot"
        )


def test_a_file_named_for_parameters_is_not_taken_for_meters():
    with pytest.raises(BadInputError, match="could be nominations or meters"):
        rows_in(HEADER + READ, "june-parameters.csv")


@pytest.mark.parametrize("market", ["isem", "ercot"])
def test_a_schedule_is_not_taken_for_another_table_where_none_is_imported(market):
    with pytest.raises(BadInputError, match=r"imports no schedule.*\n1 problem"):
        rows_in("unit,period,schedule,energy_mwh\nA,2026-06-10T07:00,day-ahead,5\n", "meters.csv", market)


INSTRUCTIONS = "unit,time,level_mw,ramp_mw_per_min\n"


@pytest.mark.parametrize("level", ["10,5", "-1,250.5"])
def test_a_comma_that_splits_a_number_is_seen_though_only_a_blank_cell_is_pushed_off_the_row(level):
    split = f"A,2026-06-10T08:00,{level},\n"
    with pytest.raises(BadInputError, match=r"line 3: .* may have split a number"):
        rows_in(f"{INSTRUCTIONS}A,2026-06-10T07:00,10,\n{split}", "instructions.csv")
    if level == "10,5":
        assert "may have split a number" in rows_in(INSTRUCTIONS + split, "instructions.csv")[1][0]


def test_a_needless_last_comma_that_can_have_split_nothing_passes():
    rows, warnings = rows_in(f"{HEADER}{READ}A,2026-06-10T08:00,5,\n")
    assert (len(rows), warnings) == (2, [])


def test_reads_with_no_time_of_day_may_be_daily_totals():
    daily = f"{HEADER}A,2026-06-10,120\nA,11 June 2026,130\n"
    assert "no period has a time of day" in rows_in(daily)[1][0]
    assert rows_in(daily + READ)[1] == []
    assert rows_in("from_area,to_area,period,limit_mw\nA,B,2026-06-10,5\n", "transfers.csv")[1] == []


NAMED = {
    "a contract": (
        "isem",
        "cfds",
        "contract,unit,counterparty,side,strike,quantity_mw,first_day,last_day,withdrawn\n"
        "{},A,B,sell,95,10,2026-06-01,2026-06-30,{}\n",
    ),
    "an order": (
        "isem",
        "orders",
        "order,unit,auction,side,type,period,price,quantity_mwh,withdrawn\n"
        "{},A,day-ahead,sell,simple,2026-06-10T07:00,60,10,{}\n",
    ),
    "a unit": ("sawem", "units", "unit,party,kind,withdrawn\n{},P,supplier,{}\n"),
}


@pytest.mark.parametrize(("market", "table", "text"), NAMED.values(), ids=NAMED)
def test_a_correction_under_a_name_in_another_case_does_not_count_twice_unseen(market, table, text, tmp_path):
    ledger = Ledger.opened(tmp_path, market=market)
    zone = (",zone", ",SEM") if market == "isem" else ("", "")
    ledger.record(
        parties="party\nP\n", units="unit,party,kind{0}\nA,P,supplier{1}\nB,P,supplier{1}\n".format(*zone)
    )

    def told(name, withdrawn=""):
        return ledger("import", ledger.files(**{table: text.format(name, withdrawn)})).messages

    assert "stands beside" not in told("BASE") + told("PEAK")
    assert "'Base' is new, and stands beside 'BASE'" in told("Base")
    assert "stands beside" not in told("PEAK", "Y") + told("Peak")
