"""Each source's run-off, fitted once for each date and kept in the warehouse.

Fitting is the costly half of the estimate, and no basis bears on it, so valuing again is quick.
"""

import json
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from claimlife.actuarial.arrays import BoolArray
from claimlife.actuarial.calendar_time import years_between
from claimlife.actuarial.excess.dispersion import Spreads
from claimlife.actuarial.unpaid.reserve_changes import LevelChange, restated
from claimlife.analyses.inputs import Inputs, Warehouse
from claimlife.analyses.links.lineage import holders
from claimlife.analyses.packing import pack, unpack
from claimlife.analyses.results import Results, Rows
from claimlife.analyses.unpaid.breaks import is_just_after, is_spoilt, known_by, read_breaks
from claimlife.analyses.unpaid.run_off_fitting import BROKEN_HISTORY, RunOffFit, fit_run_off
from claimlife.analyses.valuation.claims import flags
from claimlife.settings.unpaid import ReserveChange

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
_REACHED = """
    select carrier from intermediate.int_books where source = :source and valuation_date >= :day
"""
_RECENT_PAYMENTS = ("paid_last_year", "paid_lately")
_BOOKS = """
    select
        source, if(is_latest, null, evaluation_date) as day,
        bool_or(coalesce(case_reserve, 0) > 0) filter (is_ordinary) as has_reserves,
        (has_reserves and bool_or(case_reserve is null) filter (is_ordinary)) is true as has_blanks
    from (
        select
            source, carrier, evaluation_date, case_reserve,
            is_open and not is_for_life
            and list_contains(cast(:for_life as varchar[]), benefit_type) is not true as is_ordinary
        from intermediate.int_claim_years
    )
    inner join (
        select source, carrier, evaluation_date, is_latest from intermediate.int_unpaid_dates
        where is_latest or fiscal_year is not null
    ) using (source, carrier, evaluation_date)
    group by all order by all
"""


class RunOffSpec(NamedTuple):
    """All that decides what is fitted from one warehouse."""

    source: str
    day: date | None
    """Nothing later is used."""
    has_reserves: bool | None
    """Whether the claims to be run off have case reserves. None if there are no such claims."""
    history_years: int
    for_life: tuple[str, ...]
    tail_factor: float | None
    reserve_changes: tuple[ReserveChange, ...]

    @classmethod
    def of(
        cls, source: str, day: date | None, has_reserves: bool | None, inputs: Inputs
    ) -> "RunOffSpec":
        settings = inputs.settings.unpaid
        terms = (settings.history_years, settings.for_life, settings.tail_factor)
        changes = tuple(
            each
            for each in settings.reserve_changes
            if source in holders(inputs, each.source, [source])
        )
        return cls(source, day, has_reserves, *terms, changes)

    @property
    def key(self) -> str:
        return json.dumps(self, default=str)


@dataclass(frozen=True, eq=False)
class RunOffFits:
    """Each is looked for in the warehouse, and fitted afresh only if other settings ask for it."""

    warehouse: Warehouse
    are_stored: bool
    spreads: dict[RunOffSpec, Spreads] = field(default_factory=dict)
    """Those that excess cover has asked for."""
    _known: dict[RunOffSpec, RunOffFit] = field(default_factory=dict)

    def __getitem__(self, spec: RunOffSpec) -> RunOffFit:
        if spec not in self._known:
            self._known[spec] = self._stored(spec) or self.fitted(spec, self.years_of(spec))
        return self._known[spec]

    def _stored(self, spec: RunOffSpec) -> RunOffFit | None:
        query = "select packed from raw.run_off_fits where spec = :key"
        found = self.warehouse.read(query, key=spec.key)["packed"] if self.are_stored else ()
        return next((unpack(RunOffFit, packed) for packed in found), None)

    def years_of(self, spec: RunOffSpec) -> pd.DataFrame:
        """The claim-years that it is fitted to."""
        years = self._years[self._years["source"] == spec.source]
        if spec.day:
            years = years[years["end_date"] <= pd.Timestamp(spec.day)]
        if len(years):
            ago = years_between(years["end_date"], [years["end_date"].max()])
            years = years[ago < spec.history_years - 0.02]
        years = years[~(years["is_open"] & is_for_life(years, spec.for_life))]
        years = self.as_restated(spec, years)
        if (breaks := known_by(self.breaks, spec.source, spec.day)).empty:
            return years
        years = years[~is_spoilt(years, breaks)]
        is_unknown = is_just_after(years, breaks[["carrier", "evaluation_date"]].to_numpy())
        return years.assign(**{x: years[x].mask(is_unknown) for x in _RECENT_PAYMENTS})

    def as_restated(self, spec: RunOffSpec, years: pd.DataFrame) -> pd.DataFrame:
        """For the changes in reserving that the settings state, and that the files had reached."""
        for each in spec.reserve_changes:
            change = LevelChange(
                pd.Timestamp(each.between[0]), pd.Timestamp(each.between[1]), each.factor
            )
            books = self.warehouse.read_once(_REACHED, day=each.between[1], source=spec.source)
            if each.carrier:
                books = books[books["carrier"] == each.carrier]
            if (spec.day or date.max) >= each.between[1]:
                years = restated(years, years["carrier"].isin(books["carrier"]), change)
        return years

    def fitted(self, spec: RunOffSpec, years: pd.DataFrame) -> RunOffFit:
        years = years.assign(is_for_life_next=is_for_life(years, spec.for_life, "_next"))
        had_reserves = bool((years["case"] > 0).any())
        has_reserves = had_reserves if spec.has_reserves is None else spec.has_reserves
        fit = fit_run_off(years, has_reserves, spec.tail_factor)
        breaks = known_by(self.breaks, spec.source, spec.day)
        if years.empty and len(breaks):
            fit = RunOffFit(reason=BROKEN_HISTORY)
        dates = breaks[["carrier", "evaluation_date"]].astype(str).to_numpy()
        return replace(fit, breaks=dict(dates))

    @cached_property
    def breaks(self) -> pd.DataFrame:
        return read_breaks(self.warehouse)

    @cached_property
    def _years(self) -> pd.DataFrame:
        """Claims that were followed for a year, from `evaluation_date` to `end_date`."""
        return self.warehouse.read(_YEARS)


def fit_run_offs(inputs: Inputs) -> Results:
    """Each source's run-off as of now and, for the backtests, as of each year-end."""
    settings, fits = inputs.settings.unpaid, RunOffFits(inputs.warehouse, are_stored=False)
    books = inputs.read(_BOOKS, for_life=list(settings.for_life))
    books = books if settings.backtest else books[books["day"].isna()]
    # Claims whose case reserves are left blank are counted, as in a source that gives none.
    books = pd.concat([books, books[books["has_blanks"]].assign(has_reserves=False)])
    books = books.drop(columns="has_blanks")
    wanted = [
        RunOffSpec.of(source, day and day.date(), has_reserves, inputs)
        for source, day, has_reserves in books.astype(object).where(books.notna(), None).to_numpy()
    ]
    rows = [(spec.key, pack(fits[spec])) for spec in wanted]
    yield Rows("raw.run_off_fits", pd.DataFrame(rows, columns=["spec", "packed"]))


def is_for_life(claims: pd.DataFrame, benefit_types: tuple[str, ...], when: str = "") -> BoolArray:
    """By the rule for every book, or as one of the `benefit_types` that the settings add."""
    is_named = claims[f"benefit_type{when}"].isin(benefit_types).to_numpy()
    return flags(claims, f"is_for_life{when}") | is_named
