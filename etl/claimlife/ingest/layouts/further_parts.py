"""Columns of money whose header does not settle their part, and what the first rows show of them.

"Legal Paid" may be within expense or additional to it, "Loss Paid" the whole or the indemnity, and
"Excess Recovery" taken off the totals or not.
"""

import re
from collections.abc import Mapping, Sequence

from claimlife.ingest.layouts.description import Table
from claimlife.ingest.money_headers import ROUNDING, money_words
from claimlife.ingest.samples import figure
from claimlife.settings.claim_columns import PARTS

_WORDS = {
    "expense": re.compile(r"(?i)legal|other|defense"),
    "indemnity": re.compile(
        r"(?<![A-Z])(TTD|TPD|PPD|PTD|TD|PD)(?![A-Z]{2})|(?i:(voc(ational)?\W*)?rehab(ilitation)?)"
    ),
}
_RECOVERY = re.compile(r"(?i)recover|subro|salvage|reimburs")
_MEASURES = ("paid", "outstanding", "incurred")
_FEW = 0.05
"""The share of rows whose parts may exceed their total by mistake."""

Places = Mapping[str, Sequence[int]]


def settle_parts(table: Table, free: Sequence[int]) -> None:
    """Change the table's columns to suit. Any of the `free` places may be added to them."""
    _take_loss_for_indemnity(table)
    _add_further_parts(table, free)
    _add_further_recoveries(table, free)


def _take_loss_for_indemnity(table: Table) -> None:
    """A column that does not say it is a total is none, if the medical beside it is greater."""
    places, rows = table.matches.places, table.grid.full_rows
    unsaid = [
        measure
        for measure in _MEASURES
        if f"total_{measure}" in places.keys() - table.matches.stated
        and f"medical_{measure}" in places
        and not any(column.startswith("indemnity_") for column in places)
        and _may_be_a_part(table.headers(f"total_{measure}")[0])
    ]
    exceeded = sum(
        any(
            _sum(row, places, f"medical_{m}") > abs(_sum(row, places, f"total_{m}")) + ROUNDING
            for m in unsaid
        )
        for row in rows
    )
    for measure in unsaid if exceeded > _FEW * len(rows) else ():
        places[f"indemnity_{measure}"] = places.pop(f"total_{measure}")


def _may_be_a_part(header: str) -> bool:
    """True of "Loss Paid", and of "Paid" beneath a label that is not known."""
    is_named = money_words(header) is None or re.search("(?i)loss|claim", header)
    return bool(is_named) and not re.search("(?i)tot|gross", header)


def _add_further_parts(table: Table, free: Sequence[int]) -> None:
    """Where the totals hold only with them, or nothing else in the file could hold them."""
    places, further = table.matches.places, dict[str, tuple[int, ...]]()
    for at in free:
        header = table.grid.header.known_as[at]
        for part, words in _WORDS.items():
            rest = money_words(words.sub("", header)) if words.search(header) else None
            if rest and rest.column in {f"{p}_{m}" for p in (part, "total") for m in _MEASURES}:
                column = f"{part}_{rest.measure}"
                further[column] = (*further.get(column, ()), at)
    wider = places | {
        column: (*places.get(column, ()), *added)
        for column, added in further.items()
        if column not in table.matches.stated
    }
    had = {column.partition("_")[0] for column in places if column.endswith(_MEASURES)}
    added = {column.partition("_")[0] for column in further}
    is_apart = not had & {"total", "net", *added} and had | added >= {"medical", "indemnity"}
    if wider != places and (is_apart or _agreeing(table, wider) > _agreeing(table, places)):
        places.update(wider)


def _add_further_recoveries(table: Table, free: Sequence[int]) -> None:
    """Where incurred is seen to be net of them all."""
    places, headers = table.matches.places, table.grid.header.known_as
    added = [at for at in free if _RECOVERY.search(headers[at])]
    if not added or "recoveries" in table.matches.stated:
        return
    net = "net_incurred" if "net_incurred" in places else "total_incurred"

    def agreeing(recoveries: Sequence[int]) -> int:
        return sum(
            abs(
                _whole(row, places, "paid")
                + _whole(row, places, "outstanding")
                - abs(sum(figure(row[at]) for at in recoveries))
                - _sum(row, places, net)
            )
            <= ROUNDING
            for row in table.grid.full_rows
        )

    own = places.get("recoveries", ())
    if net in places and agreeing([*own, *added]) > max(agreeing(own), agreeing([])):
        places["recoveries"] = (*own, *added)


def _sum(row: Sequence[str], places: Places, *columns: str) -> float:
    return sum(figure(row[at]) for column in columns for at in places.get(column, ()))


def _whole(row: Sequence[str], places: Places, measure: str) -> float:
    parts = ["total"] if f"total_{measure}" in places else PARTS
    return _sum(row, places, *(f"{part}_{measure}" for part in parts))


def _agreeing(table: Table, places: Places) -> int:
    """How many totals in the first rows equal the sum of their parts."""

    def of(*measures: str) -> list[str]:
        return [c for part in PARTS for m in measures if (c := f"{part}_{m}") in places]

    parts = {"paid": of("paid"), "outstanding": of("outstanding")}
    parts["incurred"] = of("incurred") or of("paid", "outstanding")
    return sum(
        abs(_sum(row, places, f"total_{measure}") - _sum(row, places, *own)) <= ROUNDING
        for measure, own in parts.items()
        if own and f"total_{measure}" in places
        for row in table.grid.full_rows
    )
