"""Kept valuations and the move between them. Sandboxes here share one project folder."""

import math
import shutil
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pyliferisk
import pytest

from claimlife.actuarial.contingencies import rolling
from claimlife.analyses.valuation import medical
from claimlife.analyses.valuation.kept_valuations import kept_files
from claimlife.errors import ClaimlifeError
from claimlife.files import write_atomically
from support.valuation import peer_table, result, said, value

DUE = '[[basis]]\npayments = "annual_due"\n'
MEN = peer_table("M", 0.035)
AT_60, AT_61 = (10_000 * pyliferisk.aax(MEN, age) for age in (60, 61))


@pytest.fixture
def refresh(make_sandbox):
    def run(day, claims, settings=DUE, as_of=None, adjustments=None):
        sandbox = make_sandbox(settings + "\n[valuation]\ntrials = 0")
        sandbox.as_of = as_of
        value(
            sandbox,
            *({"valuation_date": day, **claim} for claim in claims),
            adjustments=adjustments,
        )
        for path, content in sandbox.pending:
            write_atomically(path, content)
        return sandbox

    return run


def steps(sandbox, method="pension", basis="standard"):
    assert "misses" not in said(sandbox, "skipped")
    return result(sandbox, "roll_forward", ["basis", "method", "step"]).loc[basis, method]["amount"]


def test_each_step_is_its_own_arithmetic(refresh):
    refresh("2019-12-31", [{}] * 6)
    now = [
        {},
        {"status": "closed", "close_reason": "death", "is_deceased": True},
        {"status": "closed", "close_reason": "other"},
        {"status": "closed", "close_reason": "other", "is_disappeared": True},
        {"annual_benefit": 12_000.0},
        {"benefit_type": "permanent_partial"},
        {"annual_benefit": 5000.0},
    ]
    assert steps(refresh("2020-12-31", now)).to_dict() == pytest.approx(
        {
            "opening": 6 * AT_60,
            "changed_basis": 0,
            "payments": -60_000,
            "interest": 0.035 * 6 * (AT_60 - 10_000),
            "survival": 6 * pyliferisk.tqx(MEN, 60, 1) * AT_61,
            "timing": 0,
            "deaths": -AT_61,
            "closures": -AT_61,
            "no_longer_valued": -2 * AT_61,
            "changed_amounts": 0.2 * AT_61,
            "new_claims": 0.5 * AT_61,
            "closing": 2.7 * AT_61,
        },
        abs=0.005,
    )


def test_a_changed_basis_is_measured_on_the_opening_claims(refresh):
    refresh("2019-12-31", [{}])
    moved = steps(refresh("2020-12-31", [{}], DUE + "interest = 0.02"))
    assert moved["changed_basis"] == pytest.approx(
        10_000 * pyliferisk.aax(peer_table("M", 0.02), 60) - AT_60
    )
    assert moved["changed_amounts"] == pytest.approx(0, abs=0.005)


@pytest.mark.parametrize(
    "payments",
    [
        "weekly",
        *(
            pytest.param(name, marks=pytest.mark.slow)
            for name in ("continuous", "monthly_due", "annual_immediate")
        ),
    ],
)
@pytest.mark.parametrize(("day", "years"), [("2020-04-30", 0), ("2021-12-31", 2)])
def test_with_every_term_it_closes_to_the_cent_and_the_foreseen_is_no_change(
    refresh, payments, day, years
):
    basis = f"""
        [[basis]]
        payments = "{payments}"
        cost_of_living = 0.02
        step_down_age = 67
        step_down_share = 0.7
        end_age = 90
        closure_rate = 0.01
        spouse_share = 0.5
        medical_trend = 0.05
        medical_interest = 0.02
    """
    adjustments = "claim_number,procedure_cost,procedure_date\n1,9000,2025-03-01\n2,500,2020-02-01"

    def claims(rises):
        amounts = {"annual_benefit": 1e4 * 1.02**rises, "annual_medical": 3000 * 1.05**rises}
        return [
            {"birth_date": born, **amounts} for born in ("1960-02-29", "1981-07-17", "1941-11-03")
        ]

    refresh("2019-12-31", claims(0), basis, adjustments=adjustments)
    sandbox = refresh(day, claims(years), basis, adjustments=adjustments)
    booked = result(sandbox, "reserve_totals", "method")["reserve"]
    for method, reserve in booked.items():
        moved = steps(sandbox, method)
        assert moved.drop("closing").sum() == pytest.approx(reserve, abs=0.005)
        assert moved["changed_basis"] == pytest.approx(0, abs=0.005)
    assert steps(sandbox)["changed_amounts"] == pytest.approx(0, abs=0.005)
    assert (abs(steps(sandbox)["timing"]) < 0.005) == bool(years)


def test_it_closes_where_the_projections_horizon_matters(refresh):
    """At a force of 0.02, one in seven outlives the hundred years over which rises are followed."""
    basis = '[[basis]]\ntable = "light"\ninterest = 0\ncost_of_living = 0.03'
    refresh("2019-12-31", [{}], basis)
    moved = steps(refresh("2020-12-31", [{"annual_benefit": 10_300.0}], basis))
    one_more_rise = 10_000 * 0.03 * 1.03**99 * math.exp(-0.02 * 100) / 0.02
    assert moved["timing"] == pytest.approx(one_more_rise)
    assert moved["changed_amounts"] == pytest.approx(0, abs=0.005)


