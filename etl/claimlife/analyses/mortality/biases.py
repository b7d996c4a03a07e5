"""Warns of the biases in the studies that the data itself shows."""

import pandas as pd

from claimlife.analyses.at_stake import resting_on
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results

# Deaths are late if this many, and this share of those with dates, took over this many days.
FEWEST_LATE, SHARE_LATE, DAYS_LATE = 3, 0.1, 31


def warn_of_biases(inputs: Inputs) -> Results:
    yield from _warn_of_time_before_rating(inputs)
    yield from _warn_of_purges(inputs)
    yield from _warn_of_late_deaths(inputs)


def _warn_of_time_before_rating(inputs: Inputs) -> Results:
    """Whoever died before being rated never joined the cohort, so that time shows no deaths."""
    settings = inputs.settings.mortality
    if settings.exposure != "exact" or settings.cohort != "permanent_total":
        return
    found = inputs.read(
        """
        select spells.source, count(*) as claims
        from intermediate.int_spells as spells join intermediate.int_claims as claims
            using (claim_id)
        where
            claims.pension_date is null
            and claims.entry_date <= claims.injury_date + 31
            and spells.entry_date < spells.entry_evaluation_date - 366
        group by all order by claims desc, spells.source limit 1
        """
    )
    for source, claims in found.to_numpy():
        yield Note.warning(
            f'{claims:,} claims of source "{source}" enter the mortality study at their injury, '
            "though they were rated later and nobody who died first is in it. That understates "
            "mortality, and overstates any reserve on the fitted table. Map pension_date, the date "
            "of the rating, under [source.columns].",
            resting_on(inputs, "fitted"),
        )


def _warn_of_purges(inputs: Inputs) -> Results:
    purges = inputs.read("from intermediate.int_purges order by claims desc, source, carrier")
    if purges.empty:
        return
    first = purges.iloc[0]
    whose = f'Source "{first["source"]}"'
    whose += "" if first["carrier"] == first["source"] else f", carrier {first['carrier']},"
    others = f" (as do {len(purges) - 1:,} more carriers)" if len(purges) > 1 else ""
    yield Note.warning(
        f"{whose} looks purged of old closed claims{others}: {first['claims']:,} older injuries "
        f"show no closing before {first['complete_from_date']:%Y-%m-%d}, where about "
        f"{first['expected_closings']:,.0f} would be expected. The studies follow its claims from "
        "that day only, and its triangles lack the purged claims' money. Ask for a full run, or "
        "set open_only = true if it lists open claims only.",
        resting_on(inputs, "fitted", "termination"),
    )


def _warn_of_late_deaths(inputs: Inputs) -> Results:
    """A run that passed without showing a death gives the least that its report can have lagged.

    A book of one run has no such runs, so there the lag is the time taken to close the claim.
    """
    settings = inputs.settings.mortality
    deaths = inputs.read(
        """
        select
            books.valuation_date,
            coalesce(
                evaluations.previous_evaluation_date,
                if(books.valuation_date = books.first_evaluation_date, claims.close_date, null)
            ) - deaths.event_date as days
        from intermediate.int_claim_events as deaths
        join intermediate.int_claims as claims using (claim_id)
        join intermediate.int_books as books using (source, carrier)
        join intermediate.int_evaluations as evaluations using (source, carrier, evaluation_date)
        where event = 'death' and is_final and not is_date_estimated and claim_id in (
            select claim_id from intermediate.int_spells
            where exit_cause = 'death' and exit_date >= entry_date
        )
        """
    )
    # The deaths that a first run brings with it show nothing of the lag, either way.
    deaths = deaths.dropna(subset="days")
    late = deaths[deaths["days"] > DAYS_LATE]
    if len(late) < max(FEWEST_LATE, SHARE_LATE * len(deaths)):
        return
    months = round(late["days"].quantile(0.9) / 30.4375 + 0.5)
    latest = late["valuation_date"].max()
    complete = latest - pd.DateOffset(months=months) + pd.offsets.MonthEnd(0)
    if settings.study_end is None or pd.Timestamp(settings.study_end) > complete:
        yield Note.warning(
            f"Deaths are reported late: {len(late):,} of {len(deaths):,} lagged by over a month, "
            f"and by up to about {months} months. The latest are not yet known, which understates "
            f"mortality. Set study_end = {complete:%Y-%m-%d} under [mortality].",
            resting_on(inputs, "fitted"),
        )
