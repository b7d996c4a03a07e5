"""The estimate as one small table, and the assumptions that it must be read with."""

import json
from typing import Any

import duckdb

from claimlife.analyses.unpaid.components import COMPONENTS
from claimlife.analyses.unpaid.findings import NO_AMOUNTS
from claimlife.outputs.text import print_table

_BY_COMPONENT = """
    select
        component, sum(claims), sum(paid), sum(case_reserve), sum(unpaid), sum(discounted),
        sum(retained)
    from results.unpaid_by_year group by rollup (component)
    order by list_position(?, component) nulls last
"""
_BASIS = """
    select
        (select max(valuation_date) from marts.dim_claims), settings::json -> '$.basis[0]'
    from audit.build
"""


def headline(connection: duckdb.DuckDBPyConnection) -> tuple[list[str], list[list[Any]]]:
    """A header, then a row for each component and the total. Retained shows only if it differs."""
    header = ["Component", "Claims", "Paid", "Case", "Unpaid", "Discounted", "Retained"]
    found = connection.execute(_BY_COMPONENT, [list(COMPONENTS)]).fetchall()
    rows = [[COMPONENTS.get(component, "Total"), *amounts] for component, *amounts in found]
    width = len(header) - (rows[-1][4] == rows[-1][6])
    return header[:width], [row[:width] for row in rows]


def basis_in_words(connection: duckdb.DuckDBPyConnection) -> str:
    [(day, text)] = connection.execute(_BASIS).fetchall()
    basis = json.loads(text)
    terms = [
        f"life table {basis['table']}",
        f"interest {_percent(basis['interest'])}",
        f"interest on medical {_percent(basis['medical_interest'])}",
        f"cost of living {_percent(basis['cost_of_living'])}",
        f"medical trend {_percent(basis['medical_trend'])}",
    ]
    return f'At {day}, on basis "{basis["name"]}": {", ".join(terms)}.'


def print_headline(connection: duckdb.DuckDBPyConnection) -> None:
    header, rows = headline(connection)
    _, _, paid, case_reserve, unpaid, *_ = rows[-1]
    if paid is None and case_reserve is None and not unpaid:
        print(NO_AMOUNTS)
        return
    shown = header.index("Discounted") + 1
    print_table(header[:shown], [[row[0], *map(_Whole.of, row[1:shown])] for row in rows])
    print(basis_in_words(connection))
    if len(header) > shown:
        print(f"Of the unpaid, {rows[-1][shown]:,.0f} is within the retention.")


class _Whole(int):
    """A number that prints with thousands separators."""

    @classmethod
    def of(cls, amount: float | None) -> "_Whole | None":
        return None if amount is None else cls(round(amount))

    def __str__(self) -> str:
        return f"{self:,d}"


def _percent(rate: float) -> str:
    return f"{100 * rate:.4g}%"
