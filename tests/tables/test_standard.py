import numpy as np
import pandas as pd
import pytest
from pymort import MortXML

from claimlife.dbt_home import SEEDS
from claimlife.errors import ClaimlifeError
from claimlife.tables import standard_table

AGES = np.array([0.0, 40, 60, 80])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(("sex", "identity"), [("U", 517), ("M", 518), ("F", 519)])
def test_us_1979_81_is_the_society_of_actuaries_copy(sex, identity):
    published = MortXML.from_id(identity).Tables[0].Values["vals"]
    assert standard_table("us_1979_81").q(sex, published.index.to_numpy()) == pytest.approx(
        published.to_numpy()
    )


@pytest.mark.parametrize(
    ("sex", "published", "tolerance"),
    [
        ("M", [76.3, 38.6, 21.6, 8.2], 0.07),
        ("F", [81.1, 42.4, 24.5, 9.6], 0.07),
        # The total population is blended from the sexes, which the published table is not.
        ("U", [78.7, 40.6, 23.1, 9.1], 0.14),
    ],
)
def test_us_2011_gives_the_published_life_expectancies(sex, published, tolerance):
    ours = standard_table("us_2011").life_expectancy(sex, AGES)
    assert ours == pytest.approx(published, abs=tolerance)


@pytest.mark.parametrize("sex", "MF")
def test_us_2024_gives_the_published_life_expectancy_at_every_age(sex):
    rows = pd.read_csv(SEEDS / "life_tables" / "life_tables.csv")
    rows = rows[(rows["life_table"] == "us_2024") & (rows["sex"] == sex)]
    ours = standard_table("us_2024").life_expectancy(sex, rows["age"].to_numpy(float))
    assert len(rows) == 101
    assert ours == pytest.approx(rows["life_expectancy"].to_numpy(), abs=0.08)


@pytest.mark.parametrize("name", ["us_1979_81", "us_2011", "us_2024"])
@pytest.mark.parametrize("sex", "MFU")
def test_any_age_has_a_finite_force_and_time_left_to_live(name, sex):
    table, ages = standard_table(name), np.arange(131)
    assert ((table.q(sex, ages) > 0) & (table.q(sex, ages) < 1)).all()
    assert (table.life_expectancy(sex, ages + 0.5) > 1).all()
    assert f"{table.last_age}" in table.closing_rule


def test_a_mistyped_name_gets_the_nearest():
    with pytest.raises(ClaimlifeError, match='Did you mean "us_1979_81"'):
        standard_table("us_1979")
