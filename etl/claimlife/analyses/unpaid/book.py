"""The book as it was known at one date: its claims, and the years that they had been followed."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, IntArray
from claimlife.actuarial.calendar_time import years_between
from claimlife.analyses.context import Context
from claimlife.analyses.valuation.claims import read_open_claims

_AT_START = """
    claim_id, source, carrier, evaluation_date, injury_year, duration, is_open, is_non_claim,
    years_closed, may_reopen,
    benefit_type, is_for_life, is_future_medical, is_permanent_disability, is_reopened,
    is_lost_time::float as is_lost_time, age_at_injury::float as age_at_injury,
    has_payment_history, paid::double as paid, paid_last_year, paid_lately,
    case_reserve::double as case_reserve,
    if(is_open, greatest(case_reserve::double, 0), 0) as "case",
    columns('^(.+)_case_reserve$')::double as "\\1_case"
"""
_CLAIMS = f"""
    select {_AT_START}, step::double as weight, standing
    from intermediate.int_claim_years
    semi join (from intermediate.int_unpaid_dates where {{condition}})
        using (source, carrier, evaluation_date)
    order by claim_id
"""
_YEARS = f"""
    select
        {_AT_START}, step * share as weight, share, end_date,
        is_open_next, is_for_life_next, benefit_type_next, has_disappeared, has_died,
        case_reserve_next is not null as has_case_next,
        columns('paid_next$')::double,
        if(is_open_next, greatest(case_reserve_next::double, 0), 0) as case_next,
        is_open_next::integer * columns('^(.+)_case_reserve_next$')::double as "\\1_case_next"
    from intermediate.int_claim_years
    where paid_next is not null and not is_non_claim and not is_for_life and (is_open or may_reopen)
    order by claim_id, evaluation_date
"""
_ARRIVALS = "from intermediate.int_arrivals order by all"
_EVALUATIONS = """
    select source, carrier, evaluation_date, lists_closed_claims, fiscal_year, is_latest
    from intermediate.int_unpaid_dates order by all
"""


@dataclass(frozen=True, eq=False)
class History:
    """What a book has to learn from. Each frame's rows say when they became known."""

    years: pd.DataFrame
    """Claims that were followed for a year, from `evaluation_date` to `end_date`."""
    arrivals: pd.DataFrame
    evaluations: pd.DataFrame

    @classmethod
    def read(cls, context: Context) -> "History":
        return cls(*(context.read(query) for query in (_YEARS, _ARRIVALS, _EVALUATIONS)))

    def until(self, day: date) -> "History":
        end = pd.Timestamp(day)
        return History(
            self.years[self.years["end_date"] <= end],
            self.arrivals[self.arrivals["evaluation_date"] <= end],
            self.evaluations[self.evaluations["evaluation_date"] <= end],
        )

    def recent_years(self, source: str, span: int) -> pd.DataFrame:
        years = self.years[self.years["source"] == source]
        if years.empty:
            return years
        return years[years_between(years["end_date"], [years["end_date"].max()]) < span - 0.02]


@dataclass(frozen=True, eq=False)
class Book:
    claims: pd.DataFrame
    """Every claim reported, by claim_id. At a past date, each stands for `weight` of them."""
    reserve_inputs: pd.DataFrame
    """What valuing the open ones for life would take."""
    history: History
    is_past: bool = False

    @classmethod
    def now(cls, context: Context, history: History) -> "Book":
        claims = context.read(_CLAIMS.format(condition="is_latest"))
        return cls(claims, read_open_claims(context), history)

    @classmethod
    def at_year_end(cls, context: Context, history: History, day: date) -> "Book":
        """The carriers that were evaluated that day and since, with nothing that came after it."""
        condition = "evaluation_date = :day and fiscal_year is not null and not is_latest"
        claims = context.read(_CLAIMS.format(condition=condition), day=day)
        return cls(claims, read_open_claims(context, day), history.until(day), is_past=True)

    def inputs_of(self, is_chosen: BoolArray) -> tuple[IntArray, pd.DataFrame]:
        """The rows of the chosen claims that have reserve inputs, and those inputs."""
        ids, inputs = self.claims["claim_id"].to_numpy(), self.reserve_inputs
        wanted = inputs["claim_id"].to_numpy()
        rows = np.minimum(np.searchsorted(ids, wanted), len(ids) - 1)
        is_wanted = (ids[rows] == wanted) & is_chosen[rows]
        return rows[is_wanted], inputs[is_wanted].reset_index(drop=True)
