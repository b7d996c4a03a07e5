"""Each year's ultimate by each triangle method and claim by claim, and the actuary's selection."""

import numpy as np
import pandas as pd

from claimlife.actuarial.development.methods import BLENDED
from claimlife.actuarial.development.projections import Projections
from claimlife.actuarial.development.review import CannotDevelop, Development
from claimlife.actuarial.development.selections import Selections
from claimlife.analyses import unpaid
from claimlife.analyses.context import Context, Unsupported
from claimlife.analyses.development import inputs
from claimlife.analyses.development.claim_level import claim_level, tail_for
from claimlife.analyses.development.notes import say_how_they_compare
from claimlife.analyses.development.weighting import selected_unpaid
from claimlife.errors import ClaimlifeError

KEYS = ["source", "origin"]


def compare_with_triangles(context: Context) -> None:
    selections, estimate = inputs.selections_in_force(context), claim_level(context)
    try:
        found, estimate = _developed(context, selections, estimate)
    except Unsupported as reason:
        if selections.has_weights:
            raise ClaimlifeError(
                f"{selections.name} gives weights to the triangle methods. {reason}\n"
                "Remove the weights, or give them the valuation_date that they are for."
            ) from None
        raise
    cohorts = found.projections.triangle.cohorts
    years = [cohorts[key] for key in KEYS]
    methods = found.unpaid_by_cohort.groupby(years).sum(skipna=False)
    methods["claim_level"] = estimate["claim_level"].reindex(methods.index, fill_value=0)
    methods["selected"] = selected_unpaid(context, selections, methods)
    difference = (methods["selected"] - methods["claim_level"]).rename("unpaid").reset_index()
    if difference["unpaid"].round(2).any():
        unpaid.add_component(context, "selection", _by_injury_year(difference))
    _write(context, found, methods, estimate)
    say_how_they_compare(context, found, methods.groupby("origin").sum(skipna=False))


def _developed(
    context: Context, selections: Selections, estimate: pd.DataFrame
) -> tuple[Development, pd.DataFrame]:
    """The triangles, and the estimate for the sources that they cover."""
    exposure, triangle = inputs.read_exposure(context), inputs.read_triangle(context)
    given = {"incurred": triangle.has("incurred"), "premium": exposure is not None}
    measures = [measure for measure, is_given in given.items() if is_given]
    selections.check_against(set(triangle.origins), len(triangle.months), measures)
    projections = Projections(triangle, selections, exposure)
    estimate = estimate[estimate.index.isin(triangle.cohorts["source"], level="source")]
    try:
        # The weights come later, when the claim-level estimate is among the methods.
        found = Development.of(projections, tail_for(context, projections, estimate), Selections())
    except CannotDevelop as reason:
        raise Unsupported(f"No triangle methods. {reason}") from None
    return found, estimate


def _write(
    context: Context, found: Development, methods: pd.DataFrame, estimate: pd.DataFrame
) -> None:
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
    context.write("results.development_by_year", _by_injury_year(years.reset_index()))
    context.write("results.development_factors", _by_injury_year(found.factors))
    shown = found.diagnostics.drop(columns=["case_reserve"])
    context.write("results.development_diagnostics", _by_injury_year(shown))

    # Measured against the paid chain ladder's own estimate, since that is what they describe.
    size = abs(found.within_by_cohort["paid_chain_ladder"].sum()) or np.nan
    chance, parameters = projections.patterns["paid"].ladder.std_errors(projections.developing)
    totals = (
        methods.filter([*BLENDED, "claim_level"]).apply(lambda m: m.fillna(methods["blend"])).sum()
    )
    summary = {
        "last_lag": len(projections.triangle.months),
        "claim_limit": context.settings.development.claim_limit,
        "tail_factor": found.tail_factor,
        "tail_source": found.tail_source,
        "tail": round(years["tail"].sum(), 2),
        "chance_variation": chance / size,
        "parameter_variation": parameters / size,
        "disagreement": totals.std(ddof=0) / (totals.abs().mean() or np.nan),
    }
    context.write("results.development_summary", pd.DataFrame([summary]))


def _by_injury_year(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename(columns={"origin": "injury_year", "months": "development_months"})
