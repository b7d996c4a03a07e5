"""Columns such as "Legal Paid" and "TD Paid", which may be within a part or additional to it."""

import re
from collections.abc import Mapping, Sequence

from claimlife.ingest.layouts.description import Table
from claimlife.ingest.money_headers import ROUNDING, money_words
from claimlife.ingest.samples import figure
from claimlife.settings.claim_columns import PARTS

_WORDS = {
    "expense": re.compile(r"(?i)legal|other|defense|rehab(ilitation)?"),
    "indemnity": re.compile(r"(?<![A-Z])(TTD|TPD|PPD|PTD|TD|PD)(?![A-Z]{2})"),
}
_MEASURES = ("_paid", "_outstanding", "_incurred")

Places = Mapping[str, Sequence[int]]


def add_further_parts(table: Table, free: Sequence[int]) -> None:
    """Add the `free` columns to their parts, if the first rows' totals hold only with them."""
    places = table.matches.places
    wider = {column: list(at) for column, at in places.items()}
    for at in free:
        header = table.grid.header.known_as[at]
        for part, words in _WORDS.items():
            rest = money_words(words.sub("", header)) if words.search(header) else None
            column = f"{part}_{rest.measure}" if rest and rest.part in (None, part) else ""
            if column.endswith(_MEASURES) and column not in table.matches.stated:
                wider.setdefault(column, []).append(at)
    found = {column: tuple(at) for column, at in wider.items()}
    if found != places and _agreeing(table, found) > _agreeing(table, places):
        places.update(found)


def _agreeing(table: Table, places: Places) -> int:
    """How many totals in the first rows equal the sum of their parts."""

    def of(*measures: str) -> list[int]:
        return [at for part in PARTS for m in measures for at in places.get(f"{part}_{m}", ())]

    parts = {"paid": of("paid"), "outstanding": of("outstanding")}
    parts["incurred"] = of("incurred") or of("paid", "outstanding")
    return sum(
        abs(figure(row[total]) - sum(figure(row[at]) for at in own)) <= ROUNDING
        for measure, own in parts.items()
        for total in places.get(f"total_{measure}", ())[:1]
        for row in table.grid.full_rows
        if own
    )
