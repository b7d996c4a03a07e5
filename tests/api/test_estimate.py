"""`claimlife.estimate` gives what a refresh would store, and stores nothing."""

import duckdb
import pandas as pd
import pytest

import claimlife
from claimlife.files import signature
from support.small_project import write_evaluation
from support.unpaid import cases  # noqa: F401


def assert_is_stored(found, project):
    for name, key in {
        "by_year": "source, injury_year, component",
        "claims": "claim_id",
        "payments": "injury_year, component, future_year",
    }.items():
        stored = project.read(f"from results.unpaid_{name} order by {key}")
        if name == "claims":
            stored = stored.astype(dict.fromkeys(["reason", "segment", "occurrence_key"], "str"))
        pd.testing.assert_frame_equal(getattr(found, name), stored, check_dtype=False, rtol=1e-12)


def test_it_is_the_stored_estimate_and_writes_nothing(cases):  # noqa: F811
    before = signature(cases.root.rglob("*"))
    found = claimlife.estimate(cases.root)
    assert_is_stored(found, cases)
    # A man of 55 on us_2024 can expect 26.057 years, and this one is paid 36,000 in each.
    plain = claimlife.estimate(cases.root, interest=0).claims.set_index("claim_number").loc["PLAIN"]
    assert plain["discounted"] == pytest.approx(36_000 * 156_342.38 / 6_000, abs=1)
    assert signature(cases.root.rglob("*")) == before

    wanted = pd.DataFrame({"claim_number": ["PLAIN", "nobody"]}).merge(found.claims, how="left")
    stored = cases.read("select claim_id from marts.dim_claims where claim_number = 'PLAIN'")
    assert int(wanted["claim_id"][0]) == int(stored["claim_id"][0])
    assert len(repr(found)) < 100
    assert f"{found.unpaid:,.0f}" in repr(found)
    assert f"<td>{found.discounted:,.0f}</td>" in found._repr_html_()


def test_a_trial_is_what_a_refresh_then_stores_even_beside_an_open_reader(small):
    trial = claimlife.estimate(small.root, interest=0.02, table="us_2011")
    assert trial.discounted > claimlife.estimate(small.root).discounted
    with duckdb.connect(small.project.warehouse, read_only=True):
        with small.project.settings_file.open("a") as settings:
            settings.write('[[basis]]\ninterest = 0.02\ntable = "us_2011"\n')
        assert claimlife.estimate(small.root).discounted == trial.discounted
        done = claimlife.refresh(small.root)
        assert claimlife.estimate(small.root).discounted == trial.discounted
    assert_is_stored(trial, small)
    assert "keeping the cleaned claims" in repr(done)
    assert f"{trial.discounted:,.0f} discounted" in done._repr_html_()
    assert claimlife.refresh(small.root).outcome == "unchanged"


def test_a_changed_side_file_is_read_again_and_changed_models_are_refused(small):
    with small.project.settings_file.open("a") as settings:
        settings.write('[valuation]\nadjustments = "own.csv"\n')
    held = []
    for benefit in (1_000, 3_000):
        (small.root / "own.csv").write_text(f"claim_number,annual_benefit\nC0,{benefit}\n")
        claims = claimlife.estimate(small.root).claims.set_index("claim_number")
        held.append(claims.loc["C0", "unpaid"])
    assert held[1] == pytest.approx(3 * held[0])

    with small.project.settings_file.open("a") as settings:
        settings.write('[mortality]\ncohort = "all"\n')
    with pytest.raises(claimlife.ClaimlifeError, match="out of date in its models"):
        claimlife.estimate(small.root)


def test_a_key_that_would_change_nothing_does_not_pass_unseen(small):
    (small.root / "cover.csv").write_text("start_date,end_date,retention\n1990-01-01,,1e5\n")
    with small.project.settings_file.open("a") as settings:
        settings.write('[valuation]\nretentions = "cover.csv"\n')
        for n in range(6):
            settings.write(
                f'[[override]]\nclaim_number = "C{n}"\nunpaid = 150000\nreason = "Agreed"\n'
                f"valuation_date = 2021-12-31\n"
            )
    with pytest.raises(claimlife.ClaimlifeError, match=r"cover\.csv gives the retentions"):
        claimlife.estimate(small.root, retention=500_000)
    with pytest.warns(UserWarning, match="nothing is changed by medical_trend"):
        found = claimlife.estimate(small.root, medical_trend=0.05, interest=0.02)
    assert (found.unpaid, found.excess) == (6 * 150_000, 6 * 50_000)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "day", "words"),
    [("tap", "2021-12-31", "no claims of its own"), ("tpa", "2022-01-01", "after the latest")],
)
def test_a_change_in_reserving_that_could_not_apply_is_refused(small, source, day, words):
    change = f'{{ source = "{source}", between = [2020-12-31, {day}], factor = 1.4 }}'
    with small.project.settings_file.open("a") as file:
        file.write(f"[unpaid]\nreserve_changes = [{change}]\n")
    with pytest.raises(claimlife.ClaimlifeError, match=words):
        claimlife.estimate(small.root)


def test_new_claims_are_seen_once_they_are_refreshed(small):
    with duckdb.connect(small.project.warehouse, read_only=True):
        assert len(claimlife.estimate(small.root).claims) == 6
        write_evaluation(small.root, 2022, claims=8)
        claimlife.refresh(small.root)
        later = claimlife.estimate(small.root)
    assert (len(later.claims), later.valuation_date.year) == (8, 2022)
    claimlife.refresh(small.root, as_of="2020-12-31")
    assert_is_stored(claimlife.estimate(small.root), small)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"intrest": 0.04}, 'Did you mean "interest"'),
        ({"interest": 4}, r"Write 3\.5% as 0\.035"),
        ({"unallocated_expense": 0.05}, r"Set it under \[unpaid\]"),
        ({"as_of": "2020-12-31"}, "refresh with as_of first"),
        ({"basis": "standard"}, 'base="NAME"'),
        ({"base": "standrad"}, 'Did you mean "standard"'),
        ({"table": "fitted"}, 'fitted no table "fitted"'),
        ({"table": "absent.csv"}, "absent.csv does not exist"),
    ],
)
def test_a_basis_that_cannot_be_used_is_refused(cases, keys, words):  # noqa: F811
    with pytest.raises(claimlife.ClaimlifeError, match=words):
        claimlife.estimate(cases.root, **keys)
