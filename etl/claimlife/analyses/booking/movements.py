"""The steps from one whole estimate to the next, for each claim and each injury year.

Every step is a payment from the files, something that the opening estimate foresaw, or the
difference between two estimates that differ in one respect. Development takes up whatever the
opening did not foresee, so the steps add up however poor its forecast was.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray, divide_or
from claimlife.analyses.booking import expected
from claimlife.analyses.booking.dated_estimate import NO_CLAIM, YEAR, DatedEstimate, moving, negated
from claimlife.analyses.booking.period import Period
from claimlife.analyses.booking.step_names import STEPS
from claimlife.analyses.unpaid.components import FOR_LIFE, MEASURES
from claimlife.analyses.valuation.claims import or_else

LABELS = ["claim_id", "source", "injury_year"]
_JUDGED = ("override", "selection")
_LUMP = 1.25
Step = tuple[str, pd.DataFrame]


@dataclass(frozen=True, eq=False)
class Chain:
    """Estimates from the opening to the closing, under today's claim ids. Neighbours may be one."""

    opening: DatedEstimate
    restated: DatedEstimate
    """At the opening date and on its settings, from today's files."""
    unchanged: DatedEstimate
    """Today's claims, on the opening assumptions and life tables."""
    refitted: DatedEstimate
    """The same, with any fitted life table as it is fitted today."""
    closing: DatedEstimate
    expense_ratio: float = 0.0
    """The opening's, for unallocated expense."""


@dataclass(frozen=True, eq=False)
class Movements:
    steps: pd.DataFrame
    """The step, LABELS and MEASURES of everything that moves."""
    claims: pd.DataFrame
    """By claim_id, for today's claims: the outcome and expected_payments."""


@dataclass(frozen=True, eq=False)
class _Rows:
    """Claims, or amounts of years, as they are labelled today. Money is by row and measure."""

    labels: pd.DataFrame
    restated: FloatArray
    foreseen: expected.Expectation
    paid: FloatArray
    estimates: list[FloatArray]
    """Unchanged, refitted and closing."""
    earlier: FloatArray
    """The share that is for injuries up to the opening date."""
    is_brought_in: BoolArray
    has_left: BoolArray
    is_unrecorded: BoolArray
    is_judged: BoolArray


def movements(chain: Chain, period: Period) -> Movements:
    claims, outcomes, moved_claims = _claims(chain, period)
    years, moved_years = _years(chain, period, claims, outcomes == "late_reported")
    steps: list[Step] = [("opening", _held(chain.opening))]
    if chain.restated is not chain.opening:
        both = pd.concat([_held(chain.restated), negated(_held(chain.opening))])
        steps.append(("corrected_files", both.groupby(LABELS, as_index=False).sum()))
    steps += [("transfers", moved_claims), ("transfers", moved_years)]
    steps += [*_after_opening(claims), *_after_opening(years)]
    if chain.expense_ratio:
        expense = _expense_on(steps, "overrides", chain.expense_ratio)
        steps += [("overrides", expense), ("development", negated(expense))]
    order = pd.CategoricalDtype(list(STEPS), ordered=True)
    frames = [moving(rows).assign(step=name).astype({"step": order}) for name, rows in steps]
    each = {"outcome": outcomes, "expected_payments": claims.foreseen.payments[:, 0]}
    return Movements(
        pd.concat(frames, ignore_index=True),
        pd.DataFrame(each, index=pd.Index(claims.labels["claim_id"])),
    )


def _after_opening(rows: _Rows) -> Iterator[Step]:
    def step(name: str, amounts: FloatArray, where: BoolArray | None = None) -> Step:
        is_shown = amounts.any(axis=1) & (True if where is None else where)
        columns = dict(zip(MEASURES, amounts[is_shown].round(4).T, strict=True))
        return name, rows.labels[is_shown].assign(**columns)

    earlier, paid, foreseen = rows.earlier[:, None], rows.paid, rows.foreseen
    unchanged, refitted, closing = ((earlier * each).round(2) for each in rows.estimates)
    is_followed = ~rows.is_brought_in
    assumed = np.maximum(foreseen.payments - paid, 0) * rows.is_unrecorded[:, None]
    yield step("transfers", closing + earlier * paid, rows.is_brought_in)
    yield step("payments", -paid)
    yield step("assumed_payments", -assumed)
    yield step("actual_against_expected", earlier * paid + assumed - foreseen.payments, is_followed)
    yield step("interest", foreseen.interest)
    change = unchanged - (rows.restated - foreseen.payments + foreseen.interest)
    yield step("transfers", change, is_followed & rows.has_left)
    yield step("overrides", change, is_followed & ~rows.has_left & rows.is_judged)
    yield step("development", change, is_followed & ~rows.has_left & ~rows.is_judged)
    yield step("new_injuries", rows.estimates[-1] - closing + (1 - earlier) * paid)
    yield step("refitted_tables", refitted - unchanged, is_followed)
    yield step("changed_assumptions", closing - refitted, is_followed)


