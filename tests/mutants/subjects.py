"""What is mutated, and the tests that should notice."""

from typing import NamedTuple


class Subject(NamedTuple):
    sources: tuple[str, ...]
    tests: tuple[str, ...]


def _in(folder, *names):
    return tuple(f"tests/{folder}/test_{name}" + ".py" * ("::" not in name) for name in names)


_TWINS = "tests/mutants/twins.py::test_"

SUBJECTS = {
    "rounding": Subject(("domain/quantities.py",), ("tests/test_quantities.py",)),
    "sawem": Subject(
        ("domain/sawem/settlement/*.py",),
        (
            f"{_TWINS}sawem",
            *_in(
                "sawem/settlement",
                "cases.py::test_edges_statement",
                "cases.py::test_edges_prices",
                "charges",
                "edges",
                "days",
            ),
            *_in(
                "regional",
                "trades.py::test_an_export_is_served_and_its_gain_stays_in_the_interchange_account",
            ),
            "tests/disputes/test_causes.py::test_r16s_other_reading_takes_the_five_percent_as_a_bound",
            "tests/disputes/test_causes.py::test_the_forecast_error_adds_to_the_imbalance",
            "tests/dispatch/test_instructions.py",
            *_in(
                "reports",
                "figures.py::test_unserved_demand_is_in_the_margin_the_load_shed_and_the_forecast_error",
                "figures.py::test_the_stacks_run_from_the_schedule_in_order_of_price",
                "figures.py::test_imbalances_and_the_forecast_error_give_the_indicative_prices",
                "figures.py::test_a_negative_error_is_sold_and_a_lower_eac_shortens_the_stack",
            ),
        ),
    ),
    "isem-balancing": Subject(
        ("domain/isem/balancing/charges/*.py", "domain/isem/balancing/quantities.py"),
        (f"{_TWINS}isem", *_in("isem/balancing", "charges", "edges", "overnight")),
    ),
    "isem-capacity": Subject(
        ("domain/isem/capacity/charges/*.py", "domain/isem/capacity/stop_loss.py"),
        _in(
            "isem/capacity",
            "bounds",
            "settlement",
            "stop_loss",
            "register.py::test_new_capacity_is_paid_from_commissioning_until_termination",
        ),
    ),
    "isem-trades": Subject(
        ("domain/isem/positions/charges.py", "domain/isem/hedges/*/charges.py"),
        _in("isem/hedges", "cfds", "ftrs") + _in("isem/published", "trades"),
    ),
    "ercot": Subject(
        ("domain/ercot/charges/*.py", "domain/ercot/charges/makewhole/*.py"),
        (
            f"{_TWINS}ercot",
            *_in(
                "ercot/charges",
                "energy_and_obligations",
                "generic_caps",
                "make_whole",
                "services",
                "shadow_settlement",
                "cleared_days.py::test_paragraph_7_a_cleared_three_part_offer_is_made_whole",
                "cleared_days.py::test_a_start_follows_from_how_the_clearing_of_the_day_before_ended",
                "cleared_days.py::test_a_commitment_for_reserve_alone_is_made_whole_only_over_imported_energy",
                "cleared_days.py::test_a_resource_that_the_clearing_never_saw_opens_as_declared_or_as_the_day_before_left_it",
            ),
            *_in("ercot/finance", "accounts"),
            *_in(
                "ercot/rights",
                "day_ahead.py::test_a_rent_with_no_right_to_pay_is_credited_or_left_unallocated",
                "day_ahead.py::test_the_cent_that_three_shares_of_a_shortfall_leave_goes_to_rounding",
                "real_time",
            ),
        ),
    ),
    "ercot-rights": Subject(
        ("domain/ercot/rights/charges/*.py",),
        _in(
            "ercot/rights",
            "day_ahead",
            "real_time",
            "twin.py::test_a_random_day_agrees_with_the_twin_and_sums_to_zero[0]",
            "twin.py::test_a_random_day_agrees_with_the_twin_and_sums_to_zero[1]",
        ),
    ),
    "verify": Subject(
        ("ledger/log/verification.py", "ledger/log/verifying/*.py", "ledger/log/signing/keyring.py"),
        _in(
            "log",
            "each_check",
            "likeness",
            "runs",
            "tampering.py::test_an_edit_to_the_database_is_placed",
            "tampering.py::test_a_rollback_is_sound_in_itself_but_fails_the_kept_checkpoint",
            "tampering.py::test_another_ledgers_checkpoint_or_key_fails",
        )
        + _in("evidence", "signed_submissions.py::test_the_operator_cannot_forge_a_submission"),
    ),
    "standalone": Subject(
        ("verifier/verify_bundle.py",),
        _in(
            "verifier",
            "each_demand",
            "standalone.py::test_the_verifier_on_a_vector",
            "standalone.py::test_bad_usage_exits_2",
        ),
    ),
}
