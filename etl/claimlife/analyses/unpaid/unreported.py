"""Injuries that have happened and are in no file yet: how many, what they cost, and when."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.calendar_time import DAYS_PER_YEAR, in_years, years_between
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.unpaid.reporting_delay import reported_share, unreported_claims
from claimlife.analyses.unpaid.components import FOR_LIFE
from claimlife.analyses.unpaid.known_book import History

LEAST_CLAIMS = 30
LEAST_DATED = 0.9
"""The share of claims that must give a report date, for it to be used."""
OLDEST_INJURY = 30
COST_YEARS = 3
"""An unreported claim costs the mean of the claims injured in this many latest years."""
TRANSFER = (0.05, 10)
"""Old claims that arrive in one year above this share and this number are a transfer."""
GRACE = 0.02


@dataclass(frozen=True, eq=False)
class Unreported:
    groups: pd.DataFrame
    """The source, carrier, injury_year and expected claims of each row of `flows`."""
    flows: FloatArray
    unmeasured: tuple[str, ...]
    """The sources that show nothing of their delay in reporting."""
    months: pd.DataFrame
    """The same claims by month: each row's source, injury_date, claims and row of `groups`."""
    recent: dict[str, IntArray]
    """For each source, the rows of the claims whose mean cost they are given."""


@dataclass(frozen=True, eq=False)
class _Arrivals:
    """One carrier's claims, in periods counted back from its valuation date."""

    counts: FloatArray
    """By period of injury, and period in which the claim became known."""
    is_seen: BoolArray
    """For each cell: whether the files would show a claim arriving in it."""
    injury_year: IntArray
    day: pd.Timestamp

    def unreported(self, share: FloatArray, per_year: int) -> pd.DataFrame:
        """By injury year and mid-month of injury, with a column for each future year of report."""
        claims, each = unreported_claims(self.counts.sum(axis=1), share, per_year), 12 // per_year
        ago = np.rint((np.arange(len(claims) * each) + 0.5) * DAYS_PER_YEAR / 12).astype(
            "timedelta64[D]"
        )
        index = [self.injury_year.repeat(each), self.day.to_datetime64() - ago]
        return pd.DataFrame(claims.repeat(each, axis=0) / each, pd.MultiIndex.from_arrays(index))

    @property
    def by_lag(self) -> pd.DataFrame:
        injured, arrived = np.nonzero(self.is_seen)
        known = np.cumsum(self.counts[:, ::-1], axis=1)[:, ::-1]
        claims, known = self.counts[injured, arrived], known[injured, arrived]
        return pd.DataFrame({"lag": injured - arrived, "claims": claims, "known": known})


def estimate_unreported(
    claims: pd.DataFrame, groups: pd.DataFrame, flows: FloatArray, history: History, span: int
) -> Unreported:
    """The claims not yet reported, and their payments by future year.

    `claims` has each reported claim's `unpaid`, and `groups` labels their `flows`.
    """
    found: list[tuple[pd.DataFrame, FloatArray]] = []
    unmeasured, months, recent = [], [], {}
    is_counted = ~claims["is_non_claim"] & (claims["standing"] != "ended")
    used = ["source", "carrier", "injury_year", "component", "duration", "paid", "unpaid", "weight"]
    claims = claims.loc[is_counted, used]
    for source, own in claims.groupby("source"):
        if (
            key := (source, span, frozenset(own["carrier"].unique()))
        ) not in history.expected_claims:
            history.expected_claims[key] = _expected_claims(str(source), own, history, span)
        monthly = history.expected_claims[key]
        latest = own[own["duration"] < own["duration"].min() + COST_YEARS]
        if monthly is None:
            unmeasured.append(str(source))
        elif len(monthly) and (cost := _mean_cost(latest)) > 0:
            by_year = monthly.groupby(["carrier", "injury_year"])
            expected, recent[str(source)] = by_year.sum(), latest.index.to_numpy()
            group = by_year.ngroup() + sum(len(labels) for labels, _ in found)
            month = pd.DataFrame({"claims": monthly.sum(axis=1), "group": group, "source": source})
            months.append(month.reset_index("injury_date"))
            pattern = new_claim_pattern(latest, groups, flows)
            # Reported in one year, a claim pays in that and each later one.
            delay = np.arange(YEARS) - np.arange(YEARS)[:, None]
            paid = expected.to_numpy() @ np.where(delay >= 0, cost * pattern[delay], 0)
            labels = expected.sum(axis=1).rename("claims").reset_index().assign(source=source)
            found.append((labels, paid))
    nothing = pd.DataFrame(columns=["source", "carrier", "injury_year", "claims"])
    return Unreported(
        pd.concat([labels for labels, _ in found], ignore_index=True) if found else nothing,
        np.vstack([np.zeros((0, YEARS)), *(paid for _, paid in found)]),
        tuple(unmeasured),
        pd.concat(months, ignore_index=True) if months else pd.DataFrame(),
        recent,
    )


