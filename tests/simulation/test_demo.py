import shlex

import pytest

from claimlife.errors import ClaimlifeError
from claimlife.simulation import FAULTS, simulate
from claimlife.simulation.demo import CARRIERS, write_demo
from support.projects import claimlife


def test_the_demo_values_over_a_thousand_pensions_on_each_basis(demo_project):
    counts = demo_project.read(
        """
        select count(reserve) as valued from results.claim_reserves
        where method = 'pension' group by basis
        """
    )
    assert len(counts) == 3
    assert counts.valued.min() > 1_000


def test_cleaning_finds_the_faults_that_were_planted(demo_project):
    found = demo_project.read(
        """
        select distinct rule, claim_number
        from audit.adjustments join marts.dim_claims using (claim_id)
        where source = 'carriers'
        """
    )
    claims = simulate(CARRIERS).claims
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
