"""Claims closed x chance of reopening x average paid x cost ratio, by year of closing."""

from dataclasses import dataclass

import pandas as pd

from claimlife.actuarial.unpaid.reopened_claims import remaining_probability
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.reopening.pattern import MIN_REOPENINGS, ReopeningPattern, choose_pattern
from claimlife.analyses.reopening.severity import ReopeningCosts, choose_costs
from claimlife.analyses.results import Note, Results, Rows
from claimlife.errors import NotEstimable
from claimlife.phrases import counted


@dataclass(frozen=True)
class ReopeningReserve:
    pattern: ReopeningPattern
    costs: ReopeningCosts
    closings: pd.DataFrame
    """By carrier and closing year, with expected_reopenings and the cost of each."""
    undated_claims: int
    """Closed in an unknown year that may lie within the horizon."""


def estimate(inputs: Inputs) -> ReopeningReserve:
    years = inputs.read("select * from marts.fct_closing_years order by closing_year")
    is_dated = years["closing_year"].notna()
    closings = years[is_dated].astype({"closing_year": int})
    if closings.empty:
        raise NotEstimable(f"No reserve for reopened claims: {_why_no_closings(inputs, years)}.")
    pattern, costs = choose_pattern(inputs), choose_costs(inputs, closings)
    chance = remaining_probability(pattern.probabilities, closings["years_elapsed"].to_numpy())
    # A carrier that gives no amounts takes the average of those that do.
    of_year = closings.groupby("closing_year")[["paid", "claims_with_paid"]].transform("sum")
    paid = (closings["paid"] / closings["claims_with_paid"].where(lambda count: count > 0)).fillna(
        of_year["paid"] / of_year["claims_with_paid"].where(lambda count: count > 0)
    )
    closings = closings.assign(
        expected_reopenings=closings["closed_claims"] * chance,
        paid_per_closed=paid,
        cost=paid.clip(lower=0) * costs.ratio,
    )
    may_reopen = years["years_elapsed"] < len(pattern.probabilities)
    undated = years.loc[~is_dated & may_reopen, "closed_claims"].sum()
    return ReopeningReserve(pattern, costs, closings[may_reopen[is_dated]], int(undated))


def reserve_for_reopenings(inputs: Inputs) -> Results:
    found = estimate(inputs)
    has_money = found.closings["cost"].notna().any()
    if not has_money and found.pattern.experience["closed_claims"].sum() == 0:
        raise NotEstimable(
            "No reserve for reopened claims: the closed claims have no paid amounts, "
            "and have not been followed through a whole year."
        )
    reserves = _by_closing_year(found)
    yield Rows("results.reopening_pattern", found.pattern.to_frame())
    yield Rows("results.reopening_costs", found.costs.moving)
    yield Rows("results.reopening_runoff", found.costs.runoff)
    yield Rows("results.reopening_reserve", reserves)
    if found.pattern.curve:
        parameters = pd.Series(vars(found.pattern.curve), name="estimate").rename_axis("parameter")
        method = "matched_total" if found.pattern.name == "power_curve" else found.pattern.name
        yield Rows(
            "results.curve_parameters",
            parameters.reset_index().assign(study="reopening", law="power", method=method),
        )
    yield Note.finding(_finding(reserves, _sources_without_closed_claims(inputs)))
    for warning in _warnings(inputs, found, reserves):
        yield Note.warning(warning, reserves["reserve"].sum() or None)


def _by_closing_year(found: ReopeningReserve) -> pd.DataFrame:
    closings = found.closings
    amounts = closings[["closing_year", "closed_claims", "expected_reopenings"]].assign(
        paid=closings["closed_claims"] * closings["paid_per_closed"],
        reserve=closings["expected_reopenings"] * closings["cost"],
    )
    sums = amounts.groupby("closing_year", as_index=False).sum(min_count=1)
    return sums.drop(columns="paid").assign(
        remaining_probability=sums["expected_reopenings"] / sums["closed_claims"],
        paid_per_closed=sums["paid"] / sums["closed_claims"],
        cost_ratio=found.costs.ratio,
        development_factor=found.costs.development_factor,
    )


def _finding(reserves: pd.DataFrame, left_out: str) -> str:
    finding = (
        f"Of {counted(reserves['closed_claims'].sum(), 'recently closed claim')}, "
        f"{reserves['expected_reopenings'].sum():,.1f} are expected to reopen"
    )
    if reserves["reserve"].notna().any():
        finding += f", for a reserve of {reserves['reserve'].sum():,.0f}"
    if left_out:
        finding += f" (nothing is held for {left_out}, whose closed claims are not listed)"
    return finding + "."


def _warnings(inputs: Inputs, found: ReopeningReserve, reserves: pd.DataFrame) -> list[str]:
    warnings = [found.pattern.warning]
    count = found.pattern.experience["reopenings"].sum()
    if found.pattern.name != "published" and count < MIN_REOPENINGS:
        warnings.append(
            f"The reopening rates rest on {counted(count, 'reopening')} across a year-end, too few "
            "to rely on. Check that the files show reopenings, by status or by reopen_date."
        )
    if reserves["reserve"].sum() > 0:
        warnings.extend(found.costs.warnings)
    unpriced = reserves.loc[reserves["reserve"].isna(), "closing_year"]
    if len(unpriced):
        warnings.append(
            f"Claims closed in {', '.join(map(str, unpriced))} have no paid amounts, "
            "so their reopenings are counted but not reserved for."
        )
    if found.undated_claims:
        warnings.append(
            f"The reopening reserve leaves out {found.undated_claims:,} claims that closed in an "
            "unknown year before the first evaluation. Supply close_date to include them."
        )
    late = inputs.read(
        """
        select count(*) as reopenings from marts.fct_reopenings
        where exclusion is null and years_after_closing > :horizon
        """,
        horizon=len(found.pattern.probabilities),
    )["reopenings"].iloc[0]
    if late:
        warnings.append(
            f"The reserve allows for no reopening later than reopening.horizon_years "
            f"({len(found.pattern.probabilities)}) after closing, but the history has {late:,}."
        )
    return [warning for warning in warnings if warning]


def _sources_without_closed_claims(inputs: Inputs) -> str:
    sources = inputs.read(
        "select distinct source from marts.dim_evaluations where not lists_closed_claims order by 1"
    )
    return ", ".join(f'"{source}"' for source in sources["source"])


def _why_no_closings(inputs: Inputs, years: pd.DataFrame) -> str:
    if not years.empty:
        return "no claim's year of closing is known. Supply close_date, or more evaluations"
    if sources := _sources_without_closed_claims(inputs):
        return f"a reopening rate needs every closed claim, and {sources} does not list them"
    return "no claim has closed, deaths aside"
