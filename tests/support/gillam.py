"""Gillam's published exhibits, as test input."""

import numpy as np
import pandas as pd

from claimlife.actuarial.mortality.experience import Experience
from claimlife.dbt_home import SEEDS
from claimlife.tables import standard_table

MORTALITY_FILE = SEEDS / "exhibits" / "gillam_mortality.csv"
MORTALITY = pd.read_csv(MORTALITY_FILE)
PENSIONS = pd.read_csv(SEEDS / "exhibits" / "gillam_pensions.csv")
EXPERIENCE = Experience(
    MORTALITY["age"].to_numpy(), MORTALITY["lives"].to_numpy(), MORTALITY["deaths"].to_numpy(float)
)


def experience_mart(cells=MORTALITY[["age", "lives", "deaths"]], benefit=None):
    """Rows for marts.fct_experience, on annual exposure and unisex US Life 1979-81."""
    q = standard_table("us_1979_81").q("U", cells["age"].to_numpy())
    mart = cells.assign(
        years=cells["lives"] - cells["deaths"] / 2,
        expected_deaths_us_1979_81=cells["lives"] * q,
        variance_us_1979_81=cells["lives"] * q * (1 - q),
    )
    if benefit is None:
        return mart
    return mart.assign(
        benefit_lives=mart["lives"] * benefit,
        benefit_deaths=mart["deaths"] * benefit,
        expected_benefit_us_1979_81=mart["expected_deaths_us_1979_81"] * benefit,
        benefit_variance_us_1979_81=mart["variance_us_1979_81"] * np.square(benefit),
    )
