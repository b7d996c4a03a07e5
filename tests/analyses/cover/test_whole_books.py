"""The excess of made-up books whose true cost is known, and of the manual's example."""

import re
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from claimlife.analyses.unpaid.known_book import History, KnownBook
from claimlife.analyses.unpaid.whole import whole_estimate
from support.projects import refreshed
from support.unpaid import DESIGNS, TODAY, book

RETENTION = 100_000


@pytest.mark.slow
@pytest.mark.parametrize("day", [TODAY, date(2022, 12, 31)])
def test_the_retained_is_as_near_the_truth_as_the_gross_must_be(run_off, estimate_again, day):
    found = estimate_again(run_off, f"[[basis]]\nretention = {RETENTION}\n")
    inputs = found.rerun("spreads").inputs
    known = (
        KnownBook.now(inputs)
        if day == TODAY
        else KnownBook.at_year_end(inputs, History.read(inputs), day)
    )
    liability = whole_estimate(inputs, known).liability
    paid = np.concatenate([book(name).paid(day) for name in DESIGNS])
    unpaid = np.concatenate([book(name).unpaid(day) for name in DESIGNS])
    truly_retained = np.clip(RETENTION - paid, 0, unpaid).sum()
    totals = liability.totals
    assert totals["retained"] == approx(truly_retained, rel=0.1)
    ceded = 1 - totals["retained"] / totals["unpaid"]
    assert ceded == approx(1 - truly_retained / unpaid.sum(), rel=0.2)
    assert (
        totals["retained_discounted"] / totals["retained"] > totals["discounted"] / totals["unpaid"]
    )
    assert liability.payments["retained"].sum() == approx(totals["retained"], abs=0.005)
    # The adjusters' errors have a sigma of 0.5, where the assumption would give 0.97.
    spreads = found.read("from results.excess_spreads where is_open and estimate > 30000")
    assert len(spreads)
    assert spreads["sigma"].between(0.35, 0.7).all()


@pytest.mark.slow
def test_the_manuals_example_gives_its_table(tmp_path):
    page = (Path(__file__).parents[3] / "docs/excess.md").read_text()
    periods, claims = re.findall(r"```csv\n(.*?)```", page, re.DOTALL)
    (tmp_path / "inbox").mkdir()
    (tmp_path / "inbox/2024-12-31.csv").write_text(claims)
    (tmp_path / "retentions.csv").write_text(periods)
    settings = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[0]
    (tmp_path / "claimlife.toml").write_text(
        f'[[source]]\nname = "tpa"\nfiles = "inbox"\n{settings}'
    )
    project = refreshed(tmp_path)
    query = "select claim_number, unpaid, excess, retained, retained_discounted"
    rows = project.read(f"{query} from results.unpaid_claims where is_open").to_numpy()
    assert len(rows) == 3
    for number, *amounts in rows:
        assert f"| {number} | {' | '.join(f'{x:,.0f}' for x in amounts)} |" in page
    said = " ".join(project.read("from results.notes")["message"])
    assert "50,000 has been paid above the retention" in said
    assert "99,430 of the excess is for the chance" in said
