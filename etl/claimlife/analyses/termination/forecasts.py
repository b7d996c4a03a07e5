"""Each open claim's own curve: summarised in the warehouse, and in full for valuation."""

import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray, IntArray
from claimlife.actuarial.life_table import LifeTable
from claimlife.actuarial.survival.forecast import Forecast, OpenClaims, daily_baseline
from claimlife.actuarial.survival.spells import DAYS_PER_YEAR
from claimlife.analyses.context import Context, Unsupported
from claimlife.analyses.termination.inputs import life_table
from claimlife.analyses.termination.models import Model, count_obstacles, describe_obstacles
from claimlife.analyses.termination.sample import ORDER, Sample

HORIZONS = {"closes_within_1_year": 1, "closes_within_5_years": 5, "closes_within_10_years": 10}
NO_AGE = "the age is unknown, or below the life table's first"


@dataclass(frozen=True)
class _Curves:
    table: LifeTable
    baselines: dict[str, FloatArray]

    @classmethod
    def read(cls, context: Context) -> Self:
        steps = context.read(
            """
            select stratum, days, at_risk, cumulative_hazard
            from results.cox_baselines join results.cox_models using (model)
            where is_used_for_forecasts order by stratum, days
            """
        )
        if steps.empty:
            raise Unsupported("No Cox model was fitted, so no claim has a curve of its own.")
        baselines = {str(name): daily_baseline(rows) for name, rows in steps.groupby("stratum")}
        return cls(life_table(context), baselines)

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


def write_forecasts(context: Context, model: Model, sample: Sample) -> None:
    claims = _open_claims(context, model, sample)
    if claims.empty:
        return
    still_open = np.full((len(claims), len(HORIZONS)), np.nan)
    expected, beyond, lifetime = np.full((3, len(claims)), np.nan)
    for rows, forecast, group in _Curves.read(context).groups(claims):
        still_open[rows] = forecast.still_open(group, np.array(list(HORIZONS.values()), float))
        expected[rows], beyond[rows] = forecast.years_remaining(group)
        lifetime[rows] = forecast.table.life_expectancy(
            forecast.sex, group.age, forecast.birth_year
        )

    reason = claims["reason"].cat.add_categories([NO_AGE])
    claims["reason"] = reason.mask(reason.isna() & np.isnan(expected), NO_AGE)
    context.write(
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
        context.finding(
            f"The {known.sum():,} open claims with a forecast are expected to stay open "
            f"{expected[known].mean():.1f} more years on average "
            f"({beyond[known].mean():.1f} of them past the longest durations observed), against a "
            f"life expectancy of {lifetime[known].mean():.1f}."
        )
    if len(lacking := count_obstacles(pd.Categorical(claims["reason"]))):
        context.warn(
            f"{lacking.sum():,} of the {len(claims):,} open claims in the termination study have "
            f"no expected duration: {describe_obstacles(lacking)}."
        )


def claim_curves(context: Context, claim_ids: IntArray, years: FloatArray) -> FloatArray:
    """The chance that each claim is still open each of `years` after its valuation date.

    A row is NaN if the claim has no curve. Call it on chunks of claims: the model is read once.
    """
    if id(context) not in _read_once:
        _read_once[id(context)] = _Curves.read(context), _forecast_claims(context)
        weakref.finalize(context, _read_once.pop, id(context))
    curves, claims = _read_once[id(context)]
    places = claims.index.get_indexer(pd.Index(claim_ids))
    found = np.flatnonzero(places >= 0)
    chances = np.full((len(places), len(years)), np.nan)
    for rows, forecast, group in curves.groups(claims.iloc[places[found]]):
        chances[found[rows]] = forecast.still_open(group, np.asarray(years, float))
    return chances


_read_once: dict[int, tuple[_Curves, pd.DataFrame]] = {}


def _forecast_claims(context: Context) -> pd.DataFrame:
    claims = context.read(
        """
        select
            claim_id, stratum, risk_score, days_open, exact_age, sex, year(birth_date) as birth_year
        from results.claim_forecasts join marts.dim_claims using (claim_id)
        where reason is null
        """
    )
    return claims.astype({"stratum": "category", "sex": "category"}).set_index("claim_id")


def _open_claims(context: Context, model: Model, sample: Sample) -> pd.DataFrame:
    claims = context.read(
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
    reason = model.obstacles[rows]
    stratum = model.design.stratum_names(sample.values, model.stratum[rows])
    return claims.assign(
        sex=claims["sex"].astype("category"),
        stratum=pd.Series(stratum).where(reason.isna()),
        risk_score=model.risk_score[rows],
        is_sex_imputed=(claims["sex"] == "U") & (model.pooled is not None),
        reason=reason,
    )
