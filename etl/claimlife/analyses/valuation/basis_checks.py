"""The bases' curves as they were read, and segments that miss the claims they were meant for."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.links.lineage import carrier_names
from claimlife.analyses.results import Note, Results, Rows
from claimlife.analyses.valuation.claims import flags
from claimlife.analyses.valuation.rate_files import yield_curve
from claimlife.analyses.valuation.segments import (
    as_chosen,
    comparable,
    conditions_of,
    is_chosen,
    keys_of,
)
from claimlife.duck import identifier
from claimlife.phrases import listed
from claimlife.settings.claim_columns import CODE_VALUES
from claimlife.settings.conditions import plain

_KINDS = """
    select
        {facts}, is_deceased and status != 'closed' as "is survivors",
        coalesce(sum(total_incurred - total_paid) filter (status != 'closed'), 0) as "case reserve"
    from marts.dim_claims group by all
"""


def check_bases(inputs: Inputs) -> Results:
    bases = inputs.settings.bases
    for file in dict.fromkeys(each.yield_curve for basis in bases for each in basis.variants):
        if file:
            term = np.arange(YEARS + 1)
            factor = yield_curve(inputs, file).factor(term)
            spots = np.round(factor[1:] ** (-1 / term[1:]) - 1, 12)
            rows = {
                "term": term,
                "spot_rate": np.append(spots[0], spots),
                "discount_factor": factor,
            }
            yield Rows("results.yield_curves", pd.DataFrame(rows).assign(yield_curve=str(file)))
    # As of an earlier date, a segment may rightly be empty.
    if not (keys := keys_of(bases)) or inputs.as_of is not None:
        return
    facts = ", ".join(f"cast({name} as varchar) as {name}" for name in map(identifier, keys))
    kinds = inputs.read(_KINDS.format(facts=facts))
    kinds[keys] = as_chosen(kinds[keys], flags(kinds, "is survivors"))
    segments = {
        (each.label, repr(where)): (each, where)
        for basis in bases
        for each, where in zip(basis.segments, conditions_of(inputs, basis), strict=True)
    }
    values = comparable({key: kinds[key] for key in keys})
    for segment, where in segments.values():
        if where.get("carrier") != segment.where.get("carrier"):
            # A carrier that is followed has claims under only one of its names.
            known = [name for name in where["carrier"] if plain(name) in values["carrier"]]
            lost = [x for x in segment.where["carrier"] if not carrier_names(inputs, x)]
            where = {**where, "carrier": list(dict.fromkeys(known + lost)) or where["carrier"]}
        yield from _warn_of_misses(segment.label, where, kinds, values)


def _warn_of_misses(
    label: str, where: Mapping[str, Any], kinds: pd.DataFrame, values: Mapping[str, NDArray[Any]]
) -> Results:
    is_empty = not is_chosen(where, values).any()
    place = f'The segment "{label}" {"has no" if is_empty else "may lack"} claims'
    misses = sorted(_misses(where, kinds, values), key=lambda miss: -miss[1])
    if misses:
        causes = listed([cause for cause, _ in misses], most=4)
        amount = sum(amount for _, amount in misses)
        yield Note.warning(f"{place}: {causes}. Correct the segment, or remove it.", amount or None)
    elif is_empty:
        yield Note.warning(f"{place}: none meets all its conditions. Correct it, or remove it.")


def _misses(
    where: Mapping[str, Any], kinds: pd.DataFrame, values: Mapping[str, NDArray[Any]]
) -> Iterator[tuple[str, float]]:
    """Values that no claim has may be misspelt. Each comes with the money of the nearest one."""
    for key, wanted in where.items():
        if key in ("injury_year", "source") or key in CODE_VALUES:
            continue
        known = {plain(value): value for value in kinds[key].dropna().unique()}
        if not known:
            yield f"no file gives the {key}", 0
            continue
        others = sorted(known.keys() - map(plain, wanted))
        for value in (value for value in wanted if plain(value) not in known):
            cause, amount = f'none has the {key} "{value}"', 0.0
            if nearest := get_close_matches(plain(value), others, n=1):
                is_meant = is_chosen({**where, key: nearest}, values)
                amount = kinds["case reserve"][is_meant].sum()
                cause += (
                    f' (the nearest, "{known[nearest[0]]}", has {amount:,.0f} of case reserves)'
                )
            yield cause, amount
