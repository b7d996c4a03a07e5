"""Each open claim's own curve: summarised in the warehouse, and in full for valuation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.calendar_time import DAYS_PER_YEAR
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.actuarial.survival.forecast import Forecast, OpenClaims, daily_baseline
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, Rows
from claimlife.analyses.termination.cox_models import Model, count_exclusions, describe_exclusions
from claimlife.analyses.termination.model_tables import baseline_steps
from claimlife.analyses.termination.sample import ORDER, CoxSample
from claimlife.analyses.termination.staging import life_table
from claimlife.errors import NotEstimable

HORIZONS = {"closes_within_1_year": 1, "closes_within_5_years": 5, "closes_within_10_years": 10}
NO_AGE = "the age is unknown, or below the life table's first"


@dataclass(frozen=True)
class _Curves:
    table: LifeTable
    baselines: dict[str, FloatArray]

    @classmethod
    def of(cls, steps: pd.DataFrame, table: LifeTable) -> Self:
        """`steps` are one model's rows of results.cox_baselines."""
        strata = steps.astype({"stratum": "str"}).sort_values("days").groupby("stratum")
        return cls(table, {str(name): daily_baseline(rows) for name, rows in strata})

    def groups(self, claims: pd.DataFrame) -> Iterator[tuple[IntArray, Forecast, OpenClaims]]:
        """The claims that have a stratum, by the baseline and the life table that they share."""
        born = claims["birth_year"].fillna(0) * self.table.is_generational
        days_open, risk_score, age = (
            claims[name].to_numpy() for name in ("days_open", "risk_score", "exact_age")
        )
        grouped = claims.groupby([claims["stratum"], claims["sex"], born], observed=True)
        for key, positions in grouped.indices.items():
            assert isinstance(key, tuple)
            (stratum, sex, year), rows = key, np.asarray(positions)
            baseline = self.baselines.get(stratum, np.zeros(1))
            forecast = Forecast(baseline, self.table, sex, int(year) or None)
            yield rows, forecast, OpenClaims(days_open[rows], risk_score[rows], age[rows])


def forecast_claims(inputs: Inputs, model: Model, sample: CoxSample) -> Results:
    claims = _open_claims(inputs, model, sample)
    if claims.empty:
        return
    still_open = np.full((len(claims), len(HORIZONS)), np.nan)
    expected, beyond, lifetime = np.full((3, len(claims)), np.nan)
    curves = _Curves.of(baseline_steps(model, sample), life_table(inputs))
    for rows, forecast, group in curves.groups(claims):
        still_open[rows] = forecast.still_open(group, np.array(list(HORIZONS.values()), float))
        expected[rows], beyond[rows] = forecast.years_remaining(group)
        lifetime[rows] = forecast.table.life_expectancy(
            forecast.sex, group.age, forecast.birth_year
        )

    reason = claims["reason"].cat.add_categories([NO_AGE])
    claims["reason"] = reason.mask(reason.isna() & np.isnan(expected), NO_AGE)
    yield Rows(
        "results.claim_forecasts",
        claims.drop(columns=["sex", "birth_year"]).assign(
            model=pd.Series(model.name, claims.index, "category"),
            expected_years=expected,
            expected_years_beyond_data=beyond,
            life_expectancy=lifetime,
            **dict(zip(HORIZONS, 1 - still_open.T, strict=True)),
        ),
    )
    if (known := ~np.isnan(expected)).any():
        yield Note.finding(
            f"The {known.sum():,} open claims with a forecast are expected to stay open "
            f"{expected[known].mean():.1f} more years on average "
            f"({beyond[known].mean():.1f} of them past the longest durations observed), against a "
            f"life expectancy of {lifetime[known].mean():.1f}."
        )
    if len(lacking := count_exclusions(pd.Categorical(claims["reason"]))):
        yield Note.warning(
            f"{lacking.sum():,} of the {len(claims):,} open claims in the termination study have "
            f"no expected duration: {describe_exclusions(lacking)}."
        )


def claim_curves(inputs: Inputs) -> Callable[[IntArray, FloatArray], FloatArray]:
    """From the stored model: the chance that claims are still open some years after the valuation.

    The function takes the claims' ids and the years. A row is NaN if the claim has no curve.
    """
    steps = inputs.read(
        """
        select stratum, days, at_risk, cumulative_hazard
        from results.cox_baselines join results.cox_models using (model)
        where is_used_for_forecasts
        """
    )
    if steps.empty:
        raise NotEstimable("No Cox model was fitted, so no claim has a curve of its own.")
    curves, claims = _Curves.of(steps, life_table(inputs)), _forecast_claims(inputs)

    def still_open(claim_ids: IntArray, years: FloatArray) -> FloatArray:
        places = claims.index.get_indexer(pd.Index(claim_ids))
        found = np.flatnonzero(places >= 0)
        chances = np.full((len(places), len(years)), np.nan)
        for rows, forecast, group in curves.groups(claims.iloc[places[found]]):
            chances[found[rows]] = forecast.still_open(group, np.asarray(years, float))
        return chances

    return still_open


def _forecast_claims(inputs: Inputs) -> pd.DataFrame:
    claims = inputs.read(
        """
        select
            claim_id, stratum, risk_score, days_open, exact_age, sex, year(birth_date) as birth_year
        from results.claim_forecasts join marts.dim_claims using (claim_id)
        where reason is null
        """
    )
    return claims.astype({"stratum": "category", "sex": "category"}).set_index("claim_id")


def _open_claims(inputs: Inputs, model: Model, sample: CoxSample) -> pd.DataFrame:
    claims = inputs.read(
        f"""
        select
            claim_id,
            claims.sex,
            year(claims.birth_date) as birth_year,
            valuation_date - claims.injury_date + 1 as days_open,
            (valuation_date - claims.birth_date + 1) / {DAYS_PER_YEAR}::double as exact_age,
            claims.status is distinct from 'closed' as is_open
        from marts.fct_claim_durations left join marts.dim_claims as claims using (claim_id)
        where not is_terminated
        {ORDER}
        """
    )
    # A claim that is no longer observed has not terminated, but neither is it open.
    is_open = claims.pop("is_open").to_numpy(dtype=bool)
    claims = claims[is_open].reset_index(drop=True)
    rows = ~sample.spells.ended
    rows[rows] = is_open
    reason = model.exclusions[rows]
    stratum = model.design.stratum_names(sample.values, model.stratum[rows])
    return claims.assign(
        sex=claims["sex"].astype("category"),
        stratum=pd.Series(stratum).where(reason.isna()),
        risk_score=model.risk_score[rows],
        is_sex_imputed=(claims["sex"] == "U") & (model.pooled is not None),
        reason=reason,
    )