def _claims(chain: Chain, period: Period) -> tuple[_Rows, "pd.Categorical[str]", pd.DataFrame]:
    """With each claim's outcome, and the moves of those whose source or injury year changed."""
    then, now = chain.restated.claims, chain.closing.claims
    unknown = then[~then["claim_id"].isin(now["claim_id"])].drop_duplicates("claim_id")
    labels = pd.concat([now[LABELS], unknown[LABELS]], ignore_index=True)
    ids = pd.Index(labels["claim_id"])
    facts = period.claims.reindex(ids)
    place = ids.get_indexer(pd.Index(then["claim_id"]))

    def of(claims: pd.DataFrame, values: "pd.DataFrame | pd.Series[bool]") -> FloatArray:
        rows = ids.get_indexer(pd.Index(claims["claim_id"]))
        return _summed(rows, pd.DataFrame(values).to_numpy(dtype=float), len(ids))

    def has(claims: pd.DataFrame, is_so: "pd.Series[bool]") -> BoolArray:
        return np.asarray(of(claims, is_so)[:, 0] > 0)

    def fact(name: str, default: bool = False) -> BoolArray:
        return np.asarray(facts[name].to_numpy(dtype=bool, na_value=default))

    was_known = np.bincount(place, minlength=len(ids)) > 0
    is_new = ~was_known & fact("is_injured_since")
    is_brought_in = ~was_known & ~is_new & fact("is_brought_in")
    was_open, is_open = has(then, then["is_open"]), has(now, now["is_open"])

    years = facts["years"].fillna(0).to_numpy()[place]
    foreseen = _gathered(expected.for_claims(chain.restated, years), place, len(ids))
    paid = facts["paid"].fillna(0).to_numpy(dtype=float)
    before, unchanged, after = (
        of(claims, claims[["excess_paid"]].fillna(0))[:, 0]
        for claims in (then, chain.unchanged.claims, now)
    )
    recovered = _in_layer(paid, np.where(is_new, after, unchanged) - before, facts["occurrence"])
    is_overridden = has(then, then["method"] == "override") & is_open
    rows = _Rows(
        labels,
        of(then, then[MEASURES]),
        foreseen,
        expected.in_each_measure(paid, paid - recovered),
        [
            of(each.claims, each.claims[MEASURES])
            for each in (chain.unchanged, chain.refitted, chain.closing)
        ],
        earlier=np.where(is_new, 0.0, 1.0),
        is_brought_in=is_brought_in,
        has_left=was_known & fact("has_left", True),
        is_unrecorded=fact("is_unrecorded"),
        is_judged=is_overridden | has(now, now["method"] == "override"),
    )
    was_for_life = has(then, then["component"].isin(FOR_LIFE))
    # Files do not say why a claim closed. A lasting benefit that ends in a lump was bought out.
    is_lump = paid > _LUMP * foreseen.payments[:, 0]
    outcomes = {
        "removed": ~ids.isin(now["claim_id"]),
        "new": is_new,
        "brought_in": is_brought_in,
        "late_reported": ~was_known,
        "left": was_open & rows.has_left,
        "died": was_open & fact("has_died"),
        "open": was_open & is_open,
        "reopened": is_open,
        "settled": was_open & is_lump & (was_for_life | fact("is_permanent_disability")),
        "closed": was_open,
    }
    codes = np.select(list(outcomes.values()), range(len(outcomes)), len(outcomes))
    named = pd.Categorical.from_codes(codes, pd.Index([*outcomes, "stayed_closed"]))
    return rows, named, _relabelled(then, labels.iloc[place])