def _expected_claims(
    source: str, claims: pd.DataFrame, history: History, span: int
) -> pd.DataFrame | None:
    """By carrier, injury year and date, with a column for each future year of report."""
    arrivals = history.arrivals[history.arrivals["source"] == source]
    evaluations = history.evaluations[history.evaluations["source"] == source]
    if arrivals["claims"].sum() < LEAST_CLAIMS:
        return None
    is_dated = (
        np.average(arrivals["report_date"].notna(), weights=arrivals["claims"]) >= LEAST_DATED
    )
    per_year = 12 if is_dated else 1
    carriers, by_lag = {}, []
    for carrier, own in arrivals.groupby("carrier"):
        dates = evaluations[evaluations["carrier"] == carrier]
        carriers[carrier] = seen = _count(own, dates, per_year, span)
        if not is_dated and (day := _fullest_date(dates)) < dates["evaluation_date"].max():
            own, dates = (each[each["evaluation_date"] <= day] for each in (own, dates))
            seen = _count(own, dates, per_year, span)
        by_lag.append(seen.by_lag)
    counts = pd.concat(by_lag)
    if not (counts["known"] > counts["claims"]).any():
        return None
    share = reported_share(counts, OLDEST_INJURY * per_year)
    expected = pd.concat(
        {carrier: each.unreported(share, per_year) for carrier, each in carriers.items()},
        names=["carrier", "injury_year", "injury_date"],
    )
    is_valued = expected.index.get_level_values("carrier").isin(claims["carrier"].unique())
    return expected[is_valued & (expected.sum(axis=1) > 1e-9)]


def _fullest_date(evaluations: pd.DataFrame) -> pd.Timestamp:
    """The latest of the evaluations with most anniversaries, to count years of delay back from."""
    dates = evaluations["evaluation_date"].sort_values(ascending=False)
    when = in_years(dates)
    ago = when[:, None] - when
    anniversaries = ((ago > 0) & (np.abs(ago - np.rint(ago)) < GRACE)).sum(axis=1)
    return pd.Timestamp(dates.iloc[anniversaries.argmax()])


def _count(
    arrivals: pd.DataFrame, evaluations: pd.DataFrame, per_year: int, span: int
) -> _Arrivals:
    day, size = [evaluations["evaluation_date"].max()], OLDEST_INJURY * per_year

    def periods(dates: "pd.Series[pd.Timestamp]", grace: float = 1e-6) -> IntArray:
        return np.maximum(per_year * years_between(dates, day) + grace, 0).astype(np.int64)

    injured = periods(arrivals["injury_date"])
    injury, arrival = np.indices((size, size))
    is_seen = (arrival < injury) & (arrival < span * per_year)
    if per_year == 12:
        reported = arrivals["report_date"].fillna(arrivals["injury_date"])
        known = periods(reported.clip(upper=arrivals["evaluation_date"]))
    else:
        known = periods(arrivals["evaluation_date"], GRACE)
    counts, is_recent = np.zeros((size, size)), injured < size
    cells = (injured[is_recent], np.minimum(known, injured)[is_recent])
    np.add.at(counts, cells, arrivals["claims"].to_numpy()[is_recent])
    if per_year == 1:
        is_seen &= _shows_arrivals(counts, evaluations)
    years = arrivals["injury_year"].groupby(injured).max().reindex(range(size))
    injury_year = years.bfill().ffill().fillna(0).to_numpy(dtype=np.int64)
    return _Arrivals(counts, is_seen, injury_year, day[0])


def _shows_arrivals(counts: FloatArray, evaluations: pd.DataFrame) -> BoolArray:
    """A year's arrivals are known from an evaluation at each end of it."""
    ago = years_between(evaluations["evaluation_date"], [evaluations["evaluation_date"].max()])
    anniversaries = np.rint(ago[np.abs(ago - np.rint(ago)) < GRACE])
    injury, arrival = np.indices(counts.shape)
    is_bounded = np.isin(arrival, anniversaries) & np.isin(arrival + 1, anniversaries)
    if not evaluations["lists_closed_claims"].all():
        # Older injuries lack the claims that closed before the first list.
        return np.asarray(is_bounded & (injury + 1 <= ago.max() + GRACE))
    is_old = injury - arrival >= 2
    known = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]
    came, had = (counts * is_old).sum(axis=0), (known * is_old).sum(axis=0)
    return np.asarray(is_bounded & ~((came > TRANSFER[0] * had) & (came >= TRANSFER[1])))


def _mean_cost(recent: pd.DataFrame) -> float:
    cost = recent["paid"].fillna(0) + recent["unpaid"]
    return float(np.average(cost, weights=recent["weight"]))


def new_claim_pattern(recent: pd.DataFrame, groups: pd.DataFrame, flows: FloatArray) -> FloatArray:
    """The share of its cost that a claim pays in each whole year from its injury.

    Claims for life and awards are few and slow, so they count by their share of all the `recent`
    cost. The rest follow the latest injury year with any cost.
    """
    recent = recent.assign(cost=recent["weight"] * (recent["paid"].fillna(0) + recent["unpaid"]))
    is_slow, is_costly = recent["component"].isin(FOR_LIFE), recent["cost"] > 0
    is_latest = recent["injury_year"] == recent.loc[is_costly & ~is_slow, "injury_year"].max()
    kinds = [(is_slow, is_slow), (~is_slow, ~is_slow & is_latest)]
    parts = [
        max(recent.loc[is_kind, "cost"].sum(), 0) * _pattern(recent[is_guide], groups, flows)
        for is_kind, is_guide in kinds
        if (is_guide & is_costly).any()
    ]
    return np.asarray(np.sum(parts, axis=0) / np.sum(parts))


def _pattern(claims: pd.DataFrame, groups: pd.DataFrame, flows: FloatArray) -> FloatArray:
    """Paid so far, and then what is to be paid."""
    is_theirs = np.ones(len(groups), dtype=bool)
    for key in ("source", "injury_year", "component"):
        is_theirs &= groups[key].isin(claims[key].unique()).to_numpy()
    paid = np.append(claims["weight"] @ claims["paid"].fillna(0), flows[is_theirs].sum(axis=0))
    age = np.average(claims["duration"], weights=claims["weight"]) + np.arange(len(paid))
    so_far = np.interp(np.arange(1, YEARS + 1), age, np.cumsum(np.maximum(paid, 0)))
    return np.asarray(np.diff(so_far, prepend=0) / so_far[-1])
