"""Loss runs: a table with a header, and one row for each claim at each evaluation."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

import duckdb

from claimlife.duck import literal
from claimlife.errors import ClaimlifeError
from claimlife.ingest.codes import IMPLIED_BY_STATUS, code_key, common_codes, decode
from claimlife.ingest.headers import Matches, header_scorer, match_headers
from claimlife.ingest.layouts.base import Reading
from claimlife.ingest.layouts.loss_run_query import kind_of, meaning, reports_query
from claimlife.ingest.names import date_in_name
from claimlife.ingest.reading.cells import load_cells, stacked
from claimlife.ingest.reading.dates import ORDER_NOTES, load_dates
from claimlife.ingest.reading.formats import open_grid
from claimlife.ingest.reading.grid import cell
from claimlife.ingest.reading.numbers import load_numerals
from claimlife.ingest.reading.unpack import Document
from claimlife.settings.claim_columns import CODE_VALUES
from claimlife.settings.sources import Source

Places = dict[str, tuple[int, ...]]

_SOUND = "(select * from cells where fault is null)"


@contextmanager
def read(
    connection: duckdb.DuckDBPyConnection, document: Document, source: Source
) -> Iterator[Reading]:
    name = document.name
    grid = open_grid(document, header_scorer(source), encoding=source.encoding, sheet=source.sheet)
    matches = match_headers(grid, name, source)
    reading = Reading("", [], notes=[*grid.notes, *matches.inferred], absent=matches.absent)
    if "evaluation_date" not in {*matches.places, *matches.values}:
        matches.values["evaluation_date"] = str(_evaluation_date(name, source, reading))
    wanted = [at for places in matches.places.values() for at in places]
    wanted += [] if matches.claim_type is None else [matches.claim_type]
    load_cells(connection, grid, name, [*wanted, *matches.filters])
    _drop_totals_and_remarks(connection, matches, reading)
    places = matches.places | _add_columns(connection, matches, source, len(grid.header))
    reading.rows_filtered = _filter(connection, matches)
    _refuse_bare_years(connection, name, source, places["evaluation_date"][0])

    def cells_of(*kinds: str) -> str:
        return stacked([at for c in places if kind_of(c) in kinds for at in places[c]], _SOUND)

    def cure(setting: str) -> str:
        return f'Correct the row, or set {setting} for source "{source.name}".'

    reading.date_order = load_dates(
        connection, cells_of("date"), name, source.date_order, cure('date_order = "mdy" or "dmy"')
    )
    if reading.date_order:
        reading.notes.append(f"{ORDER_NOTES[reading.date_order]} (date_order sets this)")
    mark = load_numerals(
        connection,
        cells_of("money", "number", "integer"),
        name,
        # A workbook's own numbers have a point, whatever the locale of those who read it.
        source.decimal_mark if grid.separator else None,
        grid.separator,
        cure('decimal_mark = "." or ","'),
    )
    if mark == "," and not source.decimal_mark:
        reading.notes.append("numbers have a decimal comma")
    coded = dict(_decode(connection, places, name, source, reading))
    if matches.claim_type is not None:
        coded |= _benefit_types(connection, matches.claim_type, reading)
    reading.query, reading.columns = reports_query(places, coded)
    yield reading


def _evaluation_date(name: str, source: Source, reading: Reading) -> date:
    if source.evaluation_date:
        return source.evaluation_date
    if named := date_in_name(name, day_first=source.date_order == "dmy"):
        reading.is_dated_by_name = True
        reading.notes.append("evaluation_date from the file's name")
        return named
    raise ClaimlifeError(
        f"{name} has no evaluation date: no header is known to be one, and its name does not "
        "give one date with a year, month and day.\nPut the date in its name, as in "
        f'2008-12-31.csv, or for source "{source.name}" set evaluation_date = 2008-12-31 or name '
        "the header under [source.columns]."
    )


def _drop_totals_and_remarks(
    connection: duckdb.DuckDBPyConnection, matches: Matches, reading: Reading
) -> None:
    """Only a row with no status can be taken for something other than a claim."""

    def cells(*columns: str) -> str:
        names = [cell(at) for column in columns for at in matches.places.get(column, ())]
        return f"concat({', '.join(names) or 'null'})"

    money = [column for column in matches.places if kind_of(column) == "money"]
    described = [c for c in matches.places if c not in (*money, "evaluation_date", "carrier")]
    claim, status = cells("claim_number"), cells("status")
    rows = connection.execute(rf"""
        delete from cells
        where case
            when fault is not null then is_remark or says_total
            when is_remark then not regexp_full_match({claim}, '[A-Z]+ [\d-]+')
            when {status} <> '' and {status} not ilike '%total%' then false
            when {cells("claim_number", "status", "injury_date")} ilike '%total%' then true
            when says_total then {claim} = ''
                or not regexp_matches({cells("evaluation_date", "injury_date")}, '\d')
            else {cells(*described)} = '' and {cells(*money)} <> ''
        end
        returning line
    """).fetchall()
    if rows:
        lines = ", ".join(str(line) for (line,) in sorted(rows)[:10])
        more = f" and {len(rows) - 10:,} more" if len(rows) > 10 else ""
        reading.notes.append(f"totals or remarks skipped on line {lines}{more}")


def _add_columns(
    connection: duckdb.DuckDBPyConnection, matches: Matches, source: Source, width: int
) -> Places:
    """Put the columns that the settings supply to the right of the file's own."""
    added = {column: literal(value) for column, value in matches.values.items()}
    if source.number_by_row:
        added["claim_number"] = "(row_number() over (order by line))::varchar"
    if added:
        values = ", ".join(f"{sql} as {cell(at)}" for at, sql in enumerate(added.values(), width))
        connection.execute(f"create or replace temp table cells as select *, {values} from cells")
    return {column: (at,) for at, column in enumerate(added, width)}


