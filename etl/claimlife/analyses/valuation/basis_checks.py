"""The bases' curves as they were read, and segments that miss the claims they were meant for."""

from difflib import get_close_matches

import numpy as np
import pandas as pd

from claimlife.actuarial.annuities import YEARS
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, Rows
from claimlife.analyses.valuation.claims import flags
from claimlife.analyses.valuation.rate_files import yield_curve
from claimlife.analyses.valuation.segments import as_chosen, is_chosen, keys_of
from claimlife.duck import identifier
from claimlife.settings.basis import Segment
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
    segments = {(each.label, repr(each.where)): each for basis in bases for each in basis.segments}
    for segment in segments.values():
        yield from _warn_of_misses(segment, kinds)


def _warn_of_misses(segment: Segment, kinds: pd.DataFrame) -> Results:
    """A value that no claim has may be misspelt. The money is that of the nearest value."""
    is_empty = not is_chosen(segment.where, kinds).any()
    place = f'The segment "{segment.label}"'
    place += " has no claims, since" if is_empty else " may lack claims, since"
    for key, wanted in segment.where.items():
        if key == "injury_year" or key in CODE_VALUES:
            continue
        known = {plain(value): value for value in kinds[key].dropna().unique()}
        for value in (value for value in wanted if plain(value) not in known):
            others = known.keys() - map(plain, wanted)
            if nearest := get_close_matches(plain(value), sorted(others), n=1, cutoff=0.5):
                is_meant = is_chosen({**segment.where, key: nearest}, kinds)
                amount = kinds["case reserve"][is_meant].sum()
                yield Note.warning(
                    f'{place} none has the {key} "{value}". The nearest, "{known[nearest[0]]}", has'
                    f" {amount:,.0f} of case reserves. Correct it, or remove it.",
                    amount,
                )
            else:
                cause = f'none has the {key} "{value}"' if known else f"no file gives a {key}"
                cure = "Correct it" if known else "Map its column under [source.columns]"
                yield Note.warning(f"{place} {cause}. {cure}, or remove it.")
            return
    if is_empty:
        yield Note.warning(f"{place} none meets all its conditions. Correct them, or remove it.")
