"""Reading the experience mart."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.mortality.experience import Experience
from claimlife.analyses.inputs import Inputs
from claimlife.errors import NotEstimable
from claimlife.settings.base import slug


def by_age(inputs: Inputs) -> Experience:
    """Exposure and deaths at every age. NotEstimable if there is nothing to study."""
    settings = inputs.settings.mortality
    cells = inputs.read(
        "select age, sum(lives) as lives, sum(years) as years,"
        " cast(sum(deaths) as double) as deaths"
        " from marts.fct_experience where age is not null group by age order by age"
    )
    if cells.empty:
        raise NotEstimable(
            f"The mortality study has no exposure, and so no deaths: {_why_no_exposure(inputs)}."
        )
    if cells["deaths"].sum() == 0:
        raise NotEstimable(
            f"The mortality study has no deaths in {cells['years'].sum():,.0f} years lived, "
            "so there is nothing to compare or fit."
        )
    return Experience(
        age=cells["age"].to_numpy(np.int64),
        lives=cells["lives"].to_numpy(float),
        deaths=cells["deaths"].to_numpy(float),
        years=cells["years"].to_numpy(float) if settings.exposure == "exact" else None,
        age_offset=settings.age_offset,
    )


def _why_no_exposure(inputs: Inputs) -> str:
    settings = inputs.settings.mortality
    claims, with_age, followed = inputs.read(
        """
        select count(*), count(birth_date), count(*) filter (entry_date <= valuation_date)
        from intermediate.int_spells join intermediate.int_books using (source, carrier)
        """
    ).iloc[0]
    if not claims:
        return f'no claim is in the cohort "{settings.cohort}", which is set under [mortality]'
    if not with_age:
        return "no claim in its cohort has a birth_date or an age_at_injury"
    if not followed:
        return (
            'one evaluation follows nobody over time, unless exposure is "exact" and the file has '
            "an entry_date. That may be mapped to the injury date, if the file lists every closed "
            "claim and gives the pension_date on which each was rated permanent total"
        )
    if settings.study_start or settings.study_end:
        return "none falls between study_start and study_end"
    if settings.exposure == "annual":
        return 'no claim is open at one year-end and followed to the next. Try exposure = "exact"'
    return "no claim with a known age is seen open and then followed"


def expected_at(inputs: Inputs, table: str, ages: IntArray) -> FloatArray:
    """The deaths that `table` expects at each of `ages`; NaN where it has no rate."""
    # Added in a set order, since a fit magnifies the last digit until it moves reserves by cents.
    column = f"expected_deaths_{slug(table)}"
    query = f"""
        select age, sum({column} order by {column}) as deaths
        from marts.fct_experience where age is not null group by age
    """
    expected = inputs.read(query).set_index("age")["deaths"]
    return expected.reindex(ages).to_numpy(float)


def totals(inputs: Inputs, table: str, keys: list[str]) -> pd.DataFrame:
    """Sums by count and by amount, for each value of the SQL expressions `keys`.

    A cell for which `table` has no rate is left out of the actual deaths as well as the expected.
    """
    exposure = "years" if inputs.settings.mortality.exposure == "exact" else "lives"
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
    return inputs.read(
        f"select {', '.join(columns)} from marts.fct_experience"
        f" where expected_deaths_{suffix} is not null {grouping}"
    )
