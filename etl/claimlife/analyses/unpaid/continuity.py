"""Warnings that a book's files have stopped meaning what the estimate takes them to mean."""

import numpy as np
import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.links.lineage import holders
from claimlife.analyses.results import Note, Results
from claimlife.analyses.unpaid.breaks import FALL, UNITS
from claimlife.analyses.unpaid.reserving_practice import warn_of_reserve_changes
from claimlife.analyses.unpaid.run_off_fits import RunOffFits
from claimlife.errors import ClaimlifeError
from claimlife.phrases import book_name, counted, listed

LEAST_CAP, LEAST_CAPPED = 25_000, 3
LEAST_MISSING = 20
"""The new injuries that a file must lack, at the earlier rate."""

_BOOKS = """
    select
        source, carrier, valuation_date,
        coalesce(sum(total_incurred - total_paid) filter (is_open), 0)::double as case_reserve
    from intermediate.int_claims group by all
"""
# Retentions change from year to year, so each injury year has its own largest amount.
_CAPPED = f"""
    with claims as (
        select
            source, carrier, injury_year, is_open, total_paid, total_incurred,
            max(total_incurred) over (partition by source, carrier, injury_year) as cap
        from intermediate.int_claims where total_incurred >= {LEAST_CAP} and not is_non_claim
    ),

    caps as (
        select
            source, carrier, cap::double as cap, count(*) as claims,
            count(*) filter (is_open) as open_claims
        from claims where total_incurred = cap and cap % 5000 = 0
        group by all having claims >= {LEAST_CAPPED} and open_claims > 0
            and (bool_or(is_open and total_paid = cap) or claims >= 2 * {LEAST_CAPPED})
            and count(distinct total_paid) > 1
    )

    select
        source, carrier, list(cap order by cap) as caps, sum(claims) as claims,
        sum(open_claims) as open_claims, sum(open_claims * cap) as amount
    from caps group by all order by all
"""
# A book that is prompt with its injuries, as at an evaluation a year or so ago, and now is not.
_STOPPED = f"""
    with dates as (
        select
            source, carrier, evaluation_date as day,
            coalesce(year_before_date, previous_evaluation_date) as earlier
        from intermediate.int_unpaid_dates where is_latest
    ),

    gaps as (
        select
            source, carrier, day, max(injury_date) as last_injury,
            earlier - max(injury_date) filter (evaluation_date <= earlier) as usual_gap,
            sum(claims) filter (evaluation_date <= earlier and injury_date > earlier - 365)
            * (day - last_injury - usual_gap) / 365 as missing
        from intermediate.int_arrivals inner join dates using (source, carrier)
        group by source, carrier, day, earlier
        having usual_gap <= 60 and day - last_injury > usual_gap + 30 and missing >= {LEAST_MISSING}
    )

    select
        source, carrier, day, last_injury, missing,
        missing * avg(coalesce(total_incurred, total_paid, 0))::double as amount
    from gaps
    semi join (from intermediate.int_books where not has_ended) using (source, carrier)
    inner join intermediate.int_claims using (source, carrier)
    where injury_date > last_injury - 3 * 365 and not is_non_claim
    group by source, carrier, day, last_injury, missing order by all
"""
_REUSED = """
    select
        claims.source, count(*) as claims, min(claim_number) as example,
        coalesce(sum(claims.total_incurred), 0)::double as amount
    from intermediate.int_claims as claims
    inner join (select claim_id, claim_number from marts.dim_claims) using (claim_id)
    where claims.injury_date > claims.first_evaluation_date
    group by all order by all
"""


def check_continuity(inputs: Inputs) -> Results:
    """No basis bears on any of these, so their amounts are the files' or the run-off's."""
    fits = RunOffFits(inputs.warehouse, are_stored=True)
    check_reserve_changes(inputs)
    if len(fits.breaks):
        yield from tell_of_breaks(fits.breaks.merge(inputs.read(_BOOKS)))
    yield from warn_of_reserve_changes(inputs, fits)
    yield from _warn_of_caps(inputs)
    yield from _warn_of_no_new_injuries(inputs)
    yield from _warn_of_reused_numbers(inputs)


