"""Columns of money whose header does not settle their part, and what the first rows show of them.

"Legal Paid" may be within expense or additional to it, "Loss Paid" the whole or the indemnity, and
"Excess Recovery" taken off the totals or not.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import combinations

from claimlife.ingest.layouts.description import ClaimTable
from claimlife.ingest.money_headers import ROUNDING, money_words
from claimlife.ingest.samples import figure
from claimlife.settings.claim_columns import BALANCES, PARTS

_BY_TOTALS = r"(?i:sal(ary|\.)?\W*cont(inuation)?|(lc\W*)?4850|settlements?|lump\W*sums?)"
"""Wages in place of benefits, and settlements, which count only where the totals count them."""
_WORDS = {
    "medical": re.compile(r"(?i)hospital|physician|pharmacy|prescriptions?|\brx\b"),
    "expense": re.compile(r"(?i)legal|other|defense|bill\W*review|investigation"),
    "indemnity": re.compile(
        r"(?<![A-Z])(TTD|TPD|PPD|PTD|TD|PD)(?![A-Z]{2})|(?i:(voc(ational)?\W*)?rehab(ilitation)?"
        r"|(temp|perm)(orary|anent)?\W*((total|partial)\W*)?disability|time\W*loss|death|pension"
        rf")|{_BY_TOTALS}"
    ),
}
_RECOVERY = re.compile(r"(?i)recover|subro|salvage|reimburs")
_SAY_NO_MEASURE = ("amount", "total", "open", "loss")
_FEW = 0.05
"""The share of rows whose parts may exceed their total by mistake."""

Places = Mapping[str, Sequence[int]]


def settle_parts(table: ClaimTable, free: Sequence[int]) -> None:
    """Change the table's columns to suit. Any of the `free` places may be added to them."""
    _take_loss_for_indemnity(table)
    _add_further_parts(table, free)
    _measure_bare_parts(table, free)
    _add_further_recoveries(table, free)


def _take_loss_for_indemnity(table: ClaimTable) -> None:
    """A column that does not say it is a total is none, if the medical beside it is greater."""
    places, rows = table.matches.places, table.grid.full_rows
    unsaid = [
        measure
        for measure in BALANCES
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


def _measure_bare_parts(table: ClaimTable, free: Sequence[int]) -> None:
    """Headers such as "Medical" and "Indemnity" are the parts of the total that they add up to."""
    places, runs = table.matches.places, list[dict[str, int]]()
    for at in sorted(free):
        words = money_words(table.grid.header.known_as[at])
        if words and words.part and words.meanings <= {words.part, *_SAY_NO_MEASURE}:
            if not runs or words.part in runs[-1] or at - 1 not in runs[-1].values():
                runs.append({})
            runs[-1][words.part] = at
    for run in (run for run in runs if run.keys() >= {"medical", "indemnity"}):
        sums = [(row, sum(figure(row[at]) for at in run.values())) for row in table.grid.full_rows]
        sums = [(row, amount) for row, amount in sums if abs(amount) > ROUNDING]
        misses = {
            measure: sum(not _is_total(amount, row, places, measure) for row, amount in sums)
            for measure in BALANCES
        }
        fitting = [measure for measure in BALANCES if misses[measure] == min(misses.values())]
        is_shown = len(sums) > 1 and len(fitting) == 1 and misses[fitting[0]] <= _FEW * len(sums)
        if _are_the_only_reserves(table, run):
            is_shown, fitting = True, ["outstanding"]
        columns = {f"{part}_{fitting[0]}": (at,) for part, at in run.items()}
        if is_shown and not columns.keys() & {*places, *table.matches.absent}:
            places.update(columns)


def _are_the_only_reserves(table: ClaimTable, run: Mapping[str, int]) -> bool:
    """True of "Future Medical" and "Future Indemnity" where the rest of the money is paid."""
    measures = {column.partition("_")[2] for column in table.matches.places} & set(BALANCES)
    headers = (table.grid.header.known_as[at] for at in run.values())
    return measures == {"paid"} and all("future" in header.lower() for header in headers)


def _add_further_parts(table: ClaimTable, free: Sequence[int]) -> None:
    """Where the totals hold only with them, or nothing else in the file could hold them."""
    places, further = table.matches.places, dict[str, dict[str, tuple[int, ...]]]()
    for at in free:
        header = table.grid.header.known_as[at].replace("_", " ")
        for part, words in _WORDS.items():
            rest = money_words(words.sub(part, header)) if words.search(header) else None
            if rest and rest.column in {f"{part}_{measure}" for measure in BALANCES}:
                column, own = f"{part}_{rest.measure}", further.setdefault(part, {})
                if column not in table.matches.stated:
                    own[column] = (*own.get(column, ()), at)
    if not further:
        return

    def with_parts(parts: Sequence[str]) -> dict[str, tuple[int, ...]]:
        added = {column: more for part in parts for column, more in further[part].items()}
        return places | {c: (*places.get(c, ()), *more) for c, more in added.items()}

    choices = [some for size in range(len(further) + 1) for some in combinations(further, size)]
    best = max(choices, key=lambda parts: _agreeing(table, with_parts(parts)))
    measures = {column.partition("_")[2] for own in further.values() for column in own}
    totals = {f"{whole}_{m}" for whole in ("total", "net") for m in {"paid", "incurred", *measures}}
    if not totals & places.keys():
        apart = tuple(part for part, own in further.items() if _is_apart(table, part, own))
        had = {column.partition("_")[0] for column in with_parts(apart)}
        best = apart if had >= {"medical", "indemnity"} else ()
    places.update(with_parts(best))


def _is_apart(table: ClaimTable, part: str, further: Places) -> bool:
    """Whether the part has no column to hold them, or one that neither holds nor lies in them."""
    places, rows = table.matches.places, table.grid.full_rows
    headers = [table.grid.header.known_as[at] for added in further.values() for at in added]
    if any(re.search(_BY_TOTALS, header) for header in headers):
        return False
    gaps = [
        [abs(_sum(row, further, c)) - abs(_sum(row, places, c)) for c in further if c in places]
        for row in rows
    ]
    above = sum(any(gap > ROUNDING for gap in row) for row in gaps)
    below = sum(any(gap < -ROUNDING for gap in row) for row in gaps)
    return min(above, below) > _FEW * len(rows) or not any(
        f"{part}_{measure}" in places for measure in BALANCES
    )


def _add_further_recoveries(table: ClaimTable, free: Sequence[int]) -> None:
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


def _is_total(amount: float, row: Sequence[str], places: Places, measure: str) -> bool:
    """Gross, or net of recoveries."""
    gap = abs(_total(row, places, measure) - amount)
    return min(gap, abs(gap - abs(_sum(row, places, "recoveries")))) <= ROUNDING


def _total(row: Sequence[str], places: Places, measure: str) -> float:
    """As given, or else by the other two."""
    given = [m for m in BALANCES if any(f"{p}_{m}" in places for p in ("total", "medical"))]
    paid, outstanding, incurred = (_whole(row, places, m) for m in BALANCES)
    if measure in given or len(given) < 2:
        return _whole(row, places, measure)
    ways = {"paid": incurred - outstanding, "outstanding": incurred - paid}
    return ways.get(measure, paid + outstanding)


def _agreeing(table: ClaimTable, places: Places) -> int:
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
