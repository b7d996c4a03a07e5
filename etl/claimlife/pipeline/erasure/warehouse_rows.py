"""Erasing from the served warehouse, so that it is clean before any rebuild."""

import re
from collections.abc import Iterator

import duckdb

from claimlife.duck import identifier, literal
from claimlife.errors import ClaimlifeError
from claimlife.phrases import counted
from claimlife.pipeline.erasure import override_sections
from claimlife.pipeline.erasure.removal import ERASED, Removal
from claimlife.pipeline.erasure.searching import objects_mentioning, pattern_for
from claimlife.pipeline.erasure.subject import Subject
from claimlife.project import Project
from claimlife.warehouse.served import reading_served
from claimlife.warehouse.swap import building, rewrite


def from_warehouse(project: Project, subject: Subject, *, is_emptied: bool) -> Iterator[Removal]:
    """Rows go from every table, ours or an analyst's, that names the claim in a column."""
    if not project.warehouse.exists():
        return
    try:
        with reading_served(project) as served:
            _load_subject(served, subject)
            tests = _row_tests(served, subject, is_emptied)
            counts = {
                table: served.execute(f"select count(*) from {table} where {test}").fetchall()[0][0]
                for table, test in tests.items()
            }
            ours = _our_tables(served)
    except duckdb.Error as error:
        raise ClaimlifeError(
            f"{project.warehouse.name} cannot be searched: {str(error).splitlines()[0]}\n"
            "Refresh, and then erase again. Nothing was changed."
        ) from None

    def delete(connection: duckdb.DuckDBPyConnection) -> None:
        _load_subject(connection, subject)
        for table, test in tests.items():
            connection.execute(f"delete from {table} where {test}")
        _blank_mentions(connection, subject)

    def carry_out() -> None:
        try:
            with building(project):
                rewrite(project, delete)
        except duckdb.ConstraintException as error:
            raise ClaimlifeError(
                "Rows in an analyst's table refer to the claim's rows in another, so those cannot "
                "be deleted.\nDelete the rows that refer to them, and erase again."
            ) from error

    names = {table: table.replace('"', "") for table in counts if table not in ours}
    theirs = [f"{counts[table]:,} in {name}" for table, name in names.items() if counts[table]]
    what = counted(sum(counts.values()), "row")
    yield Removal(
        project.warehouse.name,
        f"{what}, of them {', '.join(theirs)}" if theirs else what,
        carry_out,
    )


def left_in_warehouse(project: Project, subject: Subject) -> Iterator[str]:
    """Analysts' work that names the claim where no column's name tells whose row it is."""
    if not project.warehouse.exists() or not (pattern := pattern_for(subject)):
        return
    with reading_served(project) as served:
        _load_subject(served, subject)
        tests = _row_tests(served, subject, is_emptied=False)
        passed_over = tests | dict.fromkeys(_our_tables(served), "true")
        names = sorted(set(objects_mentioning(served, pattern, passed_over)))
    for name in names:
        yield f"{name} in the warehouse will still give the number, and is yours to correct."


def _row_tests(
    connection: duckdb.DuckDBPyConnection, subject: Subject, is_emptied: bool
) -> dict[str, str]:
    """For each table, which rows go. Later tables come first, as they may refer to earlier."""
    tables = connection.execute("""
        select schema_name, table_name, map(list(column_name), list(data_type))
        from duckdb_columns() semi join duckdb_tables() using (table_oid, database_name)
        where database_name = current_database()
        group by schema_name, table_name, table_oid
        order by table_oid desc
    """).fetchall()
    ours, file_ids = _our_tables(connection), []
    if '"raw"."files"' in ours:
        query = "select file_id from raw.files where list_contains(?::text[], sha256)"
        file_ids = [n for (n,) in connection.execute(query, [sorted(subject.hashes)]).fetchall()]
    found = {}
    for schema, name, columns in tables:
        table = f"{identifier(schema)}.{identifier(name)}"
        tests = list(_column_tests(columns))
        if table in ours:
            if "file_id" in columns:
                tests.append(f"list_contains({file_ids}::integer[], file_id)")
            if "applies_to" in columns:
                tests.append(_is_mention(table, "applies_to"))
            # An occurrence may go by the number of one of its claims.
            if "occurrence_key" in columns and "claim_id" not in columns:
                tests.append(_is_mention(table, "occurrence_key"))
            # Notes may name the claim in any words, and give totals that count it.
            if (is_emptied and name != "built_objects") or (
                "message" in columns and subject.claims
            ):
                tests.append("true")
        if tests:
            found[table] = " or ".join(tests)
    return found