def _filter(connection: duckdb.DuckDBPyConnection, matches: Matches) -> int:
    """Drop the rows that `where` leaves out. A row whose cells have slipped stays, as a reject."""
    tests = [
        f"list_contains([{', '.join(f'lower(trim({literal(value)}))' for value in values)}], "
        f"lower(coalesce({cell(at)}, '')))"
        for at, values in matches.filters.items()
    ]
    kept = " and ".join(tests) or "true"
    [(count,)] = connection.execute(
        f"delete from cells where fault is null and not ({kept})"
    ).fetchall()
    return int(count)


def _refuse_bare_years(
    connection: duckdb.DuckDBPyConnection, name: str, source: Source, place: int
) -> None:
    found = connection.execute(
        f"select line, {cell(place)} from {_SOUND} "
        rf"where regexp_full_match({cell(place)}, '(19|20)\d\d(\.0)?') order by line limit 1"
    ).fetchone()
    if found:
        raise ClaimlifeError(
            f'{name}, line {found[0]}: evaluation_date is "{found[1]}", a year with no month and '
            f'day.\nGive the month and day in the file, or for source "{source.name}" set '
            f"evaluation_date = {found[1][:4]}-12-31 and, under [source.columns], "
            "evaluation_date = false."
        )


def _decode(
    connection: duckdb.DuckDBPyConnection,
    places: Places,
    name: str,
    source: Source,
    reading: Reading,
) -> Iterator[tuple[str, str]]:
    """SQL for each coded column, with those that the status implies."""
    implied = [c for c in IMPLIED_BY_STATUS if c not in places and c not in source.columns]
    for column in [*(column for column in places if column in CODE_VALUES), *implied]:
        read_from = "status" if column in implied else column
        at = places[read_from]
        found = f"select text, min(line) from ({stacked(at, _SOUND)}) group by 1 order by 2"
        decoded = decode(
            column, read_from, dict(connection.execute(found).fetchall()), name, source
        )
        reading.notes += decoded.notes
        reading.warnings += decoded.warnings
        yield column, meaning(cell(at[0]), decoded.values)
    if "carrier" in source.codes:
        yield "carrier", _carrier(places, source)


def _benefit_types(
    connection: duckdb.DuckDBPyConnection, place: int, reading: Reading
) -> dict[str, str]:
    """SQL for the benefit type, if most of a column of claim types are known as such."""
    counts = connection.execute(
        f"select text, count(*) from ({stacked([place], _SOUND)}) group by 1"
    ).fetchall()
    common = common_codes("benefit_type", "benefit_type")
    known = {code: common[code_key(code)] for code, _ in counts if code_key(code) in common}
    if sum(count if code in known else -count for code, count in counts) <= 0:
        return {}
    reading.notes.append("benefit_type from the column of claim types")
    return {"benefit_type": meaning(cell(place), known)}


def _carrier(places: Places, source: Source) -> str:
    """SQL that gives a carrier its one name, however a file spells it."""
    written = cell(places["carrier"][0]) if "carrier" in places else "null::varchar"
    names = {
        spelling.strip().lower(): name
        for name, spellings in source.codes["carrier"].items()
        for spelling in (name, *spellings)
    }
    spelling = f"lower(coalesce({written}, ''))"
    return f"coalesce({meaning(spelling, names)}, {written})"
