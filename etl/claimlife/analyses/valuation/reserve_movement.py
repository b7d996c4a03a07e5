"""The move from an earlier valuation's reserve to this one's, step by step.

The earlier claims are first revalued on today's basis, so every later step is on that basis. The
steps' sum is checked against the total. Only `survival` and `timing` can be balances: see `roll`.
"""

from datetime import date

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.actuarial.contingencies.projection import project
from claimlife.actuarial.contingencies.rolling import roll
from claimlife.analyses.booking import layout, renaming
from claimlife.analyses.booking.opening import opening_booking
from claimlife.analyses.booking.stored import Stored, stored_in
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, ResultsThen, Rows
from claimlife.analyses.valuation import as_of, kept_valuations
from claimlife.analyses.valuation.basis_valuation import METHODS
from claimlife.analyses.valuation.claims import flags, read_claims, valuation_date
from claimlife.analyses.valuation.method import Method
from claimlife.errors import NotEstimable
from claimlife.progress import detail
from claimlife.settings.basis import Basis

STEP_NAMES = (
    "opening",
    "changed_basis",
    "interest",
    "payments",
    "survival",
    "timing",
    "deaths",
    "closures",
    "no_longer_valued",
    "changed_amounts",
    "new_claims",
    "closing",
)
Steps = dict[str, FloatArray]
"""Each step's amount for each claim that it touches."""


def roll_forward(inputs: Inputs) -> Results:
    if inputs.read("select 1 from results.basis_totals limit 1").empty:
        return
    day = valuation_date(inputs).date()
    opening = yield from _opening(inputs, day)
    if opening is None:
        return
    links = renaming.present_ids(inputs, *_estimates_at(inputs, opening.valuation_date))
    claims, then = read_claims(inputs), as_of.under_present_ids(opening.claims, links)
    outcomes = as_of.outcomes(inputs, then)
    place = pd.Index(claims["claim_id"]).get_indexer(pd.Index(then["claim_id"]))
    totals = inputs.read("select basis, method, reserve from results.reserve_totals")
    booked = totals.set_index(["basis", "method"])["reserve"].to_dict()
    rolled = []
    for basis in inputs.settings.bases:
        detail(f'Rolling forward basis "{basis.name}"')
        for name in METHODS:
            key = (basis.name, name)
            if key not in booked and key not in opening.reserves:
                continue
            kept = opening.reserves.get(key, np.full(len(then), np.nan))
            steps = _steps(inputs, basis, name, (then, claims), kept, outcomes, place)
            if steps is None:
                continue
            rows = _summed(steps, booked.get(key, 0.0), key)
            rolled.append(
                rows.assign(basis=basis.name, method=name, is_in_total=basis.is_in_total(name))
            )
    for gone in sorted(
        {basis for basis, _ in opening.reserves} - {b.name for b in inputs.settings.bases}
    ):
        yield Note.warning(
            f'Basis "{gone}" of {opening.valuation_date} is no longer set, so it is not rolled'
            " forward."
        )
    if rolled:
        table = pd.concat(rolled).assign(opening_date=opening.valuation_date, closing_date=day)
        yield Rows("results.roll_forward", table)
        yield from _state_finding(table, opening.valuation_date)


def reserves_of(inputs: Inputs) -> kept_valuations.Record:
    """The papers' valuation, as it is kept."""
    claims, reserves, totals = read_claims(inputs), {}, []
    for basis in inputs.settings.bases:
        for name, build in METHODS.items():
            if (method := build(inputs, basis, claims)).benefits:
                reserves[basis.name, name] = method.reserves
                totals.append(kept_valuations.summarise(basis, method))
    return kept_valuations.Record(valuation_date(inputs).date(), claims, reserves, totals)


def _opening(inputs: Inputs, day: date) -> ResultsThen[kept_valuations.Record | None]:
    if booking := opening_booking(inputs, day):
        return kept_valuations.describe(booking.folder / layout.RESERVES, booking.revision).read()
    wanted = inputs.settings.valuation.roll_forward_from
    for file in reversed(kept_valuations.kept_files(inputs.history(kept_valuations.FOLDER))):
        if file.valuation_date < day and wanted in (None, file.valuation_date):
            yield from _warn_if_withdrawn(inputs, file)
            return file.read()
    if wanted is None:
        return None
    record = as_of.as_it_stood(inputs, wanted, "roll_forward_from", reserves_of)
    yield Note.warning(
        f"No valuation was kept at {wanted}, so the roll-forward opens with one recalculated from"
        " the data of then and the settings of now."
    )
    return record


def _estimates_at(inputs: Inputs, day: date) -> list[Stored]:
    """A kept valuation does not say which sources its claims were in, and these do."""
    folders = map(inputs.history, (layout.BOOKINGS, layout.ESTIMATES))
    return [each for folder in folders for each in stored_in(folder) if each.valuation_date == day]


