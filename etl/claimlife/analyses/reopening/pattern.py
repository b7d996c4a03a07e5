"""The chance of reopening by year after closing: the book's own, or else a borrowed one."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.mortality.actual_expected import poisson_interval
from claimlife.actuarial.unpaid.reopened_claims import (
    PowerCurve,
    fit_power_curve,
    remaining_probability,
)
from claimlife.analyses.inputs import Inputs
from claimlife.dbt_home import SEEDS
from claimlife.errors import NotEstimable

MIN_YEARS = 3
"""Fewer years after closing than this cannot give a curve its shape."""
MIN_REOPENINGS = 10
"""Fewer reopenings than this are too few to rest a figure on without a warning."""


@dataclass(frozen=True)
class ReopeningPattern:
    name: Literal["power_curve", "observed", "published_shape", "published"]
    probabilities: FloatArray
    experience: pd.DataFrame
    """closed_claims and reopenings, indexed by every year after closing up to the horizon."""
    curve: PowerCurve | None = None
    warning: str | None = None

    def to_frame(self) -> pd.DataFrame:
        closed = self.experience["closed_claims"].where(lambda count: count > 0)
        reopenings = self.experience["reopenings"]
        lower, upper = poisson_interval(reopenings.to_numpy(float), 0.95)
        starts = np.arange(len(self.probabilities), dtype=float)
        return self.experience.assign(
            observed=reopenings / closed,
            observed_lower=lower / closed,
            observed_upper=(upper / closed).clip(upper=1),
            probability=self.probabilities,
            remaining_probability=remaining_probability(self.probabilities, starts),
            pattern=self.name,
        ).reset_index()


def published_curve() -> PowerCurve:
    """The curve through the averages of Balcarek's Table 1, to the three decimals he printed."""
    table = pd.read_csv(SEEDS / "exhibits" / "balcarek_reopen_rates.csv")
    averages = table.groupby("years_after_closing")["percent_reopened"].mean().round(3)
    curve = fit_power_curve(averages.to_numpy() / 100)
    assert curve is not None
    return curve


def choose_pattern(inputs: Inputs) -> ReopeningPattern:
    settings = inputs.settings.reopening
    experience = _experience(inputs, settings.horizon_years)
    seen = experience[experience["closed_claims"] > 0]
    if settings.pattern == "published":
        return _published(experience, "as the settings ask")
    if settings.pattern == "observed":
        if seen.empty:
            raise NotEstimable(
                'reopening.pattern is "observed", but no closed claims have been followed '
                "through a whole year."
            )
        return _observed(experience, "")
    if len(seen) < min(MIN_YEARS, settings.horizon_years):
        if seen["reopenings"].sum() < MIN_REOPENINGS:
            return _published(experience, "because the history is too short to give its own")
        return _published_shape(experience)
    # A curve needs an unbroken run of years from the first.
    is_unbroken = seen.index[-1] == len(seen)
    curve = fit_power_curve(_rates(seen)) if is_unbroken else None
    if curve is None:
        return _observed(experience, "No falling power curve fits the reopenings. ")
    return ReopeningPattern("power_curve", curve.pattern(len(experience)), experience, curve)


def _experience(inputs: Inputs, horizon: int) -> pd.DataFrame:
    sums = inputs.read(
        """
        select
            years_after_closing,
            cast(sum(closed_claims) as bigint) as closed_claims,
            cast(sum(reopenings) as bigint) as reopenings
        from marts.fct_reopening_triangle
        where is_whole_year
        group by years_after_closing
        """
    ).set_index("years_after_closing")
    return sums.reindex(pd.RangeIndex(1, horizon + 1, name=sums.index.name), fill_value=0)


def _rates(experience: pd.DataFrame) -> FloatArray:
    return (experience["reopenings"] / experience["closed_claims"].clip(lower=1)).to_numpy(float)


def _observed(experience: pd.DataFrame, reason: str) -> ReopeningPattern:
    unseen = experience.index[experience["closed_claims"] == 0]
    if len(unseen):
        reason += (
            "The reserve uses the observed rates, and holds nothing for the years after closing "
            f"that the history does not reach ({', '.join(map(str, unseen))})."
        )
    elif reason:
        reason += "The reserve uses the observed rates."
    return ReopeningPattern("observed", _rates(experience), experience, warning=reason or None)


def _published(experience: pd.DataFrame, reason: str) -> ReopeningPattern:
    curve = published_curve()
    warning = (
        f"The reopening reserve borrows Balcarek's published pattern, {reason}. "
        "It comes from one insurer in 1936-1958, and may be far from this book's."
    )
    as_printed = curve.pattern(len(experience)).round(5)
    return ReopeningPattern("published", as_printed, experience, curve, warning)


def _published_shape(experience: pd.DataFrame) -> ReopeningPattern:
    shape = PowerCurve(1.0, published_curve().exponent)
    exposure = experience["closed_claims"].to_numpy() @ shape.pattern(len(experience))
    curve = PowerCurve(float(experience["reopenings"].sum() / exposure), shape.exponent)
    warning = (
        "The history is too short to show how reopenings fall away, so the reserve borrows the "
        "shape of Balcarek's published pattern, scaled to this book's reopenings."
    )
    return ReopeningPattern(
        "published_shape", curve.pattern(len(experience)), experience, curve, warning
    )
