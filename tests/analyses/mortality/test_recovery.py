"""Made-up lives with known mortality, from their files through dbt to the study's results."""

import os

import pytest

from claimlife.simulation import pensioners, simulate, write_loss_runs
from claimlife.tables import standard_table
from support.projects import refreshed

# About 3% die in the three years, so this many measure the ratio to a standard error of 1.5%.
LIVES = int(os.environ.get("CLAIMLIFE_TEST_LIVES", 150_000))
SETTINGS = """
[[source]]
name = "made_up"
files = "inbox/*"

[mortality]
"""


@pytest.mark.slow
@pytest.mark.parametrize("method", ["centre_ages = true", 'exposure = "exact"'])
def test_lives_that_follow_a_table_have_an_actual_over_expected_of_one(tmp_path, method):
    book = simulate(pensioners(LIVES, seed=1, mortality=standard_table("us_1979_81")))
    write_loss_runs(book, tmp_path / "inbox", format="parquet", listing="open_and_just_closed")
    del book
    (tmp_path / "claimlife.toml").write_text(SETTINGS + method)
    project = refreshed(tmp_path, only=["actual_expected", "mortality_fits"])

    groups = project.read(
        "select weight, level, actual, ratio, ratio_lower, ratio_upper, z_on_table"
        " from results.actual_expected where variable in ('all', 'sex', 'age_band')"
    )
    print(groups.to_string())
    overall = groups[groups["level"] == "all"].set_index("weight")
    assert overall.index.tolist() == ["count", "amount"]
    assert overall["actual"]["count"] > LIVES / 40
    assert (overall["z_on_table"].abs() < 2.58).all()
    assert (groups["z_on_table"].abs() < 3.3).all()
    (multiple,) = project.read(
        "select * from results.curve_parameters where law = 'table_multiple'"
    ).itertuples()
    assert abs(multiple.estimate - 1) < 2.58 * multiple.std_error
