"""How widely each source's claims have turned out about estimates like today's.

No basis bears on it, so it is learnt once and kept, where the settings give any retention.
"""

import numpy as np
import pandas as pd

from claimlife.actuarial.development.book_range import CLAIM_VARIATION
from claimlife.actuarial.excess.dispersion import Spreads
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.packing import pack, unpack
from claimlife.analyses.results import Results, Rows
from claimlife.analyses.unpaid.breaks import is_spoilt, known_by
from claimlife.analyses.unpaid.known_book import History, read_latest_claims
from claimlife.analyses.unpaid.run_off_fits import RunOffFits, RunOffSpec, is_for_life

_STORED = "select packed from raw.spreads where spec = :key"


def learn_spreads(inputs: Inputs) -> Results:
    settings = inputs.settings
    has_cover = settings.valuation.retentions or settings.bases[0].retention is not None
    if has_cover and settings.unpaid.claim_variation is None:
        claims, fits = read_latest_claims(inputs), RunOffFits(inputs.warehouse, are_stored=True)
        wanted = _specs(inputs, claims, None)
        rows = [(each.key, pack(_learnt(fits, each, claims))) for each in wanted]
        yield Rows("raw.spreads", pd.DataFrame(rows, columns=["spec", "packed"]))


def spreads_of(inputs: Inputs, claims: pd.DataFrame, history: History) -> dict[str, Spreads]:
    """By source. One that was not kept, as for a past date, is learnt now."""
    settings = inputs.settings.unpaid
    if settings.claim_variation is not None:
        return dict.fromkeys(claims["source"].unique(), Spreads.assumed(settings.claim_variation))
    known = history.fits.spreads
    wanted = _specs(inputs, claims, history)
    for spec in (each for each in wanted if each not in known):
        kept = inputs.read(_STORED, key=spec.key)["packed"]
        known[spec] = unpack(Spreads, kept[0]) if len(kept) else _learnt(history.fits, spec, claims)
    return {spec.source: known[spec] for spec in wanted}


def _specs(inputs: Inputs, claims: pd.DataFrame, history: History | None) -> list[RunOffSpec]:
    settings = inputs.settings.unpaid
    opened = claims[["source", "case"]][claims["is_open"] & ~is_for_life(claims, settings.for_life)]
    has_reserves = (opened["case"] > 0).groupby(opened["source"]).any().to_dict()
    day = history.day if history else None
    return [RunOffSpec.of(x, day, has_reserves.get(x), inputs) for x in claims["source"].unique()]


def _learnt(fits: RunOffFits, spec: RunOffSpec, claims: pd.DataFrame) -> Spreads:
    """From each claim-year's estimate by today's run-off, and what has become of its claim."""
    assumed = Spreads.assumed(CLAIM_VARIATION)
    if not (run_off := fits[spec].run_off):
        return assumed
    years, ids = fits.years_of(spec), claims["claim_id"].to_numpy()
    rows = np.minimum(np.searchsorted(ids, years["claim_id"].to_numpy()), len(ids) - 1)
    is_kept = (ids[rows] == years["claim_id"]) & claims["paid"].notna().to_numpy()[rows]
    is_kept &= years["case_reserve"].notna() | ~years["is_open"] | run_off.is_counted
    # What a claim has paid since is unknown across a break.
    since = years.assign(end_date=pd.Timestamp.max)
    is_kept &= ~is_spoilt(since, known_by(fits.breaks, spec.source, spec.day))
    if not is_kept.any():
        return assumed
    years, (rows, row) = years[is_kept], np.unique(rows[is_kept], return_inverse=True)
    now = claims.iloc[rows]
    # The run-off holds a claim that becomes one for life at its case reserve.
    unpaid = np.where(is_for_life(now, spec.for_life), now["case"], run_off.estimates(now))
    outcomes = years[["is_open", "weight", "share"]].assign(
        estimate=run_off.estimates(years),
        paid_since=np.maximum(now["paid"].to_numpy()[row] - years["paid"].fillna(0), 0),
        unpaid_now=unpaid[row],
        is_open_now=now["is_open"].to_numpy()[row],
    )
    return assumed.learnt(outcomes)
