"""Keeps this estimate, and puts every booked or kept one into the warehouse.

Those of earlier dates are an analysis apart, so that a change of settings loads none of them again.
"""

import json
from collections.abc import Callable, Iterator
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd

from claimlife.analyses.booking import booking_notes, keeping, layout, provenance, renaming
from claimlife.analyses.booking.dated_estimate import YEAR, DatedEstimate
from claimlife.analyses.booking.opening import opening_booking
from claimlife.analyses.booking.stored import Stored, standing, stored_in
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Keep, Query, Results, Rows
from claimlife.analyses.unpaid.components import MEASURES
from claimlife.analyses.valuation import kept_valuations
from claimlife.analyses.valuation.claims import valuation_date
from claimlife.warehouse.claim_labels import CLAIM_LABELS

_AMOUNTS = ["paid", "case_reserve", *MEASURES]
_CLAIMS = ["claim_id", "claim_key", "claim_number", "is_open", "method", *YEAR, *_AMOUNTS]
# Under today's id and key, so that a claim can be followed from one valuation to the next.
_LINKED = f"""
    select
        kept.* exclude (claim_id, claim_key, claim_number, injury_year, source),
        coalesce(links.claim_id, kept.claim_id) as claim_id,
        coalesce(labels.claim_key, kept.claim_key) as claim_key,
        coalesce(kept.claim_number, labels.claim_number) as claim_number,
        coalesce(kept.injury_year, labels.injury_year) as injury_year,
        coalesce(kept.source, known.source) as source
    from kept
    left join (select alias_id, claim_id from raw.claim_links union all from renamed) as links
        on kept.claim_id = links.alias_id
    left join ({CLAIM_LABELS}) as labels
        on coalesce(links.claim_id, kept.claim_id) = labels.claim_id
    left join intermediate.int_claims as known on labels.claim_id = known.claim_id
"""


def list_earlier(inputs: Inputs) -> Results:
    if pd.notna(today := valuation_date(inputs)):
        yield from _listed(inputs, lambda day: day < today.date())


def keep_and_list(inputs: Inputs) -> Results:
    served = DatedEstimate.served(inputs)
    bookings, kept = (stored_in(inputs.history(n)) for n in (layout.BOOKINGS, layout.ESTIMATES))
    new = {}
    if _is_new(inputs, served, standing(kept).get(served.day)):
        old = (file for file in _of_first_release(inputs) if file.valuation_date == served.day)
        after = max((file.revision for file in old), default=0)
        folder = keeping.next_folder(inputs.history(layout.ESTIMATES), served.day, after)
        stored, files = keeping.encode(inputs, served, folder)
        yield from (Keep(*file) for file in files)
        new[stored] = served
    yield from _listed(inputs, lambda day: pd.isna(served.day) or day >= served.day, new)
    yield Rows("results.bookings", pd.DataFrame(_described(inputs, bookings, served)))
    if booking := standing(bookings).get(served.day):
        yield from booking_notes.warn_of_gap(booking, served.totals)


def _listed(
    inputs: Inputs,
    is_wanted: Callable[[date], bool],
    new: dict[Stored, DatedEstimate] | None = None,
) -> Results:
    """The valuations of the dates that are wanted, with any `new` one that has no files yet."""
    new = new or {}
    bookings, kept = (stored_in(inputs.history(n)) for n in (layout.BOOKINGS, layout.ESTIMATES))
    current = standing([*kept, *new]) | standing(bookings)
    old = [file for file in _of_first_release(inputs) if is_wanted(file.valuation_date)]
    last_old = {file.valuation_date: file for file in old if file.valuation_date not in current}
    for file in old:
        which = _which(file, is_booked=False, is_current=file in last_old.values())
        frames = {"kept": _reserves(file).assign(**which), "renamed": renaming.renamed_ids(inputs)}
        yield Query("results.valuation_claims", _LINKED, frames)
    for each in (each for each in (*bookings, *kept, *new) if is_wanted(each.valuation_date)):
        is_current = current[each.valuation_date] is each
        which = _which(each, is_booked=each.is_booked, is_current=is_current)
        figures = new.get(each) or each.figures()
        claims = figures.claims[_CLAIMS].assign(**which)
        frames = {"kept": claims, "renamed": renaming.renamed_ids(inputs, each)}
        yield Query("results.valuation_claims", _LINKED, frames)
        yield Rows("results.valuation_years", figures.by_year[[*YEAR, *_AMOUNTS]].assign(**which))


def _of_first_release(inputs: Inputs) -> list[kept_valuations.KeptFile]:
    files = kept_valuations.kept_files(inputs.history(kept_valuations.FOLDER))
    return [file for file in files if file.version is None]


def _is_new(inputs: Inputs, served: DatedEstimate, last: Stored | None) -> bool:
    """A look back may fill a gap, but never replaces an estimate that was made at the time."""
    if served.by_year.empty:
        return False
    if last is None:
        return True
    is_as_of = inputs.as_of is not None
    if is_as_of != last.record["is_as_of"]:
        return not is_as_of
    return last.record["totals"] != served.totals or not provenance.has_same_claims(inputs, last)


def _which(
    valuation: Stored | kept_valuations.KeptFile, *, is_booked: bool, is_current: bool
) -> dict[str, Any]:
    return {
        "valuation_date": pd.Timestamp(valuation.valuation_date),
        "revision": valuation.revision,
        "is_booked": is_booked,
        "is_current": is_current,
    }


def _reserves(file: kept_valuations.KeptFile) -> pd.DataFrame:
    """Release 1.0.0 kept only the papers' reserves. These are its first basis's total."""
    record = file.read()
    first = [each for each in record.totals if each["basis"] == record.totals[0]["basis"]]
    counted = [
        record.reserves[each["basis"], each["method"]] for each in first if each["is_in_total"]
    ]
    parts = pd.DataFrame(np.reshape(counted, (len(counted), len(record.claims))))
    claims = record.claims
    unknown = pd.Series(None, claims.index, dtype="str")
    return pd.DataFrame(
        {
            "claim_id": claims["claim_id"],
            "is_open": ~claims["is_disappeared"],
            "paid": claims["total_paid"],
            "discounted": parts.sum(min_count=1).round(2).to_numpy(),
            "injury_year": pd.Series(None, claims.index, dtype="Int64"),
            **dict.fromkeys(("claim_key", "claim_number", "source"), unknown),
        }
    )


def _described(
    inputs: Inputs, bookings: list[Stored], served: DatedEstimate
) -> Iterator[dict[str, object]]:
    current, opening = standing(bookings), opening_booking(inputs, served.day)
    for each in bookings:
        record, is_current = each.record, current[each.valuation_date] is each
        is_today = is_current and each.valuation_date == served.day
        yield {
            "valuation_date": each.valuation_date,
            "is_current": is_current,
            **{name: record[name] for name in ("revision", "note", "basis", "version")},
            **record["totals"],
            "booked_at": datetime.fromisoformat(record["booked_at"]).replace(tzinfo=None),
            "is_opening": opening is not None and opening.folder == each.folder,
            "is_served": is_today and not booking_notes.differing(each, served.totals),
            "settings": json.dumps(record["settings"]),
            "file": f"{each.name}/{layout.RECORD}",
        }
