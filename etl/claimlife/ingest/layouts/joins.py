"""Rows that leave their claim's details to another row: on another sheet, or above them."""

from collections.abc import Sequence

from claimlife.ingest.layouts.column_alignment import TABLE, WORDS_OF_REPORTS, Cells
from claimlife.ingest.layouts.description import ClaimTable
from claimlife.ingest.reading.dates import DATE_CELL
from claimlife.ingest.reading.numbers import NUMBER_CELL
from claimlife.settings.claim_columns import LEDGER_COLUMNS

_TO_DATE = ("_paid", "_outstanding", "_incurred")


def find_money_tables(
    tables: Sequence[ClaimTable], found: Sequence[ClaimTable]
) -> list[ClaimTable]:
    """Those of `found` that hold the money of the file's one list of claims, which has none."""
    first, places = tables[0], tables[0].matches.places
    is_list = len(tables) == 1 and first.rows == "claim" and not _has_money(first)
    if not is_list or "evaluation_date" in places or not {"claim_number", "status"} <= set(places):
        return []
    joined = [
        table
        for table in found
        if table.grid.sheet.is_visible and table.rows == "claim" and _has_money(table)
        if "claim_number" in table.matches.places and "injury_date" not in table.matches.places
    ]
    for table in joined:
        table.joins = first
    return joined


def _has_money(table: ClaimTable) -> bool:
    return any(column.endswith(_TO_DATE) for column in table.matches.places)


def join_rows(cells: Cells) -> None:
    """Complete the rows of table `cells`, and drop those that only served to."""
    if listing := next((table.joins for table in cells.tables if table.joins), None):
        _join_to_list(cells, listing)
    elif cells.is_ledger and "claim_number" in cells.of:
        _fill_down(cells)


def _join_to_list(cells: Cells, listing: ClaimTable) -> None:
    names = [name for column in listing.matches.places for name in cells.of[column]]
    names += [*cells.filters.values(), *cells.coverages.values()]
    shared = [c for c in ("carrier",) if all(c in t.matches.places for t in cells.tables)]
    claim = f"upper({cells.joined('claim_number', *shared)})"
    is_listed = f"{TABLE} = {listing.number}"
    cells.rows(f"""
        create or replace temp table listed as
        select {claim} as claim, * from cells
        where {is_listed} and text is null
        qualify count(*) over (partition by claim) = 1;

        create or replace temp table matched as
        select own.line as own_line, listed.*
        from (select line, {claim} as claim from cells where not {is_listed} and fault is null) own
        inner join listed using (claim);

        update cells
        set text = null, {", ".join(f"{n} = coalesce(cells.{n}, matched.{n})" for n in names)}
        from matched where cells.line = own_line;

        delete from cells where line in (select line from matched)
    """)


def _fill_down(cells: Cells) -> None:
    """A report prints a claim once, on or above the first of its transactions.

    Where a claim is ever printed twice running, a blank is a number that is missing.
    """
    claim = cells.one("claim_number")
    amounts = " or ".join(f"regexp_matches({n}, '{NUMBER_CELL}')" for n in cells.of_kind("money"))
    is_entry = f"coalesce(regexp_matches({cells.one('transaction_date')}, '{DATE_CELL}'), false)"
    if not cells.rows(f"select 1 from cells where {claim} is null and {is_entry} limit 1"):
        return
    cells.rows(f"""
        create or replace temp table grouped as
        with marked as (
            select
                line, {TABLE} as sheet, {claim} as claim, {is_entry} as is_entry,
                coalesce({amounts or "false"}, false) as has_money,
                regexp_matches({claim}, '\\d') and not regexp_matches({claim}, '{WORDS_OF_REPORTS}')
                    and fault is null and (is_entry or not has_money) as is_named
            from cells
            where {claim} is not null or (fault is null and {is_entry})
        )

        select
            *,
            last(if(claim is not null, line, null) ignore nulls) over so_far as owner,
            is_entry and claim = lag(if(is_entry, claim, null)) over so_far as is_repeat
        from marked
        window so_far as (partition by sheet order by line)
    """)
    [(repeats, blanks, named)] = cells.rows("""
        select count(*) filter (is_repeat), count(*) - count(claim), count(*) filter (is_named)
        from grouped
    """)
    if repeats or 4 * blanks < named:
        return
    own = {*LEDGER_COLUMNS, "reserve_line"}
    names = [n for c in cells.of.keys() - own for n in cells.of[c]] + [*cells.filters.values()]
    names = [name for name in names if name not in cells.of_kind("money")]
    cells.rows(f"""
        create or replace temp table above as
        select rows.line as own_line, owners.is_entry, cells.*
        from grouped as rows
        inner join grouped as owners on rows.owner = owners.line and owners.is_named
        inner join cells on owners.line = cells.line
        where rows.claim is null;

        update cells
        set text = null, {", ".join(f"{n} = coalesce(cells.{n}, above.{n})" for n in names)}
        from above where cells.line = own_line;

        delete from cells where line in (select line from above where not is_entry)
    """)
    cells.reading.description.inferred.append("a row with no claim number is of the claim above")
