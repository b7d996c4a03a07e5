import numpy as np
import pandas as pd
import pytest

from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.analyses.unpaid.unreported import new_claim_pattern


@pytest.mark.parametrize("year_of_the_death", [2022, 2024])
def test_a_death_claim_slows_the_unreported_by_its_share_of_three_years(year_of_the_death):
    # Ordinary claims cost 100 a year, all in their first year. The death claim pays 100 much later.
    claims = pd.DataFrame(
        {
            "source": "tpa",
            "injury_year": [2022, 2023, 2024, year_of_the_death],
            "component": ["closed", "closed", "closed", "lifetime"],
            "paid": [100.0, 100.0, 100.0, 0.0],
            "unpaid": [0.0, 0.0, 0.0, 100.0],
            "weight": 1.0,
        }
    )
    claims["duration"] = 2025.0 - claims["injury_year"]
    flows = np.zeros((4, YEARS))
    flows[3, 20] = 100

    pattern = new_claim_pattern(claims, claims[["source", "injury_year", "component"]], flows)

    assert pattern[0] == pytest.approx(300 / 400)
    assert pattern[20:].sum() == pytest.approx(100 / 400)
