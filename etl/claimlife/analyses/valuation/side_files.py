"""What the valuation's side files share: reading them once, and refusing them by line."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import NoReturn, TypeVar

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading.shapes import shown_number

KEY = ("claim_number", "carrier", "source")
NAMED_CLAIMS = """
    select distinct
        claim_id, upper(aliases.claim_number) as matched_number, aliases.carrier, aliases.source,
        last_evaluation_date, death_date
    from marts.claim_aliases as aliases inner join marts.dim_claims using (claim_id)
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


def with_claims(inputs: Inputs, file: str, lines: pd.DataFrame) -> pd.DataFrame:
    """Each line with its claim. As of an earlier date, a claim may rightly be unknown."""
    lines = lines.assign(matched_number=lines["claim_number"].str.upper())
    numbers = lines["matched_number"].unique().tolist()
    named = inputs.warehouse.read_once(NAMED_CLAIMS, numbers=numbers)
    pairs = lines.merge(
        named.astype({"matched_number": "str"}), on="matched_number", suffixes=("_given", "")
    )
    for name in KEY[1:]:
        given = pairs[f"{name}_given"]
        pairs = pairs[given.isna() | (given == pairs[name])]
    pairs = pairs.drop_duplicates(["line", "claim_id"])
    unknown = lines[~lines["line"].isin(pairs["line"])]
    if len(unknown) and inputs.as_of is None:
        number = unknown["claim_number"].iloc[0]
        cure = "Correct its number, carrier or source, or remove the line."
        refuse(file, unknown, f"no claim is numbered {shown_number(number)}. {cure}")
    if len(twice := pairs[pairs["line"].duplicated()]):
        number = twice["claim_number"].iloc[0]
        refuse(file, twice, f'several claims are numbered "{number}". Add its carrier or source.')
    return pairs


def refuse_any(file: str, lines: pd.DataFrame, faults: Mapping[str, "pd.Series[bool]"]) -> None:
    for message, is_faulty in faults.items():
        if is_faulty.any():
            refuse(file, lines[is_faulty], message)


def refuse(file: str, lines: pd.DataFrame, message: str) -> NoReturn:
    raise ClaimlifeError(f"{file}, line {lines['line'].iloc[0]}: {message}")
