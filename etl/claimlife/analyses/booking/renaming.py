"""Sources that have been given another name since a valuation, which changes their claims' ids."""

from dataclasses import replace
from functools import cache

import pandas as pd

from claimlife.analyses.booking.stored import Stored
from claimlife.analyses.inputs import Inputs
from claimlife.warehouse.connection import offering

_FILES = "select distinct sha256, source from raw.files"
# A key names the carrier too, unless that is the source's own name.
_SAME_CLAIMS = """
    select renamed.claim_id as alias_id, any_value(aliases.claim_id) as claim_id
    from renamed
    inner join marts.claim_aliases as aliases
        on renamed.source = aliases.source
        and upper(renamed.claim_number) = upper(aliases.claim_number)
    where aliases.carrier = aliases.source or contains(renamed.claim_key, aliases.carrier || ':')
    group by renamed.claim_id having count(distinct aliases.claim_id) = 1
"""


def former_names(inputs: Inputs, stored: Stored) -> dict[str, str]:
    """Each of its sources that is gone, with the one that now has its files."""
    names = {source.name for source in inputs.settings.sources}
    gone = [each for each in stored.record["inputs"] if each.get("source") not in (None, *names)]
    if not gone:
        return {}
    files = pd.DataFrame(gone).merge(inputs.read(_FILES), on="sha256", suffixes=("_then", "_now"))
    pairs = files[["source_then", "source_now"]].drop_duplicates()
    return dict(pairs.drop_duplicates("source_then", keep=False).to_numpy())


def present_ids(inputs: Inputs, *valuations: Stored) -> pd.DataFrame:
    """Today's claim_id for each alias_id that they may have known a claim by."""
    links = inputs.warehouse.read_once("select alias_id, claim_id from raw.claim_links")
    return pd.concat([links, renamed_ids(inputs, *valuations)], ignore_index=True)


def renamed_ids(inputs: Inputs, *valuations: Stored) -> pd.DataFrame:
    """The same, for only the claims whose source has been renamed."""
    none = pd.DataFrame(columns=["alias_id", "claim_id"], dtype="int64")
    found = (_renamed(inputs, s, names) for s in valuations if (names := former_names(inputs, s)))
    return pd.concat([none, *found]).drop_duplicates("alias_id")


def on_former_terms(inputs: Inputs, stored: Stored) -> Inputs:
    """So that its settings and side files name the sources and claims that they did then."""

    @cache
    def claims() -> set[int]:
        then, links = stored.frame("claims")["claim_id"], present_ids(inputs, stored)
        return {*then, *links["claim_id"][links["alias_id"].isin(then)]}

    return replace(inputs, former_names=former_names(inputs, stored), former_claims=claims)


def _renamed(inputs: Inputs, stored: Stored, names: dict[str, str]) -> pd.DataFrame:
    claims = stored.frame("claims")[["claim_id", "claim_key", "claim_number", "source"]]
    renamed = claims.assign(source=claims["source"].map(names)).dropna(subset="source")
    with offering(inputs.warehouse.connection, {"renamed": renamed}):
        return inputs.read(_SAME_CLAIMS)
