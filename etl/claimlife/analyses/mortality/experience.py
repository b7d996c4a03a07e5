"""Reading the experience mart."""

import numpy as np
import pandas as pd

from claimlife.actuarial.experience import Experience
from claimlife.analyses.context import Context, Unsupported
from claimlife.settings.base import slug


def by_age(context: Context) -> Experience:
    """Exposure and deaths at every age. Unsupported if there is nothing to study."""
    settings = context.settings.mortality
    cells = context.read(
        "select age, sum(lives) as lives, sum(years) as years,"
        " cast(sum(deaths) as double) as deaths"
        " from marts.fct_experience where age is not null group by age order by age"
    )
    if cells.empty:
        raise Unsupported(
            "There is no exposure, and so no deaths: no claim in the cohort "
            f'("{settings.cohort}") has a known age and is followed over time.'
        )
    if cells["deaths"].sum() == 0:
        raise Unsupported(f"The claims hold no deaths in {cells['years'].sum():,.0f} years lived.")
    return Experience(
        age=cells["age"].to_numpy(np.int64),
        lives=cells["lives"].to_numpy(float),
        deaths=cells["deaths"].to_numpy(float),
        years=cells["years"].to_numpy(float) if settings.exposure == "exact" else None,
        age_offset=settings.age_offset,
    )


def totals(context: Context, table: str, keys: list[str]) -> pd.DataFrame:
    """Sums by count and by amount, for each value of the SQL expressions `keys`.

    A cell for which `table` has no rate is left out of the actual deaths as well as the expected.
    """
    exposure = "years" if context.settings.mortality.exposure == "exact" else "lives"
    suffix = slug(table)
    measures = {
        "count_exposure": exposure,
        "count_actual": "deaths",
        "count_expected": f"expected_deaths_{suffix}",
        "count_variance": f"variance_{suffix}",
        "amount_exposure": f"benefit_{exposure}",
        "amount_actual": "benefit_deaths",
        "amount_expected": f"expected_benefit_{suffix}",
        "amount_variance": f"benefit_variance_{suffix}",
    }
    names = [f"key_{index}" for index in range(len(keys))]
    columns = [f"{key} as {name}" for key, name in zip(keys, names, strict=True)]
    columns += [
        f"cast(coalesce(sum({column}), 0) as double) as {name}" for name, column in measures.items()
    ]
    grouping = f"group by {', '.join(names)} order by {', '.join(names)}" if keys else ""
    return context.read(
        f"select {', '.join(columns)} from marts.fct_experience"
        f" where expected_deaths_{suffix} is not null {grouping}"
    )
