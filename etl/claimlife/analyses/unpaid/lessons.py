"""Learning from history is the costly half of the estimate, and no basis bears on it.

So each lesson is learnt once and kept in the warehouse, and valuing again is quick.
"""

import json
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from claimlife.actuarial.arrays import BoolArray
from claimlife.actuarial.calendar_time import years_between
from claimlife.actuarial.excess.dispersion import Spreads
from claimlife.analyses.inputs import Inputs, Warehouse
from claimlife.analyses.packing import pack, unpack
from claimlife.analyses.results import Results, Rows
from claimlife.analyses.unpaid.learning import Learned, learn
from claimlife.analyses.valuation.claims import flags
from claimlife.settings.unpaid import Unpaid

AT_START = """
    claim_id, source, carrier, evaluation_date, injury_year, duration, is_open, is_non_claim,
    years_closed, may_reopen,
    benefit_type, is_for_life, is_future_medical, is_permanent_disability, is_reopened,
    is_lost_time::float as is_lost_time, age_at_injury::float as age_at_injury,
    has_payment_history, paid::double as paid, paid_last_year, paid_lately,
    case_reserve::double as case_reserve,
    if(is_open, greatest(case_reserve::double, 0), 0) as "case",
    columns('^(.+)_case_reserve$')::double as "\\1_case"
"""
_YEARS = f"""
    select
        {AT_START}, step * share as weight, share, end_date,
        is_open_next, is_for_life_next, benefit_type_next, has_disappeared, has_died,
        case_reserve_next is not null as has_case_next,
        columns('paid_next$')::double,
        if(is_open_next, greatest(case_reserve_next::double, 0), 0) as case_next,
        is_open_next::integer * columns('^(.+)_case_reserve_next$')::double as "\\1_case_next"
    from intermediate.int_claim_years
    where paid_next is not null and not is_non_claim and not is_for_life and (is_open or may_reopen)
    order by claim_id, evaluation_date
"""
_BOOKS = """
    select
        source, if(is_latest, null, evaluation_date) as day,
        bool_or(coalesce(case_reserve, 0) > 0) filter (
            is_open and not is_for_life
            and list_contains(cast(:for_life as varchar[]), benefit_type) is not true
        ) as has_reserves
    from intermediate.int_claim_years
    inner join (
        select source, carrier, evaluation_date, is_latest from intermediate.int_unpaid_dates
        where is_latest or fiscal_year is not null
    ) using (source, carrier, evaluation_date)
    group by all order by all
"""


class Lesson(NamedTuple):
    """All that decides what is learnt from one warehouse."""

    source: str
    day: date | None
    """Nothing later is used."""
    has_reserves: bool | None
    """Whether the claims to be run off have case reserves. None if there are no such claims."""
    history_years: int
    for_life: tuple[str, ...]
    tail_factor: float | None

    @classmethod
    def of(
        cls, source: str, day: date | None, has_reserves: bool | None, settings: Unpaid
    ) -> "Lesson":
        terms = (settings.history_years, settings.for_life, settings.tail_factor)
        return cls(source, day, has_reserves, *terms)

    @property
    def key(self) -> str:
        return json.dumps(self, default=str)


@dataclass(frozen=True, eq=False)
class Lessons:
    """Each is looked for in the warehouse, and learnt afresh only if other settings ask for it."""

    warehouse: Warehouse
    are_stored: bool
    spreads: dict[Lesson, Spreads] = field(default_factory=dict)
    """Those that excess cover has asked for."""
    _known: dict[Lesson, Learned] = field(default_factory=dict)

    def __getitem__(self, lesson: Lesson) -> Learned:
        if lesson not in self._known:
            self._known[lesson] = self._stored(lesson) or self._learnt(lesson)
        return self._known[lesson]

    def _stored(self, lesson: Lesson) -> Learned | None:
        query = "select packed from raw.lessons where lesson = :key"
        found = self.warehouse.read(query, key=lesson.key)["packed"] if self.are_stored else ()
        return next((unpack(Learned, packed) for packed in found), None)

    def years_of(self, lesson: Lesson) -> pd.DataFrame:
        """The claim-years that it is learnt from."""
        years = self._years[self._years["source"] == lesson.source]
        if lesson.day:
            years = years[years["end_date"] <= pd.Timestamp(lesson.day)]
        if len(years):
            ago = years_between(years["end_date"], [years["end_date"].max()])
            years = years[ago < lesson.history_years - 0.02]
        return years[~(years["is_open"] & is_for_life(years, lesson.for_life))]

    def _learnt(self, lesson: Lesson) -> Learned:
        years = self.years_of(lesson)
        years = years.assign(is_for_life_next=is_for_life(years, lesson.for_life, "_next"))
        had_reserves = bool((years["case"] > 0).any())
        has_reserves = had_reserves if lesson.has_reserves is None else lesson.has_reserves
        return learn(years, has_reserves, lesson.tail_factor)

    @cached_property
    def _years(self) -> pd.DataFrame:
        """Claims that were followed for a year, from `evaluation_date` to `end_date`."""
        return self.warehouse.read(_YEARS)


def learn_run_off(inputs: Inputs) -> Results:
    """What each source has taught by now and, for the backtests, by each year-end."""
    settings, lessons = inputs.settings.unpaid, Lessons(inputs.warehouse, are_stored=False)
    books = inputs.read(_BOOKS, for_life=list(settings.for_life))
    books = books if settings.backtest else books[books["day"].isna()]
    wanted = [
        Lesson.of(source, day and day.date(), has_reserves, settings)
        for source, day, has_reserves in books.astype(object).where(books.notna(), None).to_numpy()
    ]
    rows = [(lesson.key, pack(lessons[lesson])) for lesson in wanted]
    yield Rows("raw.lessons", pd.DataFrame(rows, columns=["lesson", "packed"]))


def is_for_life(claims: pd.DataFrame, benefit_types: tuple[str, ...], when: str = "") -> BoolArray:
    """By the rule for every book, or as one of the `benefit_types` that the settings add."""
    is_named = claims[f"benefit_type{when}"].isin(benefit_types).to_numpy()
    return flags(claims, f"is_for_life{when}") | is_named