def _load_subject(connection: duckdb.DuckDBPyConnection, subject: Subject) -> None:
    """As temporary tables, since a file may take thousands of claims with it."""
    for name, kind, values in [
        ("ids", "bigint", subject.ids),
        ("numbers", "text", sorted(subject.numbers)),
        ("own_numbers", "text", sorted(subject.numbers - subject.shared_numbers)),
        ("keys", "text", [key.upper() for key in subject.keys]),
        ("mentions", "text", [name.upper() for name in subject.mentions]),
    ]:
        connection.execute(
            f"create temp table erased_{name} as select unnest(?::{kind}[]) as erased", [values]
        )


def _column_tests(columns: dict[str, str]) -> Iterator[str]:
    ids = [name for name in columns if re.search(r"(?i)(claim|alias)[_ ]?id$", name)]
    # Beside an id, a number that another claim shares says nothing more.
    numbers = "erased_own_numbers" if ids else "erased_numbers"
    for name, kind in columns.items():
        column = identifier(name)
        text = f"upper(trim({column}::text))"
        if name in ids:
            yield f"{column} in (select try_cast(erased as {kind}) from erased_ids)"
        if name not in ids and re.search(r"(?i)claim[_ ]?key$", name):
            yield f"{text} in (from erased_keys)"
        elif re.search(r"(?i)(claim|old|new)[_ ]?(no|num|number|id|#)$|^claim$", name):
            # To an analyst, the claim's id may well mean its number.
            yield f"{text} in (from {numbers})"


def _blank_mentions(connection: duckdb.DuckDBPyConnection, subject: Subject) -> None:
    """Other claims' rows stay, but not their words about this claim or the name of this file."""
    ours = _our_tables(connection)
    columns = connection.execute("""
        select schema_name, table_name, column_name
        from duckdb_columns() semi join duckdb_tables() using (table_oid, database_name)
        where database_name = current_database() and data_type = 'VARCHAR'
    """).fetchall()
    for schema, name, column in columns:
        table = f"{identifier(schema)}.{identifier(name)}"
        blank = f"update {table} set {column} = {literal(ERASED)} where"
        if table in ours and column in (
            "detail",
            "reason",
            "note",
            "occurrence_key",
            "occurrence_number",
        ):
            connection.execute(f"{blank} {_is_mention(table, column)}")
        elif table in ours and column in ("file", "superseded_by"):
            names = [sorted(subject.names)]
            connection.execute(f"{blank} list_contains(?::text[], {column})", names)
    for table in ours & {'"results"."bookings"'} | {"audit.build"}:
        for (text,) in connection.execute(f"select distinct settings from {table}").fetchall():
            clean = override_sections.without_in_json(text, subject)
            connection.execute(f"update {table} set settings = ? where settings = ?", [clean, text])


def _is_mention(table: str, column: str) -> str:
    return f"""{column} in (
        select words from (select distinct {column} as words from {table})
        semi join erased_mentions on contains(upper(words), erased)
    )"""


def _our_tables(connection: duckdb.DuckDBPyConnection) -> set[str]:
    rows = connection.execute("select schema_name, name from raw.built_objects").fetchall()
    return {f"{identifier(schema)}.{identifier(name)}" for schema, name in rows}
