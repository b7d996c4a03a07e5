"""A refresh runs only what a change touches, and leaves what a forced rebuild would."""

import shutil
from dataclasses import replace
from datetime import date
from random import Random
from unittest.mock import patch

import duckdb
import pytest

from claimlife.errors import ClaimlifeError
from claimlife.pipeline.booking import write_booking
from claimlife.pipeline.build import Build
from claimlife.pipeline.integrity import warehouse_faults
from claimlife.pipeline.refresh import refresh
from claimlife.pipeline.side_warehouses import SideWarehouses
from claimlife.project import Project
from claimlife.simulation import Design, simulate, write_loss_runs
from claimlife.simulation.design import BENEFITS
from claimlife.warehouse.dbt import Dbt
from support.changes import Changes, assert_same_tables
from support.projects import Refreshed, refreshed
from support.small_project import write_evaluation
from support.unpaid import sources

STUDIES = {"actual_expected", "mortality_fits", "termination_table", "cox", "reopening", "run_off"}
SPARED_BY_INTEREST = {*STUDIES, "unpaid_backtest", "earlier_estimates", "opening_assumptions"}
FITTED = "fitted:table_multiple:maximum_likelihood"
BOOKED_ON = f"""
[[basis]]
table = "{FITTED}"
[mortality]
min_deaths = 5
min_lives = 2
[unpaid]
backtest = false
"""
LAST_YEAR = date(2023, 12, 31)
LARGEST_CLAIMS = "from results.unpaid_claims where is_open order by unpaid desc limit 5"


def add_settings(project, text):
    with project.project.settings_file.open("a") as file:
        file.write(text)


def forced(project, folder):
    return refreshed(project.copy(folder).root, force=True)


def test_other_interest_starts_no_dbt_refits_nothing_and_keeps_analysts_work(small, monkeypatch):
    monkeypatch.setattr(Dbt, "invoke", lambda *_, **__: pytest.fail("dbt was started"))
    with duckdb.connect(small.project.warehouse) as served:
        served.execute("""
            create type mood as enum ('good'); create sequence tickets; create schema mine;
            create table mine.parent (id int primary key default nextval('tickets'), felt mood);
            create table mine.child (id int references mine.parent (id));
            insert into mine.parent (felt) values ('good'); insert into mine.child values (1);
            create macro twice(x) as 2 * x;
            create view total as select twice(sum(discounted)) from results.unpaid_by_year
        """)
    add_settings(small, "[[basis]]\ninterest = 0\n")
    run = refresh(small.project)
    assert {"valuation", "estimate"} <= set(run.rerun)
    assert {"models", "unpaid_backtest", *STUDIES}.isdisjoint(run.rerun)
    unpaid = small.read("select sum(unpaid) from results.unpaid_by_year").iloc[0, 0]
    assert small.read("from total").iloc[0, 0] == pytest.approx(2 * unpaid)
    assert len(small.read("from mine.child join mine.parent using (id)")) == 1
    assert warehouse_faults(small.project) == []

    # The valuation that it kept is no reason to value again.
    add_settings(small, "[reopening]\nhorizon_years = 3\n")
    assert "valuation" not in refresh(small.project).rerun


def test_a_side_file_saved_during_a_refresh_stops_it(small, monkeypatch):
    rows, analyse = "claim_number,annual_benefit\nC1,{}\n", Build.analyse
    (adjustments := small.root / "adjustments.csv").write_text(rows.format(100))
    add_settings(small, '[valuation]\nadjustments = "adjustments.csv"\n')

    def saving_meanwhile(build, stale):
        adjustments.write_text(rows.format(200))
        return analyse(build, [])

    monkeypatch.setattr(Build, "analyse", saving_meanwhile)
    before = small.project.warehouse.read_bytes()
    with pytest.raises(ClaimlifeError, match=r"adjustments\.csv changed during the refresh"):
        refresh(small.project)
    assert small.project.warehouse.read_bytes() == before


@pytest.mark.slow
def test_an_opening_whose_table_could_not_be_fitted_still_rolls_forward(small):
    plain = small.project.settings_file.read_text()
    add_settings(small, '[[basis]]\ntable = "fitted"\n')
    refresh(small.project)
    write_booking(small.project, "Too few deaths for a fit")
    small.project.settings_file.write_text(plain)
    write_evaluation(small.root, 2022)
    refresh(small.project)
    moved = small.read("select sum(unpaid) from results.unpaid_roll_forward").iloc[0, 0]
    held = small.read("select sum(unpaid) from results.unpaid_by_year").iloc[0, 0]
    assert held > 0
    assert moved == pytest.approx(held)


