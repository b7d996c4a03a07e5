"""Each year's ultimate by each triangle method and claim by claim, and the actuary's selection."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from claimlife.actuarial.development.methods import BLENDED
from claimlife.actuarial.development.review import Development
from claimlife.actuarial.development.selections import Selections
from claimlife.actuarial.development.triangle import Triangle
from claimlife.actuarial.development.ultimates import Projections
from claimlife.analyses.development.claim_level import claim_level, tail_for
from claimlife.analyses.development.triangle_inputs import (
    read_exposure,
    read_triangle,
    record_selections,
    selections_in_force,
)
from claimlife.analyses.development.triangle_notes import say_how_they_compare
from claimlife.analyses.development.weighting import selected_unpaid
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, Rows
from claimlife.analyses.unpaid.liability import Liability
from claimlife.analyses.valuation.claim_terms import interest_of
from claimlife.errors import ClaimlifeError, NotEstimable

KEYS = ["source", "origin"]


@dataclass(frozen=True, eq=False)
class Comparison:
    found: Development
    methods: pd.DataFrame
    """What is unpaid by source and origin: by each method, claim_level and as selected."""
    estimate: pd.DataFrame
    """The claim-level estimate, for the sources that the triangles cover."""
    on_overrides: str


def with_selection(inputs: Inputs, liability: Liability, day: date | None = None) -> Liability:
    """With the difference that the actuary's weights make. `day` is that of a past estimate."""
    selections = selections_in_force(inputs, day)
    if not selections.has_weights:
        return liability
    try:
        methods = _compared(inputs, selections, liability, day).methods
    except NotEstimable as reason:
        if day:
            return liability
        raise ClaimlifeError(
            f"{selections.name} gives weights to the triangle methods. {reason}\n"
            "Remove the weights, or give them the valuation_date that they are for."
        ) from None
    difference = (methods["selected"] - methods["claim_level"]).rename("unpaid").reset_index()
    interest = interest_of(inputs, inputs.settings.bases[0])
    limit = inputs.settings.development.claim_limit or np.inf
    return liability.with_component(
        "selection", _by_injury_year(difference), interest, within=limit
    )


def compare_with_triangles(inputs: Inputs) -> Results:
    selections = selections_in_force(inputs)
    yield from record_selections(inputs, selections)
    compared = _compared(inputs, selections, Liability.before_selection(inputs))
    found, methods = compared.found, compared.methods
    if compared.on_overrides:
        yield Note.finding(compared.on_overrides)
    yield from _tables(inputs, found, methods, compared.estimate)
    yield from say_how_they_compare(inputs, found, methods.groupby("origin").sum(skipna=False))


def _compared(
    inputs: Inputs, selections: Selections, liability: Liability, day: date | None = None
) -> Comparison:
    exposure, triangle = read_exposure(inputs), read_triangle(inputs, day)
    if day:
        selections = _within(selections, triangle)
    given = {"incurred": triangle.has("incurred"), "premium": exposure is not None}
    measures = [measure for measure, is_given in given.items() if is_given]
    selections.check_against(set(triangle.origins), len(triangle.months), measures)
    projections = Projections(triangle, selections, exposure)
    limit = inputs.settings.development.claim_limit or np.inf
    estimate = claim_level(liability, limit)
    estimate = estimate[estimate.index.isin(triangle.cohorts["source"], level="source")]
    try:
        tail = tail_for(projections, estimate, liability.payments)
        # The weights come later, when the claim-level estimate is among the methods.
        found = Development.of(projections, tail, Selections())
    except NotEstimable as reason:
        raise NotEstimable(f"No triangle methods. {reason}") from None
    years = [triangle.cohorts[key] for key in KEYS]
    methods = found.unpaid_by_cohort.groupby(years).sum(skipna=False)
    if day:
        methods = methods[methods.index.isin(liability.by_year["source"], level="source")]
    methods["claim_level"] = estimate["claim_level"].reindex(methods.index, fill_value=0)
    methods["selected"], on_overrides = selected_unpaid(selections, methods, liability, limit)
    return Comparison(found, methods, estimate, on_overrides)


def _within(selections: Selections, triangle: Triangle) -> Selections:
    """Without the lines for years and lags that a past triangle had yet to reach."""
    lines = selections.lines
    is_known = lines["origin"].isna() | lines["origin"].isin(triangle.origins.astype(str))
    return replace(selections, lines=lines[is_known & ~(lines["lag"] >= len(triangle.months))])


def _tables(
    inputs: Inputs, found: Development, methods: pd.DataFrame, estimate: pd.DataFrame
) -> Results:
    projections = found.projections
    cohorts = projections.triangle.cohorts.assign(
        ultimate_claims=projections.chain_ladder("reported_claims"),
        tail=found.selected["tail"],
    )
    summed = ["paid", "incurred", "reported_claims", "open_claims", "ultimate_claims", "tail"]
    years = cohorts.groupby(KEYS)[summed].sum(skipna=False)
    years["development_months"] = cohorts.groupby(KEYS)["months"].max()
    years["excess_unpaid"] = estimate["excess"].reindex(years.index, fill_value=0)
    years = years.join(methods.add(years["paid"], axis=0)).round(2)
    yield Rows("results.development_by_year", _by_injury_year(years.reset_index()))
    yield Rows("results.development_factors", _by_injury_year(found.factors))
    if (exposure := projections.exposure) is not None:
        given = {"injury_year": exposure.index, "exposure": exposure.to_numpy()}
        is_used = ~exposure.index.isin(projections.doubtful_exposure.index)
        yield Rows("results.development_exposure", pd.DataFrame(given | {"is_used": is_used}))
    shown = found.diagnostics.drop(columns=["case_reserve"])
    yield Rows("results.development_diagnostics", _by_injury_year(shown))

    # Measured against the paid chain ladder's own estimate, since that is what they describe.
    size = abs(found.within_by_cohort["paid_chain_ladder"].sum()) or np.nan
    chance, parameters = projections.patterns["paid"].ladder.std_errors(projections.developing)
    totals = (
        methods.filter([*BLENDED, "claim_level"]).apply(lambda m: m.fillna(methods["blend"])).sum()
    )
    summary = {
        "last_lag": len(projections.triangle.months),
        "claim_limit": inputs.settings.development.claim_limit,
        "tail_factor": found.tail_factor,
        "tail_source": found.tail_source,
        "tail": round(years["tail"].sum(), 2),
        "chance_variation": chance / size,
        "parameter_variation": parameters / size,
        "disagreement": totals.std(ddof=0) / (totals.abs().mean() or np.nan),
    }
    yield Rows("results.development_summary", pd.DataFrame([summary]))


def _by_injury_year(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename(columns={"origin": "injury_year", "months": "development_months"})
