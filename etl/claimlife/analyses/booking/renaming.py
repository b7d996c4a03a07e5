"""Sources that have been given another name since a valuation, which changes their claims' ids."""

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


def present_ids(inputs: Inputs, stored: Stored | None = None) -> pd.DataFrame:
    """Today's claim_id for each alias_id that it may have known a claim by."""
    links = inputs.warehouse.read_once("select alias_id, claim_id from raw.claim_links")
    if stored is None or not (names := former_names(inputs, stored)):
        return links
    claims = stored.frame("claims")[["claim_id", "claim_key", "claim_number", "source"]]
    renamed = claims.assign(source=claims["source"].map(names)).dropna(subset="source")
    with offering(inputs.warehouse.connection, {"renamed": renamed}):
        return pd.concat([links, inputs.read(_SAME_CLAIMS)], ignore_index=True)
