"""The standard column that a header stands for in common use."""

import csv
import re
from functools import cache, lru_cache
from typing import NamedTuple

from claimlife.dbt_home import SEEDS
from claimlife.ingest.money_headers import money_words
from claimlife.ingest.reading.grid import key
from claimlife.settings.claim_columns import COLUMNS, MAPPABLE, SHARED_NAMES

HEADER_MAP = SEEDS / "ingest" / "claim_headers.csv"
READER = 2
"""Counts the changes to how files are read. A file's arrival records which reader took it in."""

_SYNONYMS = {
    **{"dt": "date", "nbr": "no", "num": "no", "number": "no", "clm": "claim"},
    **{"stat": "status", "sts": "status", "typ": "type", "rptd": "reported"},
    **dict.fromkeys(["employee", "worker", "clmt", "ee"], "claimant"),
}
_FILLERS = {"of", "the", "claim", "current", "desc", "description", "code", "cd"}
_TOO_BARE = {frozenset(words.split()) for words in ("date", "type", "age", "")}
"""All that is left of headers such as "Claim Age" once the fillers are dropped."""
# A near miss would change a claim's identity or its date, so these go by the list alone.
_EXACT = (
    *("claim_number", "occurrence_number", "carrier", "evaluation_date"),
    *("is_non_claim", "age_at_evaluation"),
)
OCCURRENCE_OR_CLAIM = ("occurrencenumber", "occurrenceno")
"""The keys of headers that number the claims where nothing else does, and otherwise occurrences."""


class Known(NamedTuple):
    column: str
    rank: int
    """A header serves only for want of one of a lower rank."""
    reader: int = READER
    """The first that knew it."""
    needs_values: bool = False
    """Whether it is this column only if its cells bear that out."""


@cache
def _listed() -> dict[str, Known]:
    """By header. Ranks 1 and 3 are left for headers that are known by their words."""
    with HEADER_MAP.open(encoding="utf-8", newline="") as file:
        listed = {
            row["header"]: Known(
                row["column_name"],
                2 * (row["is_fallback"] == "true"),
                int(row["reader"]),
                row["needs_values"] == "true",
            )
            for row in csv.DictReader(file)
        }
    first = {*COLUMNS, "medical_outstanding", "indemnity_outstanding", "total_outstanding"}
    return listed | {
        column: Known(column, 0, 1 if column in first - SHARED_NAMES else READER)
        for column in MAPPABLE
        if key(column) not in OCCURRENCE_OR_CLAIM
    }


@cache
def _by_key() -> dict[str, Known]:
    return {key(header): known for header, known in _listed().items()}


@cache
def _by_words() -> dict[frozenset[str], Known]:
    return {
        _words(header): known._replace(rank=3 + known.rank, reader=READER)
        for header, known in sorted(_listed().items(), key=lambda item: -item[1].rank)
        if known.column not in _EXACT and MAPPABLE[known.column] != "money"
    }


def _spelt_out(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header.replace("#", " no"))
    return [_SYNONYMS.get(word, word) for word in re.findall(r"[^\W_]+", spaced.lower())]


def _words(header: str) -> frozenset[str]:
    return frozenset(_spelt_out(header)) - _FILLERS


@lru_cache(maxsize=2**12)
def known_header(header: str, reader: int = READER) -> Known | None:
    """By the list, or else by its words in any order.

    >>> [known_header(h).column for h in ("DOL", "Date Claim Reported", "PaidExpense")]
    ['injury_date', 'report_date', 'expense_paid']
    """
    if not any(map(str.isalpha, header)):
        return None
    known = _by_key().get(key(header))
    if known is None and (money := money_words(header)) and money.column:
        known = Known(money.column, 1 if money.part or "total" in money.meanings else 3)
    if known is None and (words := _words(header)) not in _TOO_BARE:
        known = _by_words().get(words)
    if known is None and _spelt_out(header) == ["claim", "type"]:
        known = _by_key()["claimtype"]
    if known and reader > 1 and "%" in header and MAPPABLE[known.column] == "money":
        return None
    return known if known and known.reader <= reader else None