def _years(
    chain: Chain, period: Period, claims: _Rows, is_late: BoolArray
) -> tuple[_Rows, pd.DataFrame]:
    """The components that have no claims behind them, and the moves of those taken over."""
    then = chain.restated.of_years
    moved = then.assign(source=then["source"].replace(period.successors))
    today = [each.of_years for each in (chain.unchanged, chain.refitted, chain.closing)]
    keys = pd.concat([each[YEAR] for each in (moved, *today)]).drop_duplicates(ignore_index=True)
    index = pd.MultiIndex.from_frame(keys)

    def place(rows: pd.DataFrame) -> IntArray:
        return np.asarray(index.get_indexer(pd.MultiIndex.from_frame(rows[YEAR])), dtype=np.int64)

    restated, *estimates = (
        _summed(place(each), each[MEASURES].to_numpy(dtype=float), len(keys))
        for each in (moved, *today)
    )
    sources = period.sources.reindex(keys["source"])
    years = sources["years"].fillna(0).to_numpy()[place(moved)]

    # An injury year that the opening date cuts in two is shared as its claims are. What is still
    # unreported is for the earlier part until late claims have used up what was held for it.
    held = claims.estimates[0][:, 0]
    parts = {"all": held, "earlier": held * claims.earlier, "late": (held + claims.paid[:, 0])}
    sums = claims.labels[YEAR[:2]].assign(**parts | {"late": parts["late"] * is_late})
    sums = keys.merge(sums.groupby(YEAR[:2], as_index=False).sum(), how="left")
    is_unreported = (keys["component"] == "unreported").to_numpy()
    part = np.where(is_unreported, restated[:, 0] - sums["late"].fillna(0), sums["earlier"])
    whole = np.where(is_unreported, estimates[0][:, 0], sums["all"])
    share = divide_or(part, whole, 1).clip(0, 1)
    year = keys["injury_year"].to_numpy()
    is_over = ~(year > sources["last_whole_year"].to_numpy(dtype=float))
    is_begun = year <= sources["last_year"].to_numpy(dtype=float)

    rows = _Rows(
        keys.assign(claim_id=NO_CLAIM)[LABELS],
        restated,
        _gathered(expected.for_years(chain.restated, years), place(moved), len(keys)),
        np.zeros_like(restated),
        estimates,
        earlier=np.select([is_over, is_begun], [1.0, share], 0.0),
        is_brought_in=sources["is_new"].to_numpy(dtype=bool, na_value=False)
        & ~restated.any(axis=1),
        has_left=sources["has_ended"].to_numpy(dtype=bool, na_value=True),
        is_unrecorded=(keys["component"] == "unallocated_expense").to_numpy()
        | sources["is_unrecorded"].to_numpy(dtype=bool, na_value=False),
        is_judged=keys["component"].isin(_JUDGED).to_numpy(),
    )
    return rows, _relabelled(then, moved)


def _in_layer(paid: FloatArray, rise: FloatArray, occurrence: "pd.Series[float]") -> FloatArray:
    """The part of `paid` that the excess insurer owes, given each claim's `rise` in excess_paid.

    An occurrence's is shared as its claims paid, so a claim that paid nothing has none.
    """
    alone = -1.0 - np.arange(len(paid))
    known = occurrence.to_numpy(dtype=float, na_value=np.nan)
    group = pd.factorize(or_else(known.astype(np.float64), alone.astype(np.float64)))[0]
    ceded, whole = (np.bincount(group, each) for each in (rise, paid))
    share = divide_or(ceded, whole, 0, where=abs(whole) >= 0.005)
    return np.asarray(paid * share.clip(0, 1)[group]).round(2)


def _expense_on(steps: list[Step], name: str, ratio: float) -> pd.DataFrame:
    """The unallocated expense that goes with a step, by injury year. None of it is ceded."""
    rows = pd.concat([rows for step, rows in steps if step == name])
    rows = rows.groupby(YEAR[:2], as_index=False, observed=True)[MEASURES].sum()
    gross, present = ((ratio * rows[each]).round(2) for each in ("unpaid", "discounted"))
    amounts = dict(zip(MEASURES, (gross, present, gross, present), strict=True))
    return rows.assign(claim_id=NO_CLAIM, **amounts)


def _held(figures: DatedEstimate) -> pd.DataFrame:
    columns = [*LABELS, *MEASURES]
    return pd.concat([moving(figures.claims[columns]), figures.of_years[columns]])


def _relabelled(rows: pd.DataFrame, labels: pd.DataFrame) -> pd.DataFrame:
    """Amounts taken from where `rows` has them, and put where `labels` says."""
    rows = rows[[*LABELS, *MEASURES]]
    moved = rows.assign(**{name: labels[name].array for name in YEAR[:2]})
    differs = (rows[YEAR[:2]] != moved[YEAR[:2]]).any(axis="columns")
    return pd.concat([negated(rows[differs]), moved[differs]])


def _gathered(foreseen: expected.Expectation, place: IntArray, size: int) -> expected.Expectation:
    parts = (foreseen.payments, foreseen.interest)
    return expected.Expectation(*(_summed(place, part, size) for part in parts))


def _summed(place: IntArray, values: FloatArray, size: int) -> FloatArray:
    return np.column_stack([np.bincount(place, column, size) for column in values.T]).astype(float)
