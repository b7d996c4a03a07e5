"""Warning of a change in what case reserves mean, with the estimate that would allow for it."""

import numpy as np
import pandas as pd

from claimlife.actuarial.calendar_time import years_between
from claimlife.actuarial.unpaid.reserve_changes import LevelChange, find_change, restated
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results
from claimlife.analyses.unpaid.breaks import is_spoilt, known_by
from claimlife.analyses.unpaid.run_off_fits import AT_START, RunOffFits, RunOffSpec, is_for_life
from claimlife.ingest.findings import toml_string
from claimlife.phrases import book_name

MATERIAL = 0.1
"""Of the estimate for the book's ordinary open claims. Chance alone often moves it by less."""

# The time since the last evaluation that has no year after it is a period too.
_PERIODS = """
    with opened as (
        from intermediate.int_claim_years
        where is_open and not is_for_life and not is_non_claim and case_reserve > 0
            and list_contains(cast(:for_life as varchar[]), benefit_type) is not true
    ),

    latest as (
        from intermediate.int_claim_years
        semi join (from intermediate.int_unpaid_dates where is_latest)
            using (source, carrier, evaluation_date)
    )

    select
        source, carrier, evaluation_date, end_date, duration, case_reserve::double as "case",
        paid_next::double as paid_next,
        if(is_open_next, case_reserve_next, 0)::double as case_next
    from opened where not has_disappeared and not is_for_life_next
    union all
    select
        opened.source, opened.carrier, opened.evaluation_date, latest.evaluation_date,
        opened.duration, opened.case_reserve, latest.paid - opened.paid,
        if(latest.is_open, latest.case_reserve, 0)
    from opened
    inner join latest
        on opened.claim_id = latest.claim_id and opened.evaluation_date < latest.evaluation_date
    where opened.end_date is null and latest.standing != 'missing' and not latest.is_for_life
    order by all
"""
_OPEN = f"""
    select {AT_START} from intermediate.int_claim_years
    semi join (from intermediate.int_unpaid_dates where is_latest)
        using (source, carrier, evaluation_date)
    where is_open and not is_non_claim and case_reserve is not null
        and source = :source and carrier = :carrier
    order by claim_id
"""


def warn_of_reserve_changes(inputs: Inputs, fits: RunOffFits) -> Results:
    settings = inputs.settings.unpaid
    periods = inputs.read(_PERIODS, for_life=list(settings.for_life)).dropna()
    for (source, carrier), own in periods.groupby(["source", "carrier"]):
        spec, day = RunOffSpec.of(str(source), None, True, inputs), own["end_date"].max()
        own = own[years_between(own["end_date"], [day]) < settings.history_years - 0.02]
        own = fits.as_restated(spec, _end_to_end(own))
        own = own[~is_spoilt(own, known_by(fits.breaks, spec.source, None))]
        own = own.assign(start=own["evaluation_date"], end=own["end_date"])
        if change := find_change(own.assign(years=years_between(own["start"], own["end"]))):
            yield from _warn_of_change(inputs, fits, spec, str(carrier), change)


def _end_to_end(periods: pd.DataFrame) -> pd.DataFrame:
    """Back from the latest evaluation, each as near to a year as the files allow."""
    spans = periods[["evaluation_date", "end_date"]].drop_duplicates()
    spans = spans.iloc[np.argsort(np.abs(years_between(*spans.to_numpy().T) - 1), kind="stable")]
    starts, end = [], spans["end_date"].max()
    while len(ends := spans.loc[spans["end_date"] <= end, "end_date"]):
        starts.append(end := spans.loc[ends.idxmax(), "evaluation_date"])
    return periods[periods["evaluation_date"].isin(starts)]


def _warn_of_change(
    inputs: Inputs, fits: RunOffFits, spec: RunOffSpec, carrier: str, change: LevelChange
) -> Results:
    claims = inputs.read(_OPEN, source=spec.source, carrier=carrier)
    claims, years = claims[~is_for_life(claims, spec.for_life)], fits.years_of(spec)
    as_it_is = fits[spec].run_off
    level = fits.fitted(spec, restated(years, years["carrier"] == carrier, change)).run_off
    if not (as_it_is and level):
        return
    held, wanted = (model.estimates(claims).sum() for model in (as_it_is, level))
    if abs(held - wanted) <= MATERIAL * held:
        return
    start, end = (f"{day:%Y-%m-%d}" for day in change[:2])
    names = {"source": spec.source} | ({"carrier": carrier} if carrier != spec.source else {})
    whose = ", ".join(f"{key} = {toml_string(name)}" for key, name in names.items())
    yield Note.warning(
        f"The case reserves of {book_name(spec.source, carrier)} seem to have been"
        f" {'strengthened' if change.factor > 1 else 'weakened'} across the board between {start}"
        f" and {end}. If so, its open claims come to {wanted:,.0f}, and not {held:,.0f}. Ask the"
        " adjusters whether their practice changed, rather than the claims. If it did, add"
        f" reserve_changes = [{{ {whose}, between = [{start}, {end}], factor = {change.factor} }}]"
        " under [unpaid].",
        held - wanted,
    )
