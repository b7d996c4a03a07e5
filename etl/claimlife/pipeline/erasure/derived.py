"""Erasing from all that lies outside the archive: warehouse, history, side files and copies."""

import re
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from claimlife.duck import identifier
from claimlife.errors import ClaimlifeError
from claimlife.files import read_record, replacing, write_record
from claimlife.outputs.copies import exports_in, reports_in
from claimlife.pipeline import kept_files
from claimlife.pipeline.erasure.cutting import cut, keep_parquet_rows
from claimlife.pipeline.erasure.rows import SideFileRows, mention_pattern
from claimlife.pipeline.erasure.subject import Subject
from claimlife.pipeline.history import run_files
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.tables import input_files
from claimlife.warehouse.dbt_folder import own_files
from claimlife.warehouse.served import reading_served
from claimlife.warehouse.swap import building, rewrite

_ERASED = "[erased]"


@dataclass(frozen=True)
class Removal:
    place: str
    what: str
    carry_out: Callable[[], object]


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
    what = count_of_rows(sum(counts.values()))
    yield Removal(
        project.warehouse.name,
        f"{what}, of them {', '.join(theirs)}" if theirs else what,
        carry_out,
    )


def from_history(project: Project, subject: Subject, scratch: Path) -> Iterator[Removal]:
    for path in kept_files.kept_paths(project):
        if path.suffix == ".parquet":
            yield from _from_parquet(project, path, subject)
        elif path.suffix == ".csv":
            yield from _from_side_file(project, path, subject, scratch)
    records = {
        path: clean
        for path in run_files(project)
        if (record := read_record(path)) and (clean := _erased_run(record, subject)) != record
    }

    def rewrite_runs() -> None:
        for path, record in records.items():
            write_record(path, {key: value for key, value in record.items() if key != "checksum"})

    if records:
        yield Removal("history/runs", f"mentions in {len(records):,} of the records", rewrite_runs)


def from_side_files(
    project: Project, settings: Settings, subject: Subject, scratch: Path
) -> Iterator[Removal]:
    """Any table that the settings name, or that is one of the project's seeds."""
    of_others = {s.renumbered for s in settings.sources} - {
        s.renumbered for s in settings.sources if s.name in subject.sources
    }
    named = [project.root / n for n in input_files(project, settings) if n not in of_others]
    for path in dict.fromkeys([*named, *(p for p in own_files(project) if p.suffix == ".csv")]):
        if path.is_file() and path.suffix.lower() not in (".toml", ".xml"):
            yield from _from_side_file(project, path, subject, scratch)


def copies(project: Project, settings: Settings) -> Iterator[Removal]:
    """What can be made again is deleted whole, with what was set aside as damaged."""
    inputs = {project.root / name for name in input_files(project, settings)}
    paths = [
        *reports_in(project),
        *(path for path in exports_in(project) if path not in inputs),
        *sorted(project.root.glob("warehouse.*.duckdb*")),
        *(
            path
            for folder in (project.archive, project.history)
            for pattern in ("**/.*.damaged", "**/.*.partial")
            for path in folder.glob(pattern)
        ),
    ]
    for path in paths:
        yield Removal(shown(project, path), "all of it", path.unlink)
    scratch = [project.spark_builds, *project.work.glob("dbt*"), project.work / "finished"]
    for folder in filter(Path.is_dir, scratch):
        yield Removal(shown(project, folder), "all of it", partial(shutil.rmtree, folder))


def shown(project: Project, path: Path) -> str:
    return (
        path.relative_to(project.root) if path.is_relative_to(project.root) else path
    ).as_posix()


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


def _our_tables(connection: duckdb.DuckDBPyConnection) -> set[str]:
    rows = connection.execute("select schema_name, name from raw.built_objects").fetchall()
    return {f"{identifier(schema)}.{identifier(name)}" for schema, name in rows}


def _from_parquet(project: Project, path: Path, subject: Subject) -> Iterator[Removal]:
    with path.open("rb") as file:
        table = pq.read_table(file)
    is_kept = pa.repeat(True, len(table))
    for name in table.column_names:
        if name.endswith("claim_id"):
            is_own = pc.is_in(table[name].cast(pa.int64()), pa.array(subject.ids, pa.int64()))
            is_kept = pc.and_not(is_kept, is_own)
    left = pc.sum(is_kept).as_py() or 0

    def carry_out() -> None:
        if not left:
            path.unlink()
            return
        with replacing(path) as temporary:
            keep_parquet_rows(table, is_kept, temporary)

    if left < len(table):
        what = count_of_rows(len(table) - left) if left else "all of it"
        yield Removal(shown(project, path), what, carry_out)


def _from_side_file(
    project: Project, path: Path, subject: Subject, scratch: Path
) -> Iterator[Removal]:
    names = {*subject.numbers, *subject.keys, *map(str, subject.ids)}
    owners = {name for claim in subject.claims for name in (claim.source, claim.carrier)}
    target = scratch / f"side-{len(list(scratch.iterdir()))}"
    choose = SideFileRows(names, owners)
    count = cut(path, shown(project, path), None, choose, target) if names else 0

    def carry_out() -> None:
        with replacing(path) as temporary:
            shutil.copyfile(target, temporary)

    if count:
        yield Removal(shown(project, path), count_of_rows(count), carry_out)


def _erased_run(record: dict[str, Any], subject: Subject) -> dict[str, Any]:
    return (_without_file if subject.hashes else _without_claims)(record, subject)


def _without_file(record: dict[str, Any], subject: Subject) -> dict[str, Any]:
    """Its name goes too, since that may be a claimant's, and all that was said while it was in."""
    inputs = record.get("inputs", [])
    if any(each["sha256"] in subject.hashes for each in inputs):
        unnamed = [e | {"file": _ERASED} if e["sha256"] in subject.hashes else e for e in inputs]
        return record | {"inputs": unnamed, "notes": [], "error": record.get("error") and _ERASED}
    is_named = any(name in (record.get("error") or "") for name in subject.names)
    return record | {"error": _ERASED} if is_named else record


def _without_claims(record: dict[str, Any], subject: Subject) -> dict[str, Any]:
    # A number as short as a count or a year is the claim's only where it is said to be.
    short = {number for number in subject.numbers if number.isdigit() and len(number) < 5}
    names = {*(subject.numbers - short), *subject.keys, *map(str, subject.ids)}
    names |= {form.format(number) for number in short for form in ('"{}"', "claim {}")}
    pattern = re.compile(mention_pattern(sorted(names, key=len, reverse=True)))

    def erased(text: str) -> str:
        # Twice, since neighbours share the mark between them.
        return pattern.sub(rf"\1{_ERASED}\3", pattern.sub(rf"\1{_ERASED}\3", text))

    texts = {key: erased(record[key]) for key in ("error", "settings") if record.get(key)}
    notes = [each | {"message": erased(each["message"])} for each in record.get("notes", [])]
    return record | texts | {"notes": notes}


def count_of_rows(count: int) -> str:
    return f"{count:,} row{'s' * (count != 1)}"
