"""Runs an analyst's query and prints its rows."""

import csv
import json
import math
import re
import sys
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import duckdb

from claimlife.errors import ClaimlifeError, suggestion
from claimlife.outputs.spreadsheet_text import as_spreadsheet_text
from claimlife.outputs.text import print_table
from claimlife.project import Project
from claimlife.resources import QUERIES
from claimlife.warehouse.read_only import confine, only_reads
from claimlife.warehouse.served import open_served

MOST_TABLE_ROWS = 1000


def questions() -> dict[str, str]:
    """The worked questions' SQL, by name. Each opens with its question, as a comment."""
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted(QUERIES.glob("*.sql"))}


def print_questions() -> None:
    rows = [[name, sql.splitlines()[0].removeprefix("-- ")] for name, sql in questions().items()]
    print_table(["name", "question"], rows)


def print_query(project: Project, query: str, format: str) -> None:
    if re.fullmatch(r"[\w-]+", query):
        if query not in questions():
            raise ClaimlifeError(
                f'No question is named "{query}". {suggestion(query, questions())}'
            )
        query = questions()[query]
    with open_served(project) as connection:
        try:
            confine(connection, project, query)
            result = connection.execute(query)
            header = [column[0] for column in result.description or ()]
            {"table": _table, "csv": _csv, "json": _json}[format](header, result)
        except duckdb.PermissionException as error:
            raise ClaimlifeError(f"{error}\n{only_reads()}") from None
        except duckdb.Error as error:
            raise ClaimlifeError(str(error)) from None


def _table(header: Sequence[str], result: duckdb.DuckDBPyConnection) -> None:
    print_table(header, result.fetchmany(MOST_TABLE_ROWS))
    if result.fetchone() is not None:
        print(f"... only the first {MOST_TABLE_ROWS:,} rows. --format csv gives them all.")


def _csv(header: Sequence[str], result: duckdb.DuckDBPyConnection) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(header)
    for rows in _batches(result):
        writer.writerows([as_spreadsheet_text(value) for value in row] for row in rows)


def _json(header: Sequence[str], result: duckdb.DuckDBPyConnection) -> None:
    if len(set(header)) < len(header):
        raise ClaimlifeError("JSON needs each column to have its own name. Add `as NAME`.")
    keys = [json.dumps(name) for name in header]
    separator = ""
    print("[", end="")
    for rows in _batches(result):
        for row in rows:
            fields = (f"{key}: {_json_value(value)}" for key, value in zip(keys, row, strict=True))
            print(f"{separator}\n  {{{', '.join(fields)}}}", end="")
            separator = ","
    print("\n]")


def _json_value(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, float) and not math.isfinite(value):
        return "null"
    return json.dumps(value, default=str)


def _batches(result: duckdb.DuckDBPyConnection) -> Iterator[list[Any]]:
    while rows := result.fetchmany(10_000):
        yield rows
