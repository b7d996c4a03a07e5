"""Telling a ledger from a loss run, and a ledger's payments from its running totals."""

from collections import defaultdict
from itertools import pairwise

from claimlife.ingest.codes import common_meaning
from claimlife.ingest.findings import Problem, toml_string
from claimlife.ingest.headers import listing
from claimlife.ingest.known_headers import known_header
from claimlife.ingest.layouts.description import ClaimTable
from claimlife.ingest.money_headers import money_words
from claimlife.ingest.samples import figure, filled, is_date, mostly
from claimlife.settings.claim_columns import CHANGES, PARTS
from claimlife.settings.sources import Source

BALANCES = {
    f"{part}_{measure}": f"{part}_{change}".removeprefix("total_")
    for part in (*PARTS, "total")
    for measure, change in {
        "paid": "payment",
        "outstanding": "reserve_change",
        "incurred": "incurred_change",
    }.items()
}
"""Each amount to date, with the column that a transaction's change in it would be."""


def is_ledger(table: ClaimTable, source: Source) -> bool:
    places = table.matches.places
    if "transaction_date" not in places or source.rows in ("claim", "reserve_line"):
        return False
    if source.rows == "transaction" or "transaction_date" in table.matches.stated:
        return True
    changes, balances = places.keys() & CHANGES, places.keys() & BALANCES
    if not changes and not balances:
        return "recoveries" in places and "injury_date" not in places
    if not balances or any(len({day for day, _ in rows}) > 1 for rows in _claims(table).values()):
        return True
    if "injury_date" not in places and all(c.endswith("_outstanding") for c in balances):
        return True
    # Each claim stands once. A loss run may well give the date of its last payment.
    known = known_header(table.grid.header.known_as[places["transaction_date"][0]])
    if known and known.rank not in (0, 3):
        return "transaction_number" in places
    if changes - {f"{part}_amount" for part in PARTS}:
        return True
    if any(not column.endswith("_paid") for column in balances):
        return False
    return "transaction_number" in places or not any(
        _says(table, c, "running", "total") for c in balances
    )


def settle_ledger_columns(table: ClaimTable, place: str) -> None:
    """Decide of each header such as "Paid" whether it is one transaction's money, or ask."""
    matches, places = table.matches, table.matches.places
    if "status" in places and "status" not in matches.stated:
        cells = filled(table.grid, places["status"][0])
        if mostly(cells, lambda text: common_meaning("payment_status", "payment_status", text)):
            places.setdefault("payment_status", places.pop("status"))
    if places.get("benefit_type") == places.get("reserve_line"):
        places.pop("benefit_type", None)
    for column in ("net_paid", "net_incurred"):
        places.pop(column, None)
    has_payments = any(c.endswith(("payment", "amount")) for c in places.keys() & CHANGES)
    unsure = [
        column
        for column in BALANCES
        if column in places
        and column not in matches.stated
        and not _says(table, column, "running")
        and BALANCES[column] not in places
    ]
    paid = [column for column in unsure if column.endswith("_paid")]
    reserves = [column for column in unsure if column not in paid]
    if has_payments:
        paid = []
        # Beside a running total of paid, the rest are running totals too.
        is_running = any(column.endswith("_paid") for column in places)
        reserves = [c for c in reserves if not is_running and not _says(table, c, "total")]
    elif not paid and any(column.endswith("_paid") for column in places):
        reserves = []
    elif not reserves and _are_payments(table, paid):
        for column in paid:
            places[BALANCES[column]] = places.pop(column)
        paid = []
    if unsure := paid + reserves:
        headers = {column: toml_string(table.headers(column)[0]) for column in unsure}
        lines = [
            f"# {BALANCES[c]} = {header}  # that row's change" for c, header in headers.items()
        ]
        lines += [f"# {c} = {header}  # the claim's total to date" for c, header in headers.items()]
        message = (
            f"{place}: this is a ledger, but nothing shows whether {', '.join(headers.values())} "
            "is the money of one transaction, or the claim's total to date."
        )
        matches.problems.append(Problem(message, lines, "columns"))
    elif not places.keys() & {*CHANGES, *BALANCES, "recoveries"}:
        message = f"{place}: this is a ledger, but no header is known to be its money."
        lines = ['# payment = "HEADER"', '# reserve_change = "HEADER"']
        matches.problems.append(Problem(f"{message} {listing(table.grid)}", lines, "columns"))


def _says(table: ClaimTable, column: str, *meanings: str) -> bool:
    words = money_words(table.grid.header.known_as[table.matches.places[column][0]])
    return bool(words and words.meanings.intersection(meanings))


def _are_payments(table: ClaimTable, paid: list[str]) -> bool:
    """Payments go up and down, or repeat. A total to date only rises."""
    if not paid:
        return False
    places = table.matches.places
    if paid == ["total_paid"] and _says(table, "total_paid", "total"):
        return False
    if "transaction_number" in places or all(_says(table, column, "amount") for column in paid):
        return True
    at = places[paid[-1]][0]
    steps = [
        figure(later[at]) - figure(earlier[at])
        for rows in _claims(table).values()
        for (_, earlier), (_, later) in pairwise(rows)
    ]
    return not steps or not (min(steps) > 0 or max(steps) < 0)


def _claims(table: ClaimTable) -> dict[tuple[str, ...], list[tuple[str, list[str]]]]:
    """The date and cells of the first rows, by claim and evaluation."""
    places, claims = table.matches.places, defaultdict(list)
    identity = [*places.get("claim_number", ()), *places.get("evaluation_date", ())]
    for row in table.grid.sample if "claim_number" in places else ():
        if is_date(day := row[places["transaction_date"][0]]) and row[identity[0]]:
            claims[tuple(row[at] for at in identity)].append((day, row))
    return claims