def _warn_if_withdrawn(inputs: Inputs, file: kept_valuations.KeptFile) -> Results:
    """A kept valuation stands as it was made, even once the files behind it are withdrawn."""
    in_force = inputs.read("select distinct evaluation_date from marts.dim_evaluations")
    if (
        len(in_force)
        and not in_force["evaluation_date"].eq(pd.Timestamp(file.valuation_date)).any()
    ):
        yield Note.warning(
            f"The roll-forward opens with the valuation kept at {file.valuation_date}, but no"
            " evaluation of that date is in force now. Set roll_forward_from to open with another."
        )


def _steps(
    inputs: Inputs,
    basis: Basis,
    name: str,
    frames: tuple[pd.DataFrame, pd.DataFrame],
    kept: FloatArray,
    outcomes: pd.DataFrame,
    place: IntArray,
) -> Steps | None:
    """`place` is each earlier claim's row among today's, or -1. None for want of a table."""
    then, now = frames
    # A Cox curve exists for today's date only. Such a reserve is rolled on the table, and the
    # curves' effect at each end is part of the change of basis.
    is_cox = name == "medical_projected" and basis.medical_table == "cox"
    on_table = basis.model_copy(update={"medical_table": None}) if is_cox else basis
    restated, closing = (METHODS[name](inputs, on_table, frame) for frame in (then, now))
    booked = METHODS[name](inputs, basis, now) if is_cox else closing
    if booked.table is None:
        return None
    basis_changes = [
        np.nan_to_num(after) - np.nan_to_num(before)
        for before, after in [(kept, restated.reserves), (closing.reserves, booked.reserves)]
    ]

    steps, rolled = _passage_of_time(restated, outcomes["years"].to_numpy())
    reserve_now = np.append(closing.reserves, np.nan)[place]
    goes_on = restated.is_valued & ~np.isnan(reserve_now)
    has_left = restated.is_valued & ~goes_on
    has_died = has_left & flags(outcomes, "has_died")
    has_closed = (
        has_left & ~has_died & flags(outcomes, "is_closed") & ~flags(outcomes, "is_disappeared")
    )
    is_new: BoolArray = closing.is_valued.copy()
    is_new[place[goes_on]] = False
    return steps | {
        "opening": kept[~np.isnan(kept)],
        "changed_basis": np.concatenate(basis_changes),
        "deaths": -rolled[has_died],
        "closures": -rolled[has_closed],
        "no_longer_valued": -rolled[has_left & ~has_died & ~has_closed],
        "changed_amounts": (reserve_now - rolled)[goes_on],
        "new_claims": closing.reserves[is_new],
        "closing": booked.reserves,
    }


def _passage_of_time(method: Method, years: FloatArray) -> tuple[Steps, FloatArray]:
    steps = {name: np.zeros(len(years)) for name in ("interest", "payments", "survival", "timing")}
    rolled = np.zeros(len(years))
    for benefit in method.benefits:
        opening = method.projection if len(method.benefits) == 1 else project(benefit)
        moved = roll(benefit, opening.reserve, years)
        steps["interest"] += moved.interest
        steps["payments"] -= moved.payments
        steps["survival"] += moved.survival
        steps["timing"] += moved.timing
        rolled += moved.rolled
    return steps, rolled


def _summed(steps: Steps, booked: float, key: tuple[str, str]) -> pd.DataFrame:
    """The steps' totals, which must lead to the reserve in results.reserve_totals."""
    amounts = {name: float(np.nansum(steps[name])) for name in STEP_NAMES[:-1]}
    gap = sum(amounts.values()) - booked
    # Beyond a few hundred billion, the last digits of a double are coarser than a cent.
    if not abs(gap) < max(0.005, 1e-13 * booked):
        raise NotEstimable(
            f'The roll-forward of {key[1]} on basis "{key[0]}" misses its closing reserve by'
            f" {gap:,.2f}, so none is shown. This is a fault in claimlife: please report it."
        )
    counts = [
        (
            ~np.isnan(steps[name])
            if name in ("opening", "closing")
            else np.abs(steps[name]) >= 0.005
        ).sum()
        for name in STEP_NAMES
    ]
    return pd.DataFrame(
        {
            "step_order": range(1, len(STEP_NAMES) + 1),
            "step": STEP_NAMES,
            "claims": counts,
            "amount": [*amounts.values(), booked],
        }
    )


def _state_finding(table: pd.DataFrame, since: date) -> Results:
    opened = table[(table["step"] == "opening") & table["is_in_total"] & (table["claims"] > 0)]
    if opened.empty:
        return
    basis = opened["basis"].iloc[0]
    amounts = (
        table[(table["basis"] == basis) & table["is_in_total"]].groupby("step")["amount"].sum()
    )
    moves = amounts.drop(["opening", "closing"]).round()
    largest = moves[moves != 0].sort_values(key=abs, ascending=False).head(3)
    causes = ", ".join(
        f"{str(step).replace('_', ' ')} {amount:+,.0f}" for step, amount in largest.items()
    )
    yield Note.finding(
        f'On basis "{basis}", the reserve went from {amounts["opening"]:,.0f} at {since} to'
        f" {amounts['closing']:,.0f}{f'; the largest moves are {causes}' if causes else ''}."
    )
