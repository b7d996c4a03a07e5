"""The range of the whole estimate, and the amount needed at each level of confidence."""

import numpy as np
import pandas as pd

from claimlife.actuarial.development import book_range
from claimlife.actuarial.development.book_range import RangePart, TriangleErrors
from claimlife.actuarial.development.ranges import CONFIDENCE_LEVELS, Range
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, Rows
from claimlife.analyses.unpaid.components import TESTS_POOLED
from claimlife.analyses.unpaid.death_claims import deviation_of_survivors
from claimlife.analyses.unpaid.lifetime import lifetime_valuation
from claimlife.analyses.valuation.lifetime_range import simulate

TRIALS = 400
"""Enough to measure a standard deviation within 4%."""

TOTALS = """
    select
        sum(unpaid) as unpaid, sum(discounted) as discounted, sum(retained) as retained,
        sum(retained_discounted) as retained_discounted,
        coalesce(sum(unpaid) filter (component = 'unallocated_expense'), 0) as expense
    from results.unpaid_by_year
"""

PARTS = """
    select
        case
            when method in ('lifetime', 'weighted_lifetime') then 'for_life'
            when method = 'case_reserve' then 'at_case'
            else 'running_off'
        end as part,
        sum(unpaid) as unpaid,
        sqrt(sum(unpaid::double ** 2)) as lumpiness,
        sqrt(coalesce(sum(unpaid::double ** 2) filter (method = 'weighted_lifetime'), 0))
            as closing,
        coalesce(sum(medical_unpaid), 0) as medical,
        sqrt(coalesce(sum(medical_unpaid::double ** 2), 0)) as medical_lumpiness,
        coalesce(sum(beyond_observed), 0) as beyond,
        coalesce(sum(unpaid) filter (unpaid = case_reserve and unpaid > 0), 0) as bare
    from results.unpaid_claims
    group by all
"""

MEAN_TERM = """
    select coalesce(sum(amount * (future_year - 0.5)) / nullif(sum(amount), 0), 0) as years
    from results.unpaid_payments where component in ('lifetime', 'future_medical')
"""

MISSES = f"""
    with forecasts as (
        select
            component in ('lifetime', 'future_medical') as is_for_life, valuation_date,
            sum(expected) as expected, sum(actual) as actual
        from results.unpaid_backtest
        group by is_for_life, valuation_date having sum(expected) > 0 and sum(actual) > 0
        qualify row_number() over (partition by is_for_life order by valuation_date desc)
            <= {TESTS_POOLED}
    )
    select is_for_life, sqrt(avg(ln(actual / expected) ** 2)) as miss from forecasts group by all
"""


def range_of_estimate(inputs: Inputs) -> Results:
    totals = inputs.read(TOTALS).iloc[0]
    if not totals["unpaid"] > 0:
        return
    held, parts = _parts(inputs, totals["unpaid"])
    whole = book_range.together(parts.values())
    rows = pd.DataFrame(
        {"part": name, "unpaid": held[name], "median": part.estimate}
        | {"chance": part.chance, "parameters": part.parameters, "model": part.model}
        for name, part in parts.items()
        if part.error
    )
    yield Rows("results.unpaid_range_parts", rows.round(2))
    needed = pd.Series({level: whole.quantile(level) for level in CONFIDENCE_LEVELS})
    retained = _retained(inputs, needed, totals)
    discount = totals["retained_discounted"] / totals["retained"] if totals["retained"] else 1.0
    amounts = pd.DataFrame(
        {
            "unpaid": needed,
            "discounted": needed * totals["discounted"] / totals["unpaid"],
            "retained": retained,
            "retained_discounted": retained * discount,
            "margin": needed - totals["unpaid"],
        }
    )
    yield Rows("results.unpaid_range", amounts.round(2).reset_index(names="confidence"))
    is_raised = whole.estimate > 1.02 * totals["unpaid"]
    gross, net = "", ""
    if (needed - retained).max() >= 0.5:
        gross = " and gross of excess cover"
        net = (
            f" If every claim moved in proportion, {retained[0.05]:,.0f} to {retained[0.95]:,.0f}"
            " of that range would be retained."
        )
    yield Note.finding(
        f"The estimate's 90% range is {needed[0.05]:,.0f} to {needed[0.95]:,.0f}, undiscounted"
        f"{gross}, and {needed[0.8]:,.0f} is needed at 80% confidence"
        f"{'; it allows for bare case reserves proving short' if is_raised else ''}.{net}"
    )


