import shlex

import pytest

from claimlife.errors import ClaimlifeError
from claimlife.simulation import FAULTS
from claimlife.simulation.demo import demo_pool, legacy_book, write_demo
from support.projects import claimlife


def test_the_demo_values_every_pension_in_payment_on_each_basis(demo_project):
    valued = demo_project.read(
        """
        select basis, claims.claim_number from results.claim_reserves
        join marts.dim_claims as claims using (claim_id)
        where method = 'pension' and benefit_type = 'permanent_total' and reserve > 0
        """
    )
    today = "'2024-12-31'"
    pool = demo_pool().book.claims.query(f"rating_date <= {today} < close_date")
    legacy = legacy_book().claims.query(f"close_date > {today} and fault != 'wrong_benefit_type'")
    truth = {*pool.query("benefit_type == 'permanent_total'").claim_number, *legacy.claim_number}
    assert len(truth) > 200
    assert valued.groupby("basis").claim_number.agg(set).tolist() == [truth] * 3


def test_the_pool_has_the_mix_of_a_real_one(demo_project):
    claims = demo_project.read(
        """
        select benefit_type, is_open, total_incurred::double as cost,
            coalesce(close_date, date '2024-12-31') - injury_date as days
        from marts.dim_claims where source = 'pool'
        """
    )
    shares = claims.benefit_type.value_counts(normalize=True)
    assert shares["medical_only"] > 0.6
    assert 0 < shares["death"] < shares["permanent_total"] < 0.01
    assert claims.days[claims.benefit_type == "medical_only"].median() < 90
    assert claims.cost.nlargest(len(claims) // 10).sum() > 0.7 * claims.cost.sum()


def test_the_triangles_agree_with_the_estimate_and_case_reserves_are_short(demo_project):
    unpaid = demo_project.read(
        """
        select sum(columns('incurred$|ladder|case_development|claim_level') - paid)::double
        from results.development_by_year
        """
    ).iloc[0]
    case, *methods, claim_level = unpaid
    assert methods == pytest.approx([claim_level] * 3, rel=0.25)
    assert 0.6 < case / claim_level < 0.9


def test_the_roll_forward_opens_at_a_booking_and_has_each_usual_step(demo_project):
    steps = demo_project.read("from results.unpaid_roll_forward where is_opening_booked")
    assert set(steps.step) >= {
        *("opening", "corrected_files", "payments", "actual_against_expected", "interest"),
        *("development", "new_injuries", "changed_assumptions"),
    }
    outcomes = demo_project.read("from results.claim_movements").outcome
    assert set(outcomes) >= {"settled", "died", "reopened", "new", "late_reported"}


def test_survivors_are_valued_and_a_crash_is_one_occurrence(demo_project):
    pool = demo_pool()
    valued = demo_project.read("from results.unpaid_annuities where part like 'survivor%'")
    assert sorted(valued.claim_number) == sorted(pool.survivors.claim_number)
    shared = demo_project.read("from results.occurrences where claims > 1")
    sizes = pool.book.claims.occurrence_number.value_counts()
    assert shared.claims.tolist() == sizes[shared.occurrence_number].tolist()
    assert shared.excess.sum() > 0


def test_an_interrupted_demo_is_taken_up_before_the_last_year_arrives(tmp_path):
    seen = []

    def book(project):
        seen.append(max(path.name for path in project.root.glob("inbox/pool/*")))
        if len(seen) == 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_demo(tmp_path, book)
    write_demo(tmp_path, book)
    write_demo(tmp_path, book)
    assert seen == ["2023-12-31.csv"] * 2
    assert (tmp_path / "inbox/pool/2024-12-31.csv").is_file()
    assert not list(tmp_path.glob(".*"))


def test_each_papers_study_has_results(demo_project):
    for table in (
        "mortality_fits where law = 'makeham' and aic is not null",
        "cox_coefficients",
        "reopening_reserve where reserve > 0",
        "life_table_steps where life_table = 'accidental_death'",
    ):
        assert len(demo_project.read(f"from results.{table}")), table


def test_cleaning_finds_the_faults_that_were_planted(demo_project):
    found = demo_project.read(
        """
        select distinct rule, claim_number
        from audit.adjustments join marts.dim_claims using (claim_id)
        where source = 'legacy'
        """
    )
    claims = legacy_book().claims
    for fault in FAULTS:
        planted = set(claims.claim_number[claims.fault == fault])
        assert planted
        assert set(found.claim_number[found.rule == fault]) == planted, fault


def test_every_analysis_runs_in_the_demo(demo_project):
    notes = demo_project.read("select * from results.notes")
    assert "skipped" not in set(notes.kind)
    assert set(notes.analysis) >= {"mortality", "termination", "valuation", "reopening"}


@pytest.mark.slow
def test_the_demo_ends_with_one_screen_and_suggestions_that_work(demo_project, tmp_path):
    folder = demo_project.copy(tmp_path / "my demo").root
    done = claimlife("demo", "my demo", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "made up" in done.stdout
    assert (folder / "report.html").is_file()
    assert sum(1 + len(line) // 100 for line in done.stdout.splitlines()) <= 24
    query, explanation = (
        claimlife(*shlex.split(line, comments=True)[1:], cwd=tmp_path)
        for line in done.stdout.splitlines()[-4:-2]
    )
    assert query.returncode == 0, query.stderr
    assert "pension" in explanation.stdout, explanation.stderr


def test_a_second_demo_keeps_changed_settings(tmp_path):
    settings = write_demo(tmp_path).settings_file
    changed = settings.read_text().replace("0.035", "0.05")
    settings.write_text(changed)
    write_demo(tmp_path)
    assert settings.read_text() == changed


@pytest.mark.parametrize("name", ["claimlife.toml", "notes.txt"])
def test_a_folder_in_use_is_left_alone(tmp_path, name):
    (tmp_path / name).write_text("# mine")
    with pytest.raises(ClaimlifeError, match="not a demo"):
        write_demo(tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "# mine")]
