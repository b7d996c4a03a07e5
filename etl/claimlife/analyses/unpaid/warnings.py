"""Where the estimate is not to be taken on trust: the money, cause, claims and cure."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import divide_or
from claimlife.actuarial.unpaid.awards import ACUTE_YEARS
from claimlife.actuarial.unpaid.cash_flows import LIFETIME_PAYOUT
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results
from claimlife.analyses.unpaid import run_off_fitting
from claimlife.analyses.unpaid.components import COMPONENTS
from claimlife.analyses.unpaid.estimate import ClaimEstimates
from claimlife.analyses.unpaid.worksheet import (
    CLOSED_WITH_RESERVE,
    NO_CASE_RESERVE,
    NOT_OWED,
    ROUNDING,
    SETTLED,
)
from claimlife.analyses.valuation.claims import flags, numbers, or_else, years_until
from claimlife.analyses.valuation.survivors import UNLISTED
from claimlife.phrases import counted, listed, quoted

SEVERAL_TIMES = 3
LARGE_TAIL = 1 / 3
MUCH_MORE = 1.5

_THIN = (
    run_off_fitting.NO_HISTORY,
    run_off_fitting.THIN_HISTORY,
    run_off_fitting.UNSEEN_CLOSINGS,
    run_off_fitting.NO_PAST_RESERVES,
    run_off_fitting.BROKEN_HISTORY,
)
_CURES = {
    "age is unknown": "Supply birth dates, or give rated_age in the adjustments file.",
    "annual benefit": "Supply it, or give annual_benefit in the adjustments file.",
    "medical payments": "Add earlier loss runs, or give annual_medical in the adjustments file.",
    "could not be fitted": "Name a standard table in the first [[basis]].",
    "survivor": "Correct their lines in the survivors file.",
}
_NUMBERS = """
    select claim_id, claim_number from marts.dim_claims
    where claim_id in (select unnest(cast(:ids as bigint[])))
