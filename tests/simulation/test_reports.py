from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from claimlife.simulation import (
    FAULTS,
    Design,
    Reopenings,
    pensioners,
    reports,
    simulate,
    write_call,
    write_claims,
    write_loss_runs,
)

CALL_WIDTHS = {
    "year": 2,
    "carrier": 5,
    "claim_number": 18,
    "state": 2,
    "injury_date": 6,
    "pension_date": 6,
    "age_at_injury": 2,
    "sex": 1,
    "benefit": 1,
    "medical_paid": 7,
    "medical_incurred": 7,
    "indemnity_paid": 7,
    "indemnity_incurred": 7,
    "reason": 1,
    "kind": 1,
}


def history(book, listing="all"):
    return pd.concat(reports(book, listing)).rename_axis("claim").reset_index()


@pytest.fixture(scope="module")
def book():
    design = Design(2_000, months_between=36, missing_sex=0.2, reopenings=Reopenings((0.2, 0.1)))
    return simulate(design)


def test_paid_never_falls_and_a_closed_claim_has_no_reserve(book):
    rows = history(book)
    paid = rows.medical_paid + rows.indemnity_paid
    reserve = rows.medical_incurred + rows.indemnity_incurred - paid
    assert paid.groupby(rows.claim).diff().min() == 0
    assert (reserve[rows.status == "closed"] == 0).all()
    assert (reserve[rows.status != "closed"] > 0).all()


def test_reports_know_nothing_of_the_future(book):
    rows = history(book)
    for column in ("injury_date", "close_date", "reopen_date", "death_date"):
        assert rows[column].notna().any()
        assert not (rows[column] > rows.evaluation_date).any()


def test_a_finished_reopening_adds_its_cost_to_paid(book):
    spells = book.reopenings.drop_duplicates("claim", keep=False).set_index("claim")
    spells = spells[(spells.closed_date < "2015-12-31") & (spells.reopened_date > "2015-12-31")]
    spells = spells[spells.reclosed_date < "2024-12-31"]
    paid = history(book).groupby("claim").medical_paid.agg(["first", "last"]).loc[spells.index]
    assert len(spells) > 5
    np.testing.assert_allclose(paid["last"] - paid["first"], spells.cost, atol=0.011)


def test_indemnity_is_level_and_medical_trends():
    book = simulate(pensioners(20_000, medical_trend=0.08))
    rows = history(book).set_index(["evaluation_date", "claim"])
    still_open = book.claims[book.claims.close_date > "2024-12-31"]
    paid = rows[["indemnity_paid", "medical_paid"]].groupby("claim").diff()
    in_2022, in_2023 = (paid.loc[f"{year}-12-31"].loc[still_open.index] for year in (2022, 2023))
    benefit = still_open.annual_benefit * 365 / 365.25
    np.testing.assert_allclose(in_2023.indemnity_paid, benefit, atol=0.011)
    assert in_2023.medical_paid.sum() / in_2022.medical_paid.sum() == pytest.approx(1.08, abs=0.02)
    # The middle of 2023 is a year and a half before the prices of the last evaluation.
    expected = still_open.annual_medical.sum() / 1.08**1.5
    assert in_2023.medical_paid.sum() == pytest.approx(expected, rel=0.015)


def test_each_fault_shows_on_exactly_the_claims_that_the_truth_names():
    design = pensioners(6_000, first_evaluation=date(2018, 12, 31))
    book = simulate(replace(design, faults=dict.fromkeys(FAULTS, 0.1)))
    rows = history(book, "open_and_just_closed")
    by_claim = rows.groupby("claim")
    year, following = rows.evaluation_date.dt.year, by_claim.evaluation_date.shift(-1).dt.year
    signs = {
        "wrong_benefit_type": rows.benefit_type == "other",
        "blank_status": rows.status.isna(),
        "after_death": (rows.close_reason == "death") & following.notna(),
        "reopened": (rows.close_reason == "other") & following.notna(),
        "disappeared": (rows.status == "open") & following.isna() & (year < 2024),
        "hole": following - year > 1,
        "conflicting_age": by_claim.age_at_injury.transform("nunique") > 1,
    }
    signs["disappeared"] &= by_claim.close_reason.shift() != "death"
    for fault, sign in signs.items():
        planted = set(book.claims.index[book.claims.fault == fault])
        assert len(planted) > 10
        assert set(rows.claim[sign]) == planted, fault


def test_the_call_has_the_published_layout(book, tmp_path):
    path = write_call(book, tmp_path)[-1]
    assert {len(line) for line in path.read_text().splitlines()} == {73}
    call = pd.read_fwf(path, widths=list(CALL_WIDTHS.values()), names=list(CALL_WIDTHS), dtype=str)
    rows = history(book, "open_and_just_closed")
    rows = rows[(rows.evaluation_date == "2024-12-31") & (rows.benefit_type != "medical_only")]
    assert set(call.year) == {"24"}
    assert call.claim_number.tolist() == rows.claim_number.tolist()
    assert call.injury_date.tolist() == rows.injury_date.dt.strftime("%m%d%y").tolist()
    assert call.sex.tolist() == rows.sex.astype(object).fillna("U").tolist()
    assert call.medical_paid.astype(int).tolist() == rows.medical_paid.round().tolist()
    reasons = rows.close_reason.astype(object).map({"death": "2", "other": "3"}).fillna("1")
    assert call.reason.tolist() == reasons.tolist()


def test_the_call_takes_only_december_evaluations(tmp_path):
    with pytest.raises(ValueError, match="31 December"):
        write_call(simulate(Design(10, months_between=6)), tmp_path)


def test_a_file_of_claims_is_the_last_loss_run_whatever_the_chunks(book, tmp_path, monkeypatch):
    for module in ("reporting", "claim_files"):
        monkeypatch.setattr(f"claimlife.simulation.{module}.CHUNK_CLAIMS", 700)
    runs = write_loss_runs(book, tmp_path, omit=["nature"])
    assert [run.stem for run in runs] == ["2015-12-31", "2018-12-31", "2021-12-31", "2024-12-31"]
    text = pd.read_csv(runs[-1])
    typed = pd.read_parquet(write_claims(book, tmp_path / "claims.parquet"))
    assert set(typed) - set(text) == {"nature"}
    assert text.claim_number.tolist() == book.claims.claim_number.tolist()
    assert text.medical_paid.tolist() == typed.medical_paid.astype(float).tolist()
    assert text.status.tolist() == history(book).groupby("claim").status.last().tolist()
