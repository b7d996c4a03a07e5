"""What the valuation's side files share: reading them once, and refusing them by line."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.ingest.reading.masking import shown_number
from claimlife.ingest.side_table import refuse_line

KEY = ("claim_number", "carrier", "source")
# In a look back, a claim also has the numbers that it was given later, and may have died since.
_NAMED_CLAIMS = """
    with aliases as (
        select claim_id, claim_number, carrier, source, false as is_later from marts.claim_aliases
        union all select claim_id, claim_number, carrier, source, true from raw.later_links
    ),

    deaths as (
        select
            coalesce(links.claim_id, later.claim_id) as claim_id,
            arg_max(death_date, evaluation_date) as later_death
        from raw.later_reports as later
        left join raw.later_links as links on later.claim_id = links.alias_id
        group by all
    )

    select distinct
        claim_id, upper(aliases.claim_number) as matched_number, aliases.carrier, aliases.source,
        is_later, last_evaluation_date, coalesce(death_date, later_death) as death_date
    from aliases inner join marts.dim_claims using (claim_id) left join deaths using (claim_id)
    where upper(aliases.claim_number) in (select unnest(cast(:numbers as varchar[])))
"""

Read = TypeVar("Read")


def read_once(read: Callable[[Path, str], Read]) -> Callable[[Inputs, str], Read]:
    """Every basis and backtest asks for the same files. What is returned must not be changed."""

    @lru_cache(maxsize=16)
    def of_content(path: Path, file: str, _content: bytes) -> Read:
        return read(path, file)

    def of_setting(inputs: Inputs, file: str) -> Read:
        path = inputs.file(file)
        try:
            return of_content(path, file, path.read_bytes())
        except OSError:
            return read(path, file)

    return of_setting


def named_claims(inputs: Inputs, lines: pd.DataFrame) -> pd.DataFrame:
    """Each `line` with every claim that has its KEY. A later number serves where no other does."""
    lines = lines.assign(matched_number=lines["claim_number"].str.upper())
    numbers = lines["matched_number"].unique().tolist()
    named = inputs.warehouse.read_once(_NAMED_CLAIMS, numbers=numbers)
    pairs = lines.merge(
        named.astype({"matched_number": "str"}), on="matched_number", suffixes=("_given", "")
    )
    for name in KEY[1:]:
        given = pairs[f"{name}_given"]
        # With no column for it, a carrier has its source's name.
        renamed = given.map(dict(inputs.former_names))
        pairs = pairs[given.isna() | (given == pairs[name]) | (renamed == pairs[name])]
    pairs = pairs[pairs["is_later"] == pairs.groupby("line")["is_later"].transform("min")]
    pairs = pairs.drop(columns="is_later").drop_duplicates(["line", "claim_id"])
    if inputs.former_claims and pairs["line"].duplicated().any():
        was_known = pairs["claim_id"].isin(inputs.former_claims())
        pairs = pairs[was_known == was_known.groupby(pairs["line"]).transform("max")]
    return pairs


def with_claims(inputs: Inputs, file: str, lines: pd.DataFrame) -> pd.DataFrame:
    """Each line with its claim. As of an earlier date, a claim may rightly be unknown."""
    pairs = named_claims(inputs, lines)
    unknown = lines[~lines["line"].isin(pairs["line"])]
    if len(unknown) and inputs.as_of is None:
        number = unknown["claim_number"].iloc[0]
        cure = "Correct its number, carrier or source, or remove the line."
        refuse_line(file, unknown, f"no claim is numbered {shown_number(number)}. {cure}")
    if len(twice := pairs[pairs["line"].duplicated()]):
        number = twice["claim_number"].iloc[0]
        refuse_line(
            file, twice, f'several claims are numbered "{number}". Add its carrier or source.'
        )
    return pairs


def refuse_any(file: str, lines: pd.DataFrame, faults: Mapping[str, "pd.Series[bool]"]) -> None:
    for message, is_faulty in faults.items():
        if is_faulty.any():
            refuse_line(file, lines[is_faulty], message)