"""


def warn_of_fallbacks(inputs: Inputs, found: ClaimEstimates) -> Results:
    claims = found.claims[found.claims["reason"].notna()]
    is_thin = claims["is_open"] & claims["reason"].isin(_THIN)
    yield from _warn_of_thin_history(inputs, claims[is_thin & (claims["at_case"] > 0)])
    chosen = [each.override.reason for each in found.overrides]
    is_short = (claims["component"] == "lifetime") & ~claims["reason"].isin(
        [SETTLED, UNLISTED, *chosen]
    )
    short = claims[is_short & (claims["method"] != "none")]
    for is_held in (True, False):
        yield from _warn_of_unvalued_lives(
            inputs, short[(short["at_case"] > 0) == is_held], is_held
        )
    is_empty = is_thin & (claims["unpaid"] == 0) & claims["case_reserve"].isna()
    if len(empty := claims[is_empty]):
        paying = empty["paid_last_year"].clip(lower=0).fillna(0)
        named = largest_claims(inputs, empty, paying)
        which = f", paying about {paying.sum():,.0f} a year ({named})" if paying.any() else ""
        yield Note.warning(
            f"Nothing is held for {counted(len(empty), 'open claim')} with no case reserve and too"
            f" little history{which}. Supply incurred, or earlier loss runs.",
            paying.sum(),
        )
    if len(blank := claims[claims["reason"] == NO_CASE_RESERVE]):
        yield Note.warning(
            f"The case reserve is blank on {counted(len(blank), 'open claim')}"
            f" ({largest_claims(inputs, blank, blank['unpaid'])}), so {blank['unpaid'].sum():,.0f}"
            " rests on what an average open claim costs. Supply their incurred.",
            blank["unpaid"].sum(),
        )
    for reason in (CLOSED_WITH_RESERVE, *NOT_OWED.values()):
        if len(some := claims[(claims["reason"] == reason) & (claims["case_reserve"] > ROUNDING)]):
            amount, is_held = some["case_reserve"].sum(), reason == CLOSED_WITH_RESERVE
            yield Note.warning(
                f"The estimate {'holds' if is_held else 'leaves out'} {amount:,.0f} of case"
                f" reserve on {counted(len(some), 'claim')}"
                f" ({largest_claims(inputs, some, some['case_reserve'])}): {reason}."
                " If that is wrong, correct the file or give the claim an [[override]].",
                amount,
            )


def _warn_of_thin_history(inputs: Inputs, claims: pd.DataFrame) -> Results:
    if claims.empty or inputs.settings.unpaid.case_factors != (1.0,):
        return
    for reason, own in claims.groupby("reason", observed=True):
        sources = own.groupby("source")["at_case"].sum().sort_values(ascending=False).index
        why = str(reason).replace("its source", "it" if len(sources) == 1 else "each")
        yield Note.warning(
            f"{own['at_case'].sum():,.0f} on {counted(len(own), 'open claim')} in"
            f" {quoted(list(sources))} is case reserves with no allowance for development: {why}."
            " Add earlier loss runs that list closed claims too, or set case_factors under"
            " [unpaid].",
            own["at_case"].sum(),
        )


def _warn_of_unvalued_lives(inputs: Inputs, claims: pd.DataFrame, is_held: bool) -> Results:
    if claims.empty:
        return
    yearly = (claims["paid_last_year"].fillna(0) - claims["next_year"]).clip(lower=0)
    stake = claims["at_case"] if is_held else yearly / LIFETIME_PAYOUT
    reasons = stake.groupby(claims["reason"]).agg(["sum", "size"]).nlargest(2, ["sum", "size"])
    why = "; ".join(
        str(reason) if size == len(claims) else f"on {size:,}, {reason}"
        for reason, size in reasons["size"].items()
    )
    rest = f"the rest is held at case, {stake.sum():,.0f}"
    if not is_held:
        rest = "there is no case reserve for the rest, so it is missing"
        if yearly.any():
            rest += f" (it pays {yearly.sum():,.0f} a year, which may come to {stake.sum():,.0f})"
    cure = next(
        (cure for sign, cure in _CURES.items() if sign in str(reasons.index[0])),
        "Correct the files, or give each an [[override]].",
    )
    yield Note.warning(
        f"{counted(len(claims), 'claim')} for life ({largest_claims(inputs, claims, stake)})"
        f" could not be valued in full, and {rest}: {why}. {cure}",
        stake.sum(),
    )


def warn_of_death_claims(inputs: Inputs, found: ClaimEstimates) -> Results:
    deaths, survivors = found.death_claims, found.death_claims.survivors
    claims = found.claims.iloc[deaths.rows]
    if (is_unlisted := (claims["reason"] == UNLISTED).to_numpy()).any():
        unlisted, cost = claims[is_unlisted], deaths.cost_of_a_spouse(is_unlisted)
        held = unlisted["at_case"].to_numpy()
        paying = unlisted["paid_last_year"].fillna(0).to_numpy() / LIFETIME_PAYOUT
        stake = np.where(np.isnan(cost), np.where(held > 0, held, paying), np.abs(cost - held))
        spouses = f" A spouse for life on each would make it {or_else(cost, held).sum():,.0f}."
        yield Note.warning(
            f"No survivors are listed on {counted(len(unlisted), 'death claim')}"
            f" ({largest_claims(inputs, unlisted, pd.Series(stake, unlisted.index))}), so the"
            f" benefit is held at case, {held.sum():,.0f}.{spouses * (not np.isnan(cost).all())}"
            " Add a file of who is paid, as survivors under [valuation].",
            stake.sum(),
        )

    # The first two years also pay for the funeral and arrears.
    is_regular = years_until(survivors.terms.claims, "injury_date") < -ACUTE_YEARS
    is_regular &= flags(claims, "has_payment_history")
    usual, listed_amount = (
        numbers(survivors.terms.claims, "annual_benefit"),
        survivors.annual_amount,
    )
    usual = np.where(is_regular, numbers(claims, "paid_last_year"), usual)
    ratio = divide_or(usual, listed_amount, 1)
    is_odd = (claims["method"] == "lifetime") & ((ratio > MUCH_MORE) | (ratio < 1 / MUCH_MORE))
    if is_odd.any():
        gap = (claims["unpaid"] * np.abs(ratio - 1))[is_odd]
        yield Note.warning(
            f"The survivors on {counted(is_odd.sum(), 'death claim')}"
            f" ({largest_claims(inputs, claims[is_odd], gap)}) are valued at"
            f" {listed_amount[is_odd].sum():,.0f} a year, but the files show"
            f" {usual[is_odd].sum():,.0f}. Check their amounts and ends in the survivors file.",
            gap.sum(),
        )


def warn_of_gaps_from_case(inputs: Inputs, found: ClaimEstimates) -> Results:
    claims = found.claims[["claim_id", "component", "unpaid", "case_reserve", "next_year"]]
    is_modelled = ~found.claims["method"].isin(["override", "case_reserve", "none"])
    claims = claims[found.claims["is_open"] & claims["case_reserve"].notna() & is_modelled]
    for component, own in claims.groupby("component"):
        unpaid, case = own["unpaid"].sum(), own["case_reserve"].sum()
        if case <= 0 or 1 / SEVERAL_TIMES < unpaid / case < SEVERAL_TIMES:
            continue
        gap = (own["unpaid"] - own["case_reserve"]) * np.sign(unpaid - case)
        yield Note.warning(
            f"{COMPONENTS[str(component)]} are estimated at {unpaid:,.0f}, {unpaid / case:.1f}"
            f" times their case reserves of {case:,.0f}, most of all"
            f" {largest_claims(inputs, own, gap)}. {_cause(found, own, case)}",
            unpaid - case,
        )


def _cause(found: ClaimEstimates, claims: pd.DataFrame, case: float) -> str:
    if claims["component"].iloc[0] == "open":
        return (
            "That is how this book's case reserves have run off: see results.unpaid_development."
            " If reserving practice has changed, give reserve_changes or add an [[override]]."
        )
    yearly = claims["next_year"].sum()
    medical = found.payments.by_kind[claims.index, 0].sum() / max(claims["unpaid"].sum(), 1)
    cover = f", and the case reserves would pay {case / yearly:.1f} years of that" if yearly else ""
    return (
        f"They are valued at {yearly:,.0f} a year for as long as they last ({medical:.0%} of the"
        f" cost is medical){cover}. Check them with `claimlife explain`, and correct amounts or end"
        " dates in the adjustments file."
    )


def warn_of_tail(inputs: Inputs, found: ClaimEstimates) -> Results:
    beyond, total = found.payments.beyond_observed.sum(), found.claims["unpaid"].sum()
    if beyond > LARGE_TAIL * total and not inputs.settings.unpaid.tail_factor:
        yield Note.warning(
            f"{beyond:,.0f}, {beyond / total:.0%} of the estimate for reported claims, falls later"
            " than any claim has been followed. Add older loss runs, or set tail_factor under"
            " [unpaid].",
            beyond,
        )


def warn_of_lapsed_overrides(inputs: Inputs, found: ClaimEstimates) -> Results:
    """As of an earlier date, one for a later valuation is rightly not applied."""
    day = found.claims["evaluation_date"].max().date()
    current = {each.scope for each in found.overrides if each.is_applied}
    lapsed = {
        each.scope: each.override
        for each in found.overrides
        if each.scope not in current
        and (inputs.as_of is None or (each.override.valuation_date or day) < day)
    }
    if lapsed:
        amount = sum(given.unpaid or 0 for given in lapsed.values())
        yield Note.warning(
            f"The overrides for {listed(list(lapsed), most=3)} ({amount:,.0f}) are for another"
            f" valuation, and are not applied. Renew them with valuation_date = {day}, or remove"
            " them.",
            amount,
        )


def largest_claims(inputs: Inputs, claims: pd.DataFrame, amount: "pd.Series[float]") -> str:
    """The numbers of the three claims with the largest amounts."""
    ids = claims.loc[amount.fillna(0).nlargest(3).index, "claim_id"].tolist()
    numbers = inputs.read(_NUMBERS, ids=ids).set_index("claim_id")["claim_number"]
    names = numbers.reindex(ids).dropna().tolist()
    return listed(names + ["others"] * (len(claims) > len(names) > 0))