def check_reserve_changes(inputs: Inputs) -> None:
    """As of an earlier date, a book may rightly be unknown."""
    for change in inputs.settings.unpaid.reserve_changes if inputs.as_of is None else ():
        books = inputs.warehouse.read_once(_BOOKS)
        sources = holders(inputs, change.source, set(books["source"]))
        carriers = books.loc[books["source"].isin(sources), "carrier"].tolist()
        if not carriers or change.carrier not in (None, *carriers):
            name = book_name(change.source, change.carrier or change.source)
            known = [book_name(*book) for book in books[["source", "carrier"]].to_numpy()]
            raise ClaimlifeError(
                f"claimlife.toml, [unpaid] reserve_changes: {name} has no claims of its own.\n"
                f"Name the book that has them now: {listed(known, 'or')}."
            )
        last = books.loc[books["source"].isin(sources), "valuation_date"].max().date()
        if change.between[1] > last:
            raise ClaimlifeError(
                f"claimlife.toml, [unpaid] reserve_changes: {change.between[1]} is after the latest"
                f" evaluation of {change.source}, {last}.\nGive the dates of two evaluations."
            )


def tell_of_breaks(breaks: pd.DataFrame) -> Results:
    """Only one in the latest year, that no other undoes, puts the latest amounts in doubt."""
    for (source, carrier), own in breaks.groupby(["source", "carrier"]):
        last, whose = own.iloc[-1], book_name(str(source), str(carrier))
        when = f"between {last['previous_date']:%Y-%m-%d} and {last['evaluation_date']:%Y-%m-%d}"
        is_undone = last["kind"] == UNITS and abs(own["scale"].sum()) < 1
        if is_undone or (last["valuation_date"] - last["evaluation_date"]).days >= 350:
            days = listed(own["evaluation_date"].dt.date)
            yield Note.finding(
                f"At {days}, the paid amounts of {whose} were restated, started again or changed"
                " their units. The estimate learns nothing across that, but the triangles show it."
            )
        elif last["kind"] == UNITS:
            factor = 10 ** np.rint(abs(last["scale"]))
            size = f"{factor:,.0f} times" if last["scale"] > 0 else f"1/{factor:,.0f} of"
            yield Note.warning(
                f"The amounts of {whose} became about {size} what they were {when}, as if in other"
                " units. The estimate is in the units of the latest file, whose case reserves are"
                f" {last['case_reserve']:,.0f}. Correct whichever file is wrong.",
                last["case_reserve"] * (10 ** -np.rint(last["scale"]) - 1),
            )
        else:
            what = f"changed on {counted(last['closed_moved'], 'claim')} that stayed closed"
            cause = "a column had joined or left the totals"
            if last["kind"] == FALL:
                what = f"fell on {counted(last['fell'], 'claim')}"
                cause = "it were counted from zero again"
            yield Note.warning(
                f"In {whose}, paid {what} {when}, as if {cause}. The estimate learns nothing from"
                f" that year, and develops the case reserves of {last['case_reserve']:,.0f} alone."
                " Claims for life, the triangles, and what is left of each retention may be wrong."
                " Ask for files that count all payments alike.",
                last["case_reserve"],
            )


def _warn_of_caps(inputs: Inputs) -> Results:
    for source, carrier, caps, claims, opened, amount in inputs.read(_CAPPED).to_numpy():
        yield Note.warning(
            f"The amounts of {book_name(source, carrier)} look capped: {counted(claims, 'claim')}"
            f" have incurred of just {listed((f'{cap:,.0f}' for cap in caps), 'or')}, and none of"
            f" their injury years has more. The {opened:,.0f} that are open, with {amount:,.0f}"
            " incurred, would then lack all that lies above, and any excess would come off twice."
            " Ask for amounts before excess cover.",
            amount,
        )


def _warn_of_no_new_injuries(inputs: Inputs) -> Results:
    for source, carrier, day, last, missing, amount in inputs.read(_STOPPED).to_numpy():
        yield Note.warning(
            f"The files of {book_name(source, carrier)} have no injury after {last:%Y-%m-%d}, so"
            f" next to nothing is held for any from then to {day:%Y-%m-%d}. At the earlier rate"
            f" there would be {counted(missing, 'claim')}, with {amount:,.0f} incurred. Unless the"
            " book has stopped taking injuries, check the latest file's date and its policy years.",
            amount,
        )


def _warn_of_reused_numbers(inputs: Inputs) -> Results:
    for source, claims, example, amount in inputs.read(_REUSED).to_numpy():
        yield Note.warning(
            f'In source "{source}", {counted(claims, "claim")} with {amount:,.0f} incurred, such as'
            f" {example}, came to have an injury date later than their first report. The estimate"
            " takes each for a new claim under an old number, but the triangles and the payments"
            " join the two. Correct the dates, or give a key of several columns, as in"
            ' claim_number = ["Claim No", "Policy Year"] under [source.columns].',
            amount,
        )
