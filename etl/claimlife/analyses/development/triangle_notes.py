"""What a refresh says of the triangle methods."""

import pandas as pd

from claimlife.actuarial.development.cautions import what_changed
from claimlife.actuarial.development.methods import BLENDED
from claimlife.actuarial.development.review import Development
from claimlife.actuarial.development.ultimates import TAIL_SOURCES
from claimlife.analyses.development.causes import driven_by, warn_if_leaning_on_case
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, ResultsThen
from claimlife.phrases import counted, listed, quoted

LEAST_CLAIMS = 30
APART = 0.25
"""Of the larger of the two totals."""
YEAR_APART = 0.1
"""Of the whole estimate, by which one year lies outside all the methods."""


def say_how_they_compare(inputs: Inputs, found: Development, unpaid: pd.DataFrame) -> Results:
    """Say how the triangle methods compare with the estimate.

    `unpaid` has a row for each year, and a column for each method.
    """
    total, limit = unpaid.sum(), inputs.settings.development.claim_limit
    limited = f", with each claim limited to {limit:,}," if limit else ""
    sources = found.projections.triangle.cohorts["source"].unique()
    everyone = inputs.read("select distinct source from results.unpaid_by_year")["source"]
    whose = "" if everyone.isin(sources).all() else f" of {quoted(sources)}"
    selections = found.projections.selections
    claims = found.projections.triangle.cohorts["reported_claims"].sum()
    if claims < LEAST_CLAIMS and selections.lines.empty:
        yield Note.finding(f"With {counted(claims, 'claim')}, triangles cannot check the estimate.")
        return
    yield Note.finding(
        f"The triangles{whose}{limited} give {total['blend']:,.0f} unpaid, against "
        f"{total['claim_level']:,.0f} claim by claim. Their tail after "
        f"{found.projections.triangle.months[-1]:.0f} months is an assumption of "
        f"{found.tail:,.0f}: {found.tail_factor:.3f} on paid, {TAIL_SOURCES[found.tail_source]}."
    )
    if selections.has_weights:
        yield Note.finding(
            f"The weights in {selections.name} change the estimate by "
            f"{total['selected'] - total['claim_level']:+,.0f}."
        )
    elif not selections.lines.empty:
        yield Note.finding(
            f"{selections.name} gives no weights, so it changes the triangle methods but not the "
            "estimate."
        )
    # Where the cause of a gap is known, one warning gives both.
    leans = yield from warn_if_leaning_on_case(found, unpaid)
    have_parted = False if leans else (yield from _warn_if_apart(inputs, found, unpaid))
    for caution in found.cautions:
        if caution.kind == "methods_apart":
            is_told = not leans and not have_parted
        else:
            # A doubt about the triangles alone moves no money until they are given weight.
            is_told = caution.kind == "exposure" or selections.has_weights
            # One claim's reserve can pass for a change in reserving.
            is_told |= caution.kind == "wild_cell" and leans and not have_parted
        if not is_told:
            continue
        wild = found.wild_cell
        if wild and caution.kind == "wild_cell":
            yield Note.warning(driven_by(inputs, found, wild), caution.amount)
        elif wild and caution.kind == "methods_apart" and not selections.has_weights:
            yield Note.warning(
                f"{caution.message} {driven_by(inputs, found, wild)}", caution.amount
            )
        else:
            yield Note.warning(caution.message, caution.amount)


def _warn_if_apart(inputs: Inputs, found: Development, unpaid: pd.DataFrame) -> ResultsThen[bool]:
    methods, own = unpaid.filter(BLENDED), unpaid["claim_level"]
    blend, size = unpaid["blend"].sum(), max(abs(own.sum()), abs(unpaid["blend"].sum()))
    outside = own - own.clip(methods.min(axis=1), methods.max(axis=1))
    years = outside[outside.abs() > YEAR_APART * size]
    gap = own.sum() - blend
    wild, has_weights = found.wild_cell, found.projections.selections.has_weights
    if abs(gap) > APART * size and wild and wild.effect * gap < 0:
        cause = "" if has_weights else f" {driven_by(inputs, found, wild)}"
        yield Note.warning(
            f"The triangle methods' {blend:,.0f} is {abs(gap):,.0f} "
            f"{'below' if gap > 0 else 'above'} the claim-level estimate, but is a poor check on "
            f"it.{cause or ' One cell drives their factors.'}",
            gap,
        )
        return True
    if abs(gap) > APART * size:
        largest = (own - unpaid["blend"]).abs().nlargest(3).index
        what = (
            f"The claim-level estimate is {abs(gap):,.0f} {'above' if gap > 0 else 'below'} the "
            f"triangle methods' {blend:,.0f}. They part most in {listed(largest)}."
        )
    elif len(years):
        gap = years.abs().sum()
        what = (
            f"For {listed(years.index)}, the claim-level estimate lies {gap:,.0f} outside all the "
            "triangle methods, though the totals agree."
        )
    else:
        return False
    doubts = [each for each in found.cautions if each.kind not in ("methods_apart", "exposure")]
    if doubts and not has_weights:
        cure = driven_by(inputs, found, wild) if wild else doubts[0].message
    else:
        cure = "Compare them in results.development_by_year, and select weights for those years."
    yield Note.warning(f"{what}{what_changed(found.projections)} {cure}", gap)
    return True
