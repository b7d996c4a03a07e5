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

from claimlife.dbt_home import QUERIES
from claimlife.errors import ClaimlifeError, suggestion
from claimlife.outputs.aligned_text import MORE_ROWS, MOST_TABLE_ROWS, print_table
from claimlife.outputs.made_up import made_up_notice
from claimlife.outputs.spreadsheet_text import as_spreadsheet_text
from claimlife.project import Project
from claimlife.warehouse.read_only import confine, only_reads
from claimlife.warehouse.served import open_served

LARGEST_EXACT = 2**53 - 1
"""JavaScript, jq and others read a JSON number as a double, and so round any larger integer."""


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
        notice = made_up_notice(connection)
        try:
            confine(connection, project, query)
            result = connection.execute(query)
            header = [column[0] for column in result.description or ()]
            {"table": _table, "csv": _csv, "json": _json}[format](header, result)
        except duckdb.PermissionException as error:
            raise ClaimlifeError(f"{error}\n{only_reads()}") from None
        except duckdb.Error as error:
            raise ClaimlifeError(str(error)) from None
    if notice:
        print(notice, file=sys.stderr)


def _table(header: Sequence[str], result: duckdb.DuckDBPyConnection) -> None:
    print_table(header, result.fetchmany(MOST_TABLE_ROWS))
    if result.fetchone() is not None:
        print(MORE_ROWS)


def _csv(header: Sequence[str], result: duckdb.DuckDBPyConnection) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(header)
    for rows in _batches(result):
        writer.writerows([as_spreadsheet_text(value) for value in row] for row in rows)


def _json(header: Sequence[str], result: duckdb.DuckDBPyConnection) -> None:
    if len(set(header)) < len(header):
        raise ClaimlifeError("JSON needs each column to have its own name. Add `as NAME`.")
    keys = [json.dumps(name) for name in header]
    ids = [bool(re.search("(claim|alias)_id$", name)) for name in header]
    separator = ""
    print("[", end="")
    for rows in _batches(result):
        # An id under another name is known by its size, and its column is text throughout.
        ids = [is_id or any(_is_long(row[n]) for row in rows) for n, is_id in enumerate(ids)]
        for row in rows:
            values = map(_json_value, row, ids)
            fields = (f"{key}: {value}" for key, value in zip(keys, values, strict=True))
            print(f"{separator}\n  {{{', '.join(fields)}}}", end="")
            separator = ","
    print("\n]")


def _is_long(value: object) -> bool:
    if isinstance(value, list | tuple):
        return any(map(_is_long, value))
    return isinstance(value, int) and abs(value) > LARGEST_EXACT


def _json_value(value: object, is_id: bool) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(_json_value(item, is_id) for item in value)}]"
    if isinstance(value, dict):
        pairs = (f"{json.dumps(str(k))}: {_json_value(v, _is_long(v))}" for k, v in value.items())
        return f"{{{', '.join(pairs)}}}"
    if is_id and type(value) is int:
        return f'"{value}"'
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, float) and not math.isfinite(value):
        return "null"
    return json.dumps(value, default=str)


def _batches(result: duckdb.DuckDBPyConnection) -> Iterator[list[Any]]:
    while rows := result.fetchmany(10_000):
        yield rows
