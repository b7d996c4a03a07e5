"""A table built from a refresh's own experience values that same refresh's pensions."""

import pandas as pd
import pytest

from claimlife.simulation import pensioners, simulate, write_call
from claimlife.tables import standard_table
from support.projects import claimlife, refreshed

pytestmark = pytest.mark.slow

SETTINGS = """
[[source]]
name = "carriers"
files = "inbox/*"
layout = "ncci_call"

[mortality]
centre_ages = true

[[basis]]
name = "population"
table = "us_2024"

[[basis]]
name = "own"
table = "own.toml"
"""
RECIPE = """
all_cause = true
per = 1
rates = { file = "population.csv", causes = ["q"] }
experience = { credibility = "buhlmann_straub", full_credibility_deaths = 100 }
single_ages = { interpolation = "none" }
"""


def test_an_experience_recipe_is_built_used_stored_and_rebuilt_when_its_input_changes(tmp_path):
    book = simulate(pensioners(8000, mortality=standard_table("us_1979_81"), seed=1))
    write_call(book, tmp_path / "inbox")
    (tmp_path / "claimlife.toml").write_text(SETTINGS)
    (tmp_path / "own.toml").write_text(RECIPE)
    population = standard_table("us_2024").to_frame()
    population.to_csv(tmp_path / "population.csv", index=False)
    project = refreshed(tmp_path)

    # The lives follow 1979-81 mortality, so they die sooner than the 2024 population.
    reserves = project.read(
        "select basis, sum(reserve) as reserve from results.claim_reserves "
        "where method = 'pension' group by basis"
    ).set_index("basis")["reserve"]
    assert 0.8 < reserves["own"] / reserves["population"] < 0.97

    query = "select sex, age, q from results.life_table_rates where life_table = 'own.toml'"
    stored = project.read(query)
    result = claimlife("table", "build", "own.toml", "--out", "own.csv", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    both = stored.merge(pd.read_csv(tmp_path / "own.csv"), on=["sex", "age"])
    assert len(both) == 303
    assert both["q_x"].to_numpy() == pytest.approx(both["q_y"].to_numpy())

    population[population["age"] >= 10].to_csv(tmp_path / "population.csv", index=False)
    assert refreshed(tmp_path).read(query)["age"].min() == 10
