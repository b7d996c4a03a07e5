"""Hands the study's life tables to dbt, which multiplies them by the exposures."""

import numpy as np
import pandas as pd

from claimlife.actuarial.mortality.experience import table_q
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results, Rows
from claimlife.settings.base import slug

OLDEST_AGE_AT_INJURY = 100


def stage(inputs: Inputs) -> Results:
    first, last = inputs.read(
        """
        select year(min(injury_date)), (select year(max(evaluation_date)) from raw.evaluations)
        from (
            select injury_date from raw.claim_reports
            union all select injury_date from raw.transactions
        )
        """
    ).iloc[0]
    ages, years = (
        grid.ravel()
        for grid in np.meshgrid(
            np.arange(OLDEST_AGE_AT_INJURY + last - first + 3), np.arange(first, last + 1)
        )
    )
    study = inputs.settings.mortality
    for name in study.tables:
        table = inputs.without_fits().table(name)
        for sex in "MFU":
            q = table_q(table, "U" if study.unisex else sex, ages, years, study.age_offset)
            rates = {"life_table": slug(name), "sex": sex, "age": ages, "calendar_year": years}
            yield Rows("raw.expected_rates", pd.DataFrame(rates | {"q": q}))