def _retained(
    inputs: Inputs, needed: "pd.Series[float]", totals: "pd.Series[float]"
) -> "pd.Series[float]":
    """What is retained of each amount, if every remaining cost moves in proportion to reach it."""
    growth = inputs.read("select distinct unpaid, excess from raw.excess_growth order by unpaid")
    excess = totals["unpaid"] - totals["retained"]
    if len(growth) < 2:
        return needed - excess * np.minimum(needed / totals["unpaid"], 1)
    from scipy.interpolate import PchipInterpolator

    change = (needed / totals["unpaid"] - 1) * (totals["unpaid"] - totals["expense"])
    known = change.clip(growth["unpaid"].min(), growth["unpaid"].max())
    curve = PchipInterpolator(growth["unpaid"], growth["excess"])
    added: pd.Series[float] = (change - known) * curve(known, 1) + curve(known)
    return needed - (excess + added).clip(0, needed)


def _parts(inputs: Inputs, total: float) -> tuple[dict[str, float], dict[str, Range]]:
    """What the estimate holds for each part, and that part's range."""
    names = ["for_life", "at_case", "running_off"]
    claims = inputs.read(PARTS).set_index("part").reindex(names).fillna(0.0)
    life, case, others = (row for _, row in claims.iterrows())
    triangle, misses = _triangle_errors(inputs), inputs.read(MISSES).set_index("is_for_life")
    # Components with no claims behind them are as uncertain as the claims that run off.
    rest = total - life["unpaid"] - case["unpaid"] - others["beyond"]
    for_life = book_range.for_life(
        life["unpaid"],
        _deviation(inputs, life),
        RangePart(life["medical"], life["medical_lumpiness"]),
        inputs.read(MEAN_TERM)["years"][0],
        triangle,
    )
    running_off = book_range.running_off(RangePart(rest, others["lumpiness"]), triangle)
    parts = {
        "for_life": book_range.at_least(for_life, misses["miss"].get(True, 0.0)),
        "running_off": book_range.at_least(running_off, misses["miss"].get(False, 0.0)),
        "beyond_observed": book_range.beyond_observed(others["beyond"]),
        "at_case": book_range.at_case(RangePart(case["unpaid"], case["lumpiness"]), case["bare"]),
    }
    held = {name: part.estimate for name, part in parts.items()} | {"at_case": case["unpaid"]}
    return held, parts


def _triangle_errors(inputs: Inputs) -> TriangleErrors:
    measured = inputs.read(
        """
        select least(chance_variation, 1) as chance, least(parameter_variation, 1) as parameters,
            disagreement
        from results.development_summary where chance_variation is not null
        """
    )
    return TriangleErrors(**measured.iloc[0].dropna()) if len(measured) else TriangleErrors()


def _deviation(inputs: Inputs, life: "pd.Series[float]") -> float:
    """The standard deviation of the claims for life, from when each dies or its award ends."""
    if not life["unpaid"] > 0:
        return 0.0
    valuation = lifetime_valuation(inputs)
    of_survivors, survivors = deviation_of_survivors(inputs, TRIALS)
    others = np.hypot(life["closing"], of_survivors)
    if not valuation.is_valued.any():
        return float(others)
    settings = inputs.settings.valuation
    means, costs, _ = simulate(valuation, TRIALS, settings.max_simulated_claims, settings.seed)
    lifetimes = (
        costs[1].std(ddof=1) / means[1] * (life["unpaid"] - survivors) if means[1] > 0 else 0.0
    )
    return float(np.hypot(lifetimes, others))