def test_a_cox_weighted_reserve_is_rolled_on_the_table(refresh, monkeypatch):
    def curves(claim_ids, years):
        return np.tile(np.exp(-0.25 * years), (len(claim_ids), 1))

    monkeypatch.setattr(medical, "claim_curves", lambda _: curves)
    basis = '[[basis]]\ntable = "flat"\nmedical_table = "cox"'
    refresh("2019-12-31", [{"annual_medical": 100.0}], basis)
    moved = steps(refresh("2020-12-31", [{"annual_medical": 200.0}], basis), "medical_projected")
    # Each unit of cost is worth 20 on the table and 4 on the curve.
    shown = moved[["opening", "changed_amounts", "changed_basis", "closing"]]
    assert shown.tolist() == pytest.approx([400, 2000, 1600 - 3200, 800], rel=1e-4)


def test_a_valuation_in_format_1_still_opens(refresh, tmp_path):
    """The file holds one man of 60 on 10,000 a year. It must never be regenerated."""
    shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "history" / "valuations")
    moved = steps(refresh("2020-12-31", [{}]))
    assert moved[["opening", "changed_basis", "changed_amounts"]].tolist() == pytest.approx(
        [AT_60, 0, 0], abs=0.005
    )


def test_an_error_in_a_step_is_refused_rather_than_absorbed(refresh, monkeypatch):
    refresh("2019-12-31", [{}])
    aged = rolling.BenefitStreams.aged
    monkeypatch.setattr(
        rolling.BenefitStreams, "aged", lambda self, years: aged(self, years + 0.01)
    )
    sandbox = refresh("2020-12-31", [{}])
    assert "misses its closing reserve" in said(sandbox, "skipped")
    assert sandbox.read("select * from results.roll_forward").empty


def test_a_carrier_with_no_new_evaluation_stands_still_and_a_run_off_book_ends_at_nothing(refresh):
    late = {"carrier": "late", "valuation_date": "2019-12-31"}
    refresh("2019-12-31", [{}, late])
    moved = steps(refresh("2020-12-31", [{"status": "closed"}, late]))
    assert moved[["payments", "closing"]].tolist() == pytest.approx([-10_000, AT_60])
    ended = steps(refresh("2021-12-31", [{"status": "closed"}] * 2))
    assert ended[["opening", "closing"]].tolist() == pytest.approx([AT_60, 0])


def test_a_correction_adds_a_revision_from_which_the_next_roll_forward_opens(refresh):
    for benefit in (10_000.0, 10_000.0, 11_000.0):
        refresh("2019-12-31", [{"annual_benefit": benefit}])
    sandbox = refresh("2020-12-31", [{}])
    kept = result(sandbox, "valuations", ["valuation_date", "revision"])
    assert kept["reserve"].tolist() == pytest.approx([AT_60, 1.1 * AT_60, AT_61], abs=0.005)
    assert kept["is_latest"].tolist() == [False, True, True]
    assert steps(sandbox)["opening"] == pytest.approx(1.1 * AT_60)


def test_an_as_of_run_fills_a_gap_but_never_replaces_a_valuation_made_at_the_time(refresh):
    refresh("2019-12-31", [{}])
    refresh("2019-12-31", [{"annual_benefit": 1.0}], as_of=date(2019, 12, 31))
    sandbox = refresh("2018-12-31", [{}], as_of=date(2018, 12, 31))
    files = {
        file.path.name: file.is_as_of for file in kept_files(sandbox.project.history / "valuations")
    }
    assert files == {"2018-12-31.001.parquet": True, "2019-12-31.001.parquet": False}
    assert sandbox.read("select * from results.roll_forward").empty


def test_nothing_is_kept_until_the_warehouse_is_served(sandbox):
    assert kept_files(value(sandbox, {}).project.history / "valuations") == []


def test_a_damaged_file_is_named(refresh):
    (file,) = kept_files(refresh("2019-12-31", [{}]).project.history / "valuations")
    file.path.write_bytes(file.path.read_bytes()[:-20])
    with pytest.raises(ClaimlifeError, match=r"2019-12-31\.001\.parquet is damaged"):
        refresh("2020-12-31", [{}])


@pytest.mark.parametrize(("in_force", "is_warned"), [("2019-12-31", False), ("2018-12-31", True)])
def test_opening_from_a_withdrawn_evaluation_is_warned_of(
    refresh, make_sandbox, in_force, is_warned
):
    refresh("2019-12-31", [{}])
    sandbox = make_sandbox(DUE)
    days = pd.to_datetime([in_force, "2020-12-31"])
    sandbox.write("marts.dim_evaluations", pd.DataFrame({"evaluation_date": days}))
    value(sandbox, {"valuation_date": "2020-12-31"})
    assert steps(sandbox)["opening"] == pytest.approx(AT_60)
    assert ("no evaluation of that date" in said(sandbox, "warning")) == is_warned


def test_a_claim_that_was_held_twice_rolls_forward_once_it_is_linked(refresh, make_sandbox):
    refresh("2019-12-31", [{"claim_id": 1}, {"claim_id": 2}, {"claim_id": 4}])
    sandbox = make_sandbox(DUE + "\n[valuation]\ntrials = 0")
    links = pd.DataFrame({"alias_id": [1, 2, 3, 4], "claim_id": [1, 1, 3, 3]})
    sandbox.write("raw.claim_links", links)
    value(sandbox, *({"claim_id": n, "valuation_date": "2020-12-31"} for n in (1, 3)))
    moves = steps(sandbox)
    assert moves[["no_longer_valued", "new_claims", "closing"]].tolist() == pytest.approx(
        [-AT_60, 0, 2 * AT_61], abs=0.01
    )
