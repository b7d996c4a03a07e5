"""The columns in which a file's reports and transactions are cached."""

from pathlib import Path

import duckdb

from claimlife import duck
from claimlife.ingest.headers import ATTRIBUTE
from claimlife.settings.base import slug
from claimlife.settings.claim_columns import COLUMNS, PARTS, Kind, attribute_column
from claimlife.settings.sources import Source

SQL_TYPES = {
    "text": "varchar",
    "code": "varchar",
    "date": "date",
    "flag": "boolean",
    "integer": "integer",
    "number": "double",
    "money": "decimal(18, 4)",
}

TRANSACTION_COLUMNS = {
    "transaction_date": "date",
    "transaction_number": "varchar",
    "extract_number": "integer",
    "entry_order": "bigint",
    "is_void": "boolean",
    **{
        f"{part}_{amount}": SQL_TYPES["money"]
        for part in (*PARTS, "total")
        for amount in ("payment", "incurred_change", "outstanding")
    },
    "recovery": SQL_TYPES["money"],
}
"""What a ledger's row has beside a report's columns."""


def scan(path: Path) -> str:
    """SQL that reads one Parquet file, whatever characters its folders have."""
    pattern = "".join(f"[{letter}]" if letter in "*?[" else letter for letter in str(path))
    return f"read_parquet({duck.literal(pattern)}, hive_partitioning = false)"


def write(connection: duckdb.DuckDBPyConnection, query: str, path: Path) -> None:
    connection.execute(f"copy ({query}) to {duck.literal(path)} (format parquet)")


def ledger_of(parquet: Path) -> Path:
    """Where the transactions are, of the file whose reports are in `parquet`."""
    return parquet.with_suffix(".ledger.parquet")


def report_columns(source: Source) -> list[str]:
    """The quoted names of all that a report says."""
    return [duck.identifier(name) for name in [*COLUMNS, *map(attribute_column, source.attributes)]]


def total_of(amount: str, parts: tuple[str, ...] = PARTS) -> str:
    """SQL for a report's total "paid" or "incurred": as given, or else the sum of its parts."""
    return f"coalesce(total_{amount}, {' + '.join(f'coalesce({p}_{amount}, 0)' for p in parts)})"


def standard_rows(
    query: str, columns: list[str], source: Source, *, is_ledger: bool = False
) -> str:
    """Every standard column. A rejected row keeps only what marks its claim and evaluation."""
    name = duck.literal(source.name)
    attributes = {attribute_column(h): ATTRIBUTE + slug(h) for h in source.attributes}
    kinds: dict[str, Kind] = COLUMNS | dict.fromkeys(attributes, "text")
    types = {column: SQL_TYPES[kind] for column, kind in kinds.items()}
    given = {column: duck.identifier(column) for column in columns}
    given |= {column: given.get(own, "null") for column, own in attributes.items()}
    given["carrier"] = carrier = f"coalesce({given.get('carrier', 'null')}, {name})"
    given["is_non_claim"] = f"coalesce({given.get('is_non_claim', 'null')}::boolean, false)"
    values = {
        column: f"case when reject_reason is null then {given[column]} end"
        if column in given
        else "null"
        for column in types
    } | {"evaluation_date": given.get("evaluation_date", "null")}
    # Lengths keep the parts apart. This must never change: users keep claim_id in their own tables.
    identity = f"""concat({len(source.name)}, ':', {name}, length({carrier}), ':', {carrier},
        upper(claim_number))"""
    typed = [f"({values[c]})::{kind} as {duck.identifier(c)}" for c, kind in types.items()]
    if is_ledger:
        # In a struct, so that no attribute's name is taken.
        own = (f"{c} := ({given.get(c, 'null')})::{t}" for c, t in TRANSACTION_COLUMNS.items())
        typed.append(f"struct_pack({', '.join(own)}) as _entry")
    return f"""
        select
            line,
            case when claim_number is not null then (md5_number({identity}) >> 65)::bigint end
                as claim_id,
            {name} as source,
            {", ".join(typed)},
            reject_reason
        from ({query})
    """
