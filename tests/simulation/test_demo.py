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


def test_a_second_demo_prints_the_findings_again(demo_project, tmp_path):
    folder = demo_project.copy(tmp_path / "my demo").root
    done = claimlife("demo", folder)
    assert done.returncode == 0, done.stderr
    assert "made up" in done.stdout
    assert f'claimlife refresh -p "{folder}"' in done.stdout
    findings = demo_project.read("select message from results.notes where kind = 'finding'")
    assert findings.message[0] in done.stdout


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
