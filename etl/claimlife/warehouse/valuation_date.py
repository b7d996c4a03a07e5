"""The date that a warehouse values its claims at: the latest evaluation of any book."""

from datetime import date

import duckdb

VALUATION_DATE = "select max(valuation_date) from intermediate.int_books"


def valuation_date_in(connection: duckdb.DuckDBPyConnection) -> date | None:
    """None if there are no claims."""
    [(day,)] = connection.execute(VALUATION_DATE).fetchall()
    return day if isinstance(day, date) else None
