"""What today's files say has happened since an opening date."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from claimlife.actuarial.calendar_time import years_between
from claimlife.analyses.inputs import Inputs

# Each book is followed from its own last evaluation, which may be before the opening date.
_BOOKS = """
    select
        books.source, books.carrier, books.has_ended, books.lists_closed_claims,
        books.year_end_month, books.valuation_date,
        max(opened.evaluation_date) is null as is_new,
        coalesce(max(opened.evaluation_date), cast(:day as date)) as since,
        coalesce(max(opened.nominal_date), cast(:day as date)) as nominal_since
    from intermediate.int_books as books
    left join (from intermediate.int_evaluations where evaluation_date <= :day) as opened
        using (source, carrier)
    group by all
"""
# A running total that starts again, as at a new administrator, falls without any money coming back.
_CLAIMS = f"""
    with books as ({_BOOKS}),

    periods as (
        select
            claim_id, sum(paid_in_period) as paid, sum(opening_paid) as opening_paid,
            bool_or(is_opening_balance and opening_paid is distinct from 0) as has_opening_balance
        from marts.fct_claim_periods where evaluation_date > :day group by claim_id
    ),

    restarts as (
        select
            claim_id,
            coalesce(sum(paid_before) filter (evaluation_date > :day), 0)
            - coalesce(sum(paid_before) filter (restored_date is not null), 0) as paid
        from intermediate.int_paid_falls
        where
            kind = 'restart' and part = 'total' and coalesce(restored_date, evaluation_date) > :day
        group by claim_id
    ),

    claims as (
        select
            *, coalesce(report_date, injury_date) > since as is_reported_since,
            is_disappeared and lists_closed_claims or standing = 'ended' as has_left
        from (select * exclude (valuation_date) from intermediate.int_claims)
        inner join books using (source, carrier)
    )

    select
        claim_id, since, valuation_date, has_left, is_permanent_disability,
        occurrence,
        injury_date > since as is_injured_since,
        is_new or (has_opening_balance and lists_closed_claims and not is_reported_since) is true
            as is_brought_in,
        total_paid is null or is_disappeared or has_left as is_unrecorded,
        is_deceased and (not is_open or death_date > since) is true as has_died,
        cast(
            coalesce(periods.paid, 0) + coalesce(restarts.paid, 0)
            + if(is_reported_since, coalesce(periods.opening_paid, 0), 0)
            as double
        ) as paid
    from claims left join periods using (claim_id) left join restarts using (claim_id)
    left join (
        select claim_id, dense_rank() over (order by occurrence_id) as occurrence
        from intermediate.int_occurrences where doubt is null
    ) using (claim_id)
"""
_SOURCES = f"""
    select
        source, max(since) as since, max(valuation_date) as valuation_date,
        bool_and(is_new) as is_new, bool_and(has_ended) as has_ended,
        source not in (select source from intermediate.int_claims where total_paid is not null)
            as is_unrecorded,
        max(year(nominal_since) + (month(nominal_since) > year_end_month)::integer) as last_year,
        max(year(nominal_since + 1) + (month(nominal_since + 1) > year_end_month)::integer) - 1
            as last_whole_year
    from ({_BOOKS}) group by source
"""
_SUCCESSORS = """
    select source, max(book_source) as successor from raw.book_links
    group by source having bool_and(book_source != source)
"""


@dataclass(frozen=True, eq=False)
class Period:
    claims: pd.DataFrame
    """By claim_id: the `years` since, what was `paid` in them, what became of the claim, and a
    number for any `occurrence` that it shares."""
    sources: pd.DataFrame
    """By source: the `years` since, and the last injury years that had begun and had ended."""
    successors: dict[str, str]
    """The source that each one's claims have all moved to."""

    @classmethod
    def since(cls, inputs: Inputs, day: date) -> "Period":
        claims, sources = (_timed(inputs.read(sql, day=day)) for sql in (_CLAIMS, _SOURCES))
        successors = dict(inputs.read(_SUCCESSORS).to_numpy())
        return cls(claims.set_index("claim_id"), sources.set_index("source"), successors)


def _timed(rows: pd.DataFrame) -> pd.DataFrame:
    years = years_between(rows.pop("since"), rows.pop("valuation_date"))
    return rows.assign(years=years.clip(0))