@pytest.mark.slow
def test_no_skipped_stage_leaves_a_stale_figure(tmp_path):
    """On a book that supports every study. Each forced rebuild checks a run of changes."""
    pensions = replace(BENEFITS["permanent_total"], share=0.3)
    design = Design(
        1_500,
        first_injury=date(2005, 1, 1),
        first_evaluation=date(2021, 12, 31),
        benefits={**BENEFITS, "permanent_total": pensions},
        carriers=1,
    )
    write_loss_runs(simulate(design), tmp_path / "project/inbox/tpa")
    (tmp_path / "project/claimlife.toml").write_text(sources("tpa"))
    earlier = Refreshed(tmp_path / "project").copy(tmp_path / "earlier")
    add_settings(earlier, BOOKED_ON)
    refresh(earlier.project, as_of=LAST_YEAR)
    write_booking(earlier.project, "Last year")

    project, random, story, skipped = Refreshed(tmp_path / "project"), Random(2), [], set()
    changes = Changes(project, earlier.read(LARGEST_CLAIMS), random)
    for key in ("backtest_from", "roll_forward_from"):
        changes.set("[valuation]", key, LAST_YEAR)
    changes.save()
    refresh(project.project)

    def check(*steps):
        """A change of interest comes last, since it leaves the most standing."""
        for step in (*steps, changes.interest):
            story.append(step())
            changes.save()
            with patch.object(Dbt, "invoke", side_effect=AssertionError(f"dbt ran: {story}")):
                rerun = refresh(project.project).rerun
            skipped.update(STUDIES.difference(rerun))
        assert SPARED_BY_INTEREST.isdisjoint(rerun)
        assert_same_tables(project, forced(project, tmp_path / f"forced{len(story)}"), story)

    def all_that_a_look_back_may_need():
        """It has needed none of them so far."""
        changes.set("[[basis]]", "table", FITTED)
        changes.set("[[basis]] ", "medical_table", "cox")
        return "fits", changes.adjustment(), changes.selection()

    check(all_that_a_look_back_may_need, lambda: changes.set("[mortality]", "min_lives", 5))
    for table in ("backtest", "roll_forward", "unpaid_roll_forward"):
        assert len(project.read(f"from results.{table}")), table
    assert len(list(project.project.side_warehouses.iterdir())) == 1

    def earlier_booking():
        shutil.copytree(earlier.root / "history/bookings", project.root / "history/bookings")
        changes.set("[valuation]", "backtest_from", None)
        return "last year booked", changes.setting(), changes.life_table()

    def booking():
        write_booking(project.project, "This year")
        return "booked", changes.setting()

    others = [changes.override, changes.retentions, booking]
    check(earlier_booking, *random.sample(others, len(others)))
    assert not list(project.project.side_warehouses.iterdir())
    assert skipped == STUDIES
    for table in ("mortality_rates", "cox_models", "reopening_reserve"):
        assert len(project.read(f"from results.{table}")), table
    steps = set(project.read("from results.unpaid_roll_forward")["step"])
    assert steps >= {"refitted_tables", "changed_assumptions"}


def test_a_side_warehouse_is_used_again_only_as_it_was_left_and_on_the_same_models(tmp_path):
    (project := Project(tmp_path)).work.mkdir()

    def is_kept(models="a", user="backtest"):
        sides = SideWarehouses(project, models)
        with sides.in_use(["backtest"]):
            side = sides.open("2023-12-31")
            assert side.path.exists() != side.is_new
            side.path.write_bytes(b"rows")
            side.users = [user] if user else []
        return not side.is_new

    assert [is_kept(), is_kept(), is_kept("b"), is_kept("b")] == [False, True, False, True]
    (project.side_warehouses / "2023-12-31" / project.warehouse.name).write_bytes(b"edited")
    assert [is_kept("b"), is_kept("b", user=None), is_kept("b")] == [False, True, False]


@pytest.mark.slow
def test_an_edited_warehouse_is_not_started_from(small):
    with duckdb.connect(small.project.warehouse) as served:
        served.execute("update intermediate.int_reserve_inputs set reserved_benefit = 1")
    add_settings(small, "[[basis]]\ninterest = 0.02\n")
    assert "models" in refresh(small.project).rerun
    assert small.read("select min(annual_amount) from results.claim_reserves").iloc[0, 0] == 10_000


@pytest.mark.slow
def test_own_models_that_read_results_are_built_and_tested_again(small):
    total = "select sum(discounted) as total from {{ source('results', 'unpaid_by_year') }}"
    for name, text in {
        "models/mine.sql": "{{ config(materialized='incremental') }}" + total,
        "tests/enough.sql": "select * from {{ ref('mine') }} where total < 500000",
    }.items():
        (small.root / name).parent.mkdir()
        (small.root / name).write_text(text)
    refresh(small.project)
    add_settings(small, "[[basis]]\ninterest = 0\n")
    assert "models" not in refresh(small.project).rerun
    unpaid = small.read("select sum(unpaid) from results.unpaid_by_year").iloc[0, 0]
    assert small.read("from custom.mine")["total"].tolist() == pytest.approx([unpaid])
    assert warehouse_faults(small.project) == []

    add_settings(small, "end_age = 68\n")
    with pytest.raises(ClaimlifeError, match=r"(?s)enough.*The warehouse is unchanged"):
        refresh(small.project)
