"""The money of sheets that give it in different columns, each worked out from its own."""

from collections.abc import Collection
from dataclasses import replace

from claimlife.ingest.layouts.column_alignment import TABLE, Cells
from claimlife.ingest.layouts.description import TotalsConvention
from claimlife.ingest.layouts.money import Values, money_values, served_by_net
from claimlife.ingest.layouts.money_checks import Check
from claimlife.ingest.layouts.typing_query import sum_of
from claimlife.settings.claim_columns import BALANCES, PARTS

_AMOUNTS = tuple(f"_{balance}" for balance in BALANCES)
_OTHER = {"paid": "incurred", "incurred": "paid"}


def money_by_sheet(
    cells: Cells, columns: Collection[str], totals: TotalsConvention
) -> tuple[Values, list[Check]]:
    """As `money_values`, with checks for the open claims whose sheet lacks paid or incurred."""
    given = {
        table.number: frozenset(c for c in table.matches.places if c.endswith(_AMOUNTS))
        for table in cells.tables
    }
    is_plain = all(table.rows == "claim" and not table.joins for table in cells.tables)
    if len(set(given.values())) == 1 or not is_plain or "status" not in columns:
        return money_values(columns, totals), []
    shared = [column for column in columns if not column.endswith(_AMOUNTS)]
    sheets = {n: money_values([*shared, *own], _for(own, totals)) for n, own in given.items()}
    checks = []
    for lacking, other in _OTHER.items():
        without = [number for number, values in sheets.items() if not _whole(values, lacking)]
        for number in without if len(without) < len(sheets) else ():
            values = sheets[number]
            amount = _whole(values, other) or "null"
            message = (
                f"no column gives {lacking} for open claims with {{amount}} {other}, on {{rows}}, "
                "though other sheets have one. Give every sheet the same headers"
            )
            is_open = f"{TABLE} = {number} and status <> 'closed'"
            checks.append(Check("sheets", f"if({is_open}, {amount}, null)", message))
            # Nothing is outstanding on a closed claim.
            values |= {
                f"{part}_{lacking}": f"if(status = 'closed', {sql}, null)"
                for part in (*PARTS, "total")
                if (sql := values.get(f"{part}_{other}"))
            }
    cases: dict[str, list[str]] = {}
    for number, values in sheets.items():
        for column, sql in values.items():
            cases.setdefault(column, []).append(f"when {number} then {sql}")
    return {c: f"case {TABLE} {' '.join(whens)} end" for c, whens in cases.items()}, checks


def _whole(values: Values, measure: str) -> str | None:
    parts = [values[c] for part in PARTS if (c := f"{part}_{measure}") in values]
    return values.get(f"total_{measure}") or (sum_of(parts) if parts else None)


def _for(own: Collection[str], totals: TotalsConvention) -> TotalsConvention:
    """What was found of the file's totals, as far as it bears on a sheet's own columns."""
    reserves = [part for part in totals.incurred_reserves if f"{part}_outstanding" in own]
    has = {*own, *(f"{part}_incurred" for part in reserves)}
    has -= {f"{part}_outstanding" for part in reserves}
    found = replace(
        totals,
        incurred_reserves=reserves,
        net=[total for total in totals.net if total in has],
        without_expense=[total for total in totals.without_expense if total in has],
    )
    found.net += [total for total in served_by_net(own) if total not in has]
    return found
