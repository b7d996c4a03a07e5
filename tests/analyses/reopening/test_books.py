"""The reserve and its backtest on whole books: a made-up one, and the public loss runs."""

from contextlib import ExitStack
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.reopening.reopening_backtest import backtest
from claimlife.settings import load_settings
from claimlife.simulation import Design, Reopenings, simulate, write_loss_runs
from claimlife.simulation.design import BENEFITS
from claimlife.warehouse.connection import engine
from support.projects import refreshed, shared_project

# About 1,000 reopenings lie ahead, so a standard error is about 4% of their count or cost.
DESIGN = Design(
    50_000,
    first_injury=date(2014, 1, 1),
    first_evaluation=date(2015, 12, 31),
    benefits={
        "temporary": BENEFITS["temporary"],
        "medical_only": replace(BENEFITS["medical_only"], share=0.25),
    },
    reopenings=Reopenings(tuple(0.08 * lag**-1.8 for lag in range(1, 9)), reserve_margin=0.25),
)
DESCRIPTIONS = ["occupation", "body_part", "cause", "nature", "state", "years_employed"]


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    def write(root):
        write_loss_runs(simulate(DESIGN), root / "inbox", format="parquet", omit=DESCRIPTIONS)
        (root / "claimlife.toml").write_text('[[source]]\nname = "tpa"\nfiles = "inbox/*"\n')

    return shared_project(tmp_path_factory, "reopening-book", write, only=["reopening"])


def backtest_of(now, as_of, folder):
    then = refreshed(now.copy(folder).root, as_of=as_of, only=[])
    with ExitStack() as stack:
        inputs = [
            Inputs.of(
                project,
                load_settings(project),
                stack.enter_context(engine(project.warehouse, read_only=True).connect()),
            )
            for project in (then.project, now.project)
        ]
        return backtest(*inputs).set_index("measure")


@pytest.mark.slow
def test_a_simulated_book_gives_back_its_curve_and_reserve_margin(simulated):
    curve = simulated.read("select * from results.curve_parameters where study = 'reopening'")
    estimates = dict(zip(curve.parameter, curve.estimate, strict=True))
    assert estimates == pytest.approx({"first_year": 0.08, "exponent": 1.8}, rel=0.05)
    factors = simulated.read("select development_factor from results.reopening_reserve")
    # Reserves are 1.25 times the cost. The few still held have yet to release their margin.
    assert 1 / 1.25 < factors.development_factor[0] < 1 / 1.25 + 0.02


@pytest.mark.slow
def test_the_reserve_is_what_a_simulated_book_goes_on_to_cost(simulated):
    ahead = simulate(DESIGN).reopenings.query("closed_date <= '2024-12-31' < reopened_date")
    reserves = simulated.read("select * from results.reopening_reserve")
    assert reserves.expected_reopenings.sum() == pytest.approx(len(ahead), rel=0.1)
    assert reserves.reserve.sum() == pytest.approx(ahead.cost.sum(), rel=0.1)


@pytest.mark.slow
def test_the_backtest_is_unbiased_on_a_simulated_book(simulated, tmp_path):
    found = backtest_of(simulated, date(2020, 12, 31), tmp_path)
    assert (found.actual / found.expected).tolist() == pytest.approx([1, 1], abs=0.1)


@pytest.fixture(scope="module")
def loss_runs(shared_data):
    runs = pd.concat(pd.read_csv(path, sep="\t") for path in sorted(shared_data.glob("lossrx/*")))
    runs = runs[runs.coverage == "WC"]
    runs = runs.assign(year=runs.eval_date.str[:4].astype(int), closed=runs.status.isin(["C", "I"]))
    was_closed = runs.groupby("occurrence_number").closed.shift(fill_value=False)
    closing_year = runs.year.where(runs.closed & ~was_closed)
    return runs.assign(
        reopens=was_closed & ~runs.closed,
        closing_year=closing_year.groupby(runs.occurrence_number).ffill(),
    )


def test_lossrx_reopenings_are_the_changes_from_closed_across_a_year_end(lossrx_project, loss_runs):
    crossing = loss_runs[loss_runs.reopens & (loss_runs.year > loss_runs.closing_year)]
    found = lossrx_project.read("select * from marts.fct_reopenings where exclusion is null")
    assert sorted(zip(found.closing_year, found.reopening_year, strict=True)) == sorted(
        zip(crossing.closing_year, crossing.year, strict=True)
    )
    reserves = lossrx_project.read("select * from results.reopening_reserve")
    assert reserves.closing_year.tolist() == list(range(2012, 2020))
    assert reserves.reserve.min() > 0


def test_lossrx_triangles_hold_every_claim_still_listed(lossrx_project, loss_runs):
    year_ends = loss_runs[loss_runs.eval_date.str.endswith("12-31")]
    latest = loss_runs.drop_duplicates("occurrence_number", keep="last")
    found = lossrx_project.read("select * from marts.fct_triangles")
    assert set(found.evaluation_date.astype(str)) == set(year_ends.eval_date)
    diagonal = found[found.evaluation_date == "2019-12-31"]
    assert diagonal.reported_claims.sum() == len(latest)
    assert diagonal.total_paid.sum() == pytest.approx(latest.total_paid.sum(), abs=0.01)


@pytest.mark.slow
def test_the_backtest_runs_on_lossrx(lossrx_project, loss_runs, tmp_path):
    found = backtest_of(lossrx_project, date(2016, 12, 31), tmp_path)
    later = loss_runs.reopens & (loss_runs.closing_year <= 2016) & (loss_runs.year > 2016)
    assert found.actual["reopenings"] == later.sum()
    assert (found.expected > 0).all()
