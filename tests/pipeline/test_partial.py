"""A refresh runs only what a change touches, and leaves what a forced rebuild would."""

from dataclasses import replace
from datetime import date
from random import Random

import duckdb
import pytest

from claimlife.errors import ClaimlifeError
from claimlife.pipeline.booking import book, write_booking
from claimlife.pipeline.integrity import warehouse_faults
from claimlife.pipeline.refresh import refresh
from claimlife.simulation import Design, simulate, write_loss_runs
from claimlife.simulation.design import BENEFITS
from claimlife.warehouse.dbt import Dbt
from support.changes import Changes, assert_same_tables
from support.projects import refreshed
from support.unpaid import cases, sources  # noqa: F401

STUDIES = {"actual_expected", "mortality_fits", "termination_table", "cox", "reopening", "run_off"}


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


@pytest.mark.slow
def test_random_changes_leave_what_a_forced_rebuild_would(cases, tmp_path):  # noqa: F811
    project = cases.copy(tmp_path / "project")
    changes, story = Changes(project, Random(1)), []
    for change in (changes.adjustment, changes.setting, changes.override):
        story.append(change())
        changes.save()
        assert "models" not in refresh(project.project).rerun, story
    assert_same_tables(project, forced(project, tmp_path / "forced"), story)


@pytest.mark.slow
def test_no_skipped_stage_leaves_a_stale_figure(tmp_path):
    """On a book that supports every study. Several changes are checked by each rebuild."""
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
    project = refreshed(tmp_path / "project", as_of=date(2023, 12, 31))
    write_booking(project.project, "Last year")
    refresh(project.project)
    random = Random(2)
    changes, story, skipped = Changes(project, random), [], set()

    def booking():
        book(project.project, "This year", replace=True)
        return "booked"

    rounds = [
        [changes.setting, changes.adjustment, changes.retentions, changes.life_table],
        [changes.setting, changes.override, changes.selection, booking],
        [changes.claim_file, changes.model_setting, changes.setting],
    ]
    for number, round_ in enumerate(rounds):
        for change in random.sample(round_, len(round_)):
            story.append(change())
            changes.save()
            skipped |= STUDIES.difference(refresh(project.project).rerun)
        assert_same_tables(project, forced(project, tmp_path / f"forced{number}"), story)
    assert skipped == STUDIES
    for table in ("mortality_rates", "cox_models", "reopening_reserve", "unpaid_roll_forward"):
        assert len(project.read(f"from results.{table}")), table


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
