"""A claim that stands twice in one evaluation of one file."""

from pathlib import Path

import duckdb

from claimlife.duck import literal
from claimlife.ingest.layouts.interface import Reading
from claimlife.ingest.reading.cells import LINES_TO_A_TABLE
from claimlife.ingest.stored_rows import report_columns, scan, total_of, write

_CURES = (
    ". If the rows are the lines of one claim, name their labels as reserve_line; if they are its "
    "payments, name their date as transaction_date; if they are different claimants, give "
    'claim_number a key of several columns, as in claim_number = ["Claim No", "Claimant No"]'
)
_SHEET_CURES = (
    ". If some sheets repeat or precede the rest, list those to read as sheet; if each holds a "
    'part of the money, say which in its headers, as in "Medical Paid"'
)


def settle_duplicates(
    connection: duckdb.DuckDBPyConnection, rows: Path, reading: Reading
) -> tuple[Path, int]:
    """Keep one of a claim's identical rows, and reject rows that differ. Returns the repeats too.

    Rows on different sheets are joined, so long as they agree wherever both say something.
    """
    connection.execute(f"""
        create temp table doubled as
        select claim_id, evaluation_date from {scan(rows)}
        where reject_reason is null
        group by all
        having count(*) > 1
    """)
    if not connection.execute("from doubled limit 1").fetchone():
        return rows, 0
    columns, table = report_columns(reading.source), f"line // {LINES_TO_A_TABLE}"
    said = [column for column in columns if column not in ('"evaluation_date"', '"is_non_claim"')]
    # No claim is lost for a disagreement over its occurrence alone.
    columns.remove('"occurrence_number"')
    differs = " or ".join(f"min({c}) <> max({c})" for c in said if c in columns)
    labels = [table.label for table in reading.description.tables]
    named = [f" of {label}" for label in labels] if len(labels) > 1 else [""]
    of_sheet = f"[{', '.join(map(literal, named))}]"
    connection.execute(f"""
        create temp table duplicates as
        select
            claim_id,
            evaluation_date,
            min(line) as line,
            any_value(source) as source,
            {", ".join(f"max({column}) as {column}" for column in said)},
            max(is_non_claim) as is_non_claim,
            count(*) - 1 as _repeats,
            (count(*) - count(distinct {table})) as _copies,
            case
                when {differs}
                    or count(distinct ({table}, {", ".join(columns)})) > count(distinct {table})
                then concat(
                    'the claim is on lines ',
                    array_to_string(list_transform(min(line, 10), lambda n: concat(
                        n % {LINES_TO_A_TABLE},
                        {of_sheet}[n // {LINES_TO_A_TABLE} + 1]
                    )), ' and '),
                    ' of one evaluation, with different values',
                    if(count(distinct {table}) > 1, {literal(_SHEET_CURES)},
                        {literal(_CURES * bool(labels))})
                )
            end as _conflict
        from {scan(rows)} semi join doubled using (claim_id, evaluation_date)
        where reject_reason is null
        group by claim_id, evaluation_date
    """)
    money = f"greatest({total_of('paid')}, {total_of('incurred')})"
    [(repeats, copies, uncounted, lost)] = connection.execute(f"""
        select
            coalesce(sum(_repeats) filter (_conflict is null), 0),
            sum(_copies) filter (_conflict is null),
            sum(_copies * {money}) filter (_conflict is null),
            coalesce(sum({money}) filter (_conflict is not null), 0)
        from duplicates
    """).fetchall()
    reading.rejected_money += float(lost)
    tables = reading.description.tables
    has_others = any(not t.taken_for(at) for t in tables for at in range(len(t.grid.header.names)))
    has_reserves = any(column.endswith("_incurred") for column in reading.columns)
    if (
        uncounted
        and has_others
        and not (has_reserves or reading.source.rows or reading.reader == 1)
    ):
        reading.refuse(
            f"{reading.name}: a claim stands twice with the same paid and no incurred, so the rows "
            f"may be separate payments, and {uncounted:,.2f} turns on it.\nIf they are, name their "
            "date as transaction_date under [source.columns].",
            '# rows = "claim"  # they are not: each row holds a claim\'s paid to date',
        )
    elif uncounted and tables:
        reading.warn(
            "repeats",
            f"repeats of a row in every column that is read ({copies:,}) count once, which "
            f"leaves out {uncounted:,.2f}{_CURES}",
            uncounted,
        )
    settled = rows.with_name("settled.parquet")
    query = f"""
        select reports.* replace (coalesce(reject_reason, _conflict) as reject_reason)
        from {scan(rows)} as reports left join duplicates using (claim_id, evaluation_date)
        where coalesce(reject_reason, _conflict) is not null or _repeats is null
        union all by name
        select * exclude (_repeats, _copies, _conflict) from duplicates where _conflict is null
    """
    write(connection, query, settled)
    return settled, int(repeats)
