"""Warnings that the files' list of claims may not be the book's: too long, or too short."""

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results
from claimlife.analyses.unpaid.backtest import Backtest
from claimlife.analyses.unpaid.rejection import MATERIAL, recent_tests
from claimlife.phrases import counted, listed, quoted

_OUT_OF_DATE = """
    select
        claims.source, count(*) as claims, sum(unpaid) as unpaid, min(books.valuation_date) as day
    from results.unpaid_claims as claims
    inner join intermediate.int_claims as known using (claim_id)
    inner join intermediate.int_books as books
        on known.source = books.source and known.carrier = books.carrier
    where unpaid > 0 and books.is_out_of_date
    group by all order by unpaid desc, claims.source
"""
_DISAPPEARED = """
    select
        claim_number, total_incurred - total_paid as case_reserve,
        count(*) over () as claims, sum(total_incurred - total_paid) over () as amount,
        (select sum(unpaid) from results.unpaid_claims) as whole
    from intermediate.int_claims
    inner join (select claim_id, claim_number from results.unpaid_claims) using (claim_id)
    where
        is_disappeared and not is_non_claim and total_incurred > total_paid
        and not list_contains(cast(:open_only as varchar[]), source)
    order by case_reserve desc, claim_number limit 3
"""


def warn_of_old_evaluations(inputs: Inputs) -> Results:
    old = inputs.read(_OUT_OF_DATE)
    if len(old):
        yield Note.warning(
            f"{old['unpaid'].sum():,.0f} on {counted(old['claims'].sum(), 'claim')} in"
            f" {quoted(old['source'])} is estimated at an earlier date than the rest, as far back"
            f" as {old['day'].min():%Y-%m-%d}, so it includes whatever has been paid since. Add the"
            " later files. If the claims have moved, set continues on their new source; if they"
            " have left the book, set ended on their old one.",
            old["unpaid"].sum(),
        )


def warn_of_carried_amounts(bridge: pd.DataFrame) -> Results:
    carried = bridge[(bridge["step"] == "in_earlier_files") & (bridge["amount"] > 0)]
    claims, amount = carried["claims"].sum(), carried["amount"].sum()
    if claims and amount >= MATERIAL * bridge["amount"].sum():
        yield Note.warning(
            f"The latest rows of {counted(claims, 'claim')} were rejected or leave paid blank, so"
            f" their earlier amounts stand, with {amount:,.0f} of case reserve. Whatever has been"
            " paid since is counted as unpaid. Ask for a corrected file.",
            amount,
        )


def warn_of_disappearances(inputs: Inputs) -> Results:
    """To leave a list of open claims is to close. Elsewhere a closing would have been reported."""
    open_only = [source.name for source in inputs.settings.sources if source.open_only]
    gone = inputs.read(_DISAPPEARED, open_only=open_only)
    if len(gone) and (amount := gone["amount"][0]) >= MATERIAL * gone["whole"][0]:
        names = [*gone["claim_number"], *["others"] * int(gone["claims"][0] > len(gone))]
        yield Note.warning(
            f"The estimate leaves out {amount:,.0f} of case reserve on"
            f" {counted(gone['claims'][0], 'claim')} ({listed(names)}) that left the files while"
            " open. Ask for a file that lists them, or link them if they were renumbered. If the"
            " source drops claims as they close, set open_only = true for it.",
            amount,
        )


def warn_of_arrivals(today: pd.DataFrame, tested: Backtest) -> Results:
    """Earlier injuries have been joining a source for which none is expected."""
    first = recent_tests(tested)
    first = first[first["source"].isin(today.loc[~today["is_delay_measured"], "source"])]
    paid = first[first["component"] == "unreported"].groupby("source")["actual"].sum()
    yearly = (paid / first.groupby("source")["valuation_date"].nunique()).dropna()
    if yearly.sum() > MATERIAL * today.loc[today["component"] != "unreported", "unpaid"].sum():
        yield Note.warning(
            f"Nothing is held for claims that are not yet listed in {quoted(yearly.index)}, though"
            f" earlier injuries have been joining with {yearly.sum():,.0f} a year already paid."
            " Supply report_date, or files that list claims from their injury; or allow for them"
            " with an [[override]] of the latest injury years.",
            yearly.sum(),
        )
