"""Erasing from the history, the settings, side files and copies."""

import json
import re
import shutil
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterator
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from claimlife.analyses.booking import layout
from claimlife.errors import ClaimlifeError
from claimlife.files import read_record, replacing, write_atomically, write_record
from claimlife.outputs.copies import exports_in, reports_in
from claimlife.phrases import counted
from claimlife.pipeline import kept_files
from claimlife.pipeline.erasure import override_sections
from claimlife.pipeline.erasure.cutting import Choose, cut, keep_parquet_rows
from claimlife.pipeline.erasure.removal import ERASED, Removal, shown
from claimlife.pipeline.erasure.rows import SearchedTable, SideFileRows, mention_pattern, mentions
from claimlife.pipeline.erasure.subject import Subject
from claimlife.pipeline.run_records import run_files
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.tables import input_files
from claimlife.warehouse.dbt_folder import own_files


def from_history(project: Project, subject: Subject, scratch: Path) -> Iterator[Removal]:
    for path in kept_files.kept_paths(project):
        if layout.holds(project, path):
            yield from _from_stored_valuation(project, path, subject, scratch)
        elif path.parent.name == "selections":
            yield from _from_table(project, path, partial(_naming, subject), scratch)
        elif path.suffix == ".parquet":
            yield from _from_parquet(project, path, subject)
    # Years of nightly runs share a few texts of the settings.
    erased_settings = cache(partial(_erased_settings, subject=subject))
    records = {}
    for path in run_files(project):
        if record := read_record(path):
            clean = (_without_file if subject.hashes else _without_claims)(record, subject)
            if record.get("settings"):
                clean = clean | {"settings": erased_settings(record["settings"])}
            if clean != record:
                records[path] = clean

    def rewrite_runs() -> None:
        for path, record in records.items():
            write_record(path, {key: value for key, value in record.items() if key != "checksum"})

    if records:
        yield Removal("history/runs", f"mentions in {len(records):,} of the records", rewrite_runs)


def from_settings(
    project: Project, settings: Settings, subject: Subject, scratch: Path
) -> Iterator[Removal]:
    """The claim's overrides go. Other words about it are refused, as each refresh copies them."""
    text, encoding = _text_of(project.settings_file)
    clean = override_sections.without(text, subject)
    if clean is None:
        raise ClaimlifeError(
            "claimlife.toml has an override for a claim that is to go, and is laid out so that it "
            "cannot be cut.\nRemove it, and erase again. Nothing was changed."
        )
    lines, left = text.split("\n"), clean.split("\n")
    found = [("claimlife.toml", lines.index(left[at]) + 1) for at in _lines_naming(subject, left)]
    if (name := settings.development.selections) and (project.root / name).is_file():

        def note(table: SearchedTable) -> set[int]:
            found.extend((name, table.lines[at]) for at in _naming(subject, table))
            return set()

        cut(project.root / name, name, None, note, scratch / "unused")
    if found:
        raise ClaimlifeError(
            "{}, line {} names a claim that is to go, and each refresh keeps a copy of that file."
            "\nReword the line, and erase again. Nothing was changed.".format(*min(found))
        )
    if count := sum(
        override_sections.is_for(each.model_dump(), subject) for each in settings.overrides
    ):
        what = f"{count:,} [[override]]"
        write = partial(write_atomically, project.settings_file, clean.encode(encoding))
        yield Removal("claimlife.toml", what, write)


def from_side_files(
    project: Project, settings: Settings, subject: Subject, scratch: Path
) -> Iterator[Removal]:
    """Any table that the settings name, or that is one of the project's seeds."""
    of_others = {s.renumbered for s in settings.sources} - {
        s.renumbered for s in settings.sources if s.name in subject.sources
    }
    named = [project.root / n for n in input_files(project, settings) if n not in of_others]
    own_lines = _own_lines(subject)
    for path in dict.fromkeys([*named, *(p for p in own_files(project) if p.suffix == ".csv")]):
        if own_lines.names and path.is_file() and path.suffix.lower() not in (".toml", ".xml"):
            yield from _from_table(project, path, own_lines, scratch)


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
    scratch.append(project.side_warehouses)
    if not project.warehouse.exists():
        # A killed first refresh leaves it. Where there is a warehouse, rewriting that clears it.
        scratch.append(project.build_folder)
    for folder in filter(Path.is_dir, scratch):
        yield Removal(shown(project, folder), "all of it", partial(shutil.rmtree, folder))


def _from_stored_valuation(
    project: Project, path: Path, subject: Subject, scratch: Path
) -> Iterator[Removal]:
    """One file of a booking or a kept estimate. Those of totals name no claim, and so stand."""
    place, own_lines = shown(project, path), _own_lines(subject)
    if copy := layout.COPY_NAME.fullmatch(path.name):
        if copy["setting"] == "selections":
            yield from _from_table(project, path, partial(_naming, subject), scratch)
        elif own_lines.names and path.suffix.lower() not in (".toml", ".xml"):
            yield from _from_table(project, path, own_lines, scratch)
    elif path.suffix == ".parquet":
        yield from _from_parquet(project, path, subject, keeps_empty=True)
    elif path.name == layout.SETTINGS:
        text, encoding = _text_of(path)
        if (clean := _erased_settings(text, subject)) != text:
            yield Removal(
                place, "mentions", partial(write_atomically, path, clean.encode(encoding))
            )
    elif path.name == layout.RECORD and (record := read_record(path)):
        record.pop("checksum", None)
        # A note that names the claim may tell of its claimant in any words.
        note = record["note"] or ""
        cleaned = record | {
            "note": ERASED if _without_mentions(note, subject) != note else record["note"],
            **{
                key: json.loads(override_sections.without_in_json(json.dumps(record[key]), subject))
                for key in ("settings", "stated_settings")
            },
            "inputs": _unnamed(record["inputs"], subject),
        }
        if cleaned != record:
            yield Removal(place, "mentions", partial(write_record, path, cleaned))


def _from_parquet(
    project: Project, path: Path, subject: Subject, *, keeps_empty: bool = False
) -> Iterator[Removal]:
    with path.open("rb") as file:
        table = pq.read_table(file)
    is_kept = pa.repeat(True, len(table))
    for name in table.column_names:
        if name.endswith("claim_id"):
            is_own = pc.is_in(table[name].cast(pa.int64()), pa.array(subject.ids, pa.int64()))
            is_kept = pc.and_not(is_kept, is_own)
    left = pc.sum(is_kept).as_py() or 0

    def carry_out() -> None:
        if not left and not keeps_empty:
            path.unlink()
            return
        with replacing(path) as temporary:
            keep_parquet_rows(table, is_kept, temporary)

    if left < len(table):
        what = counted(len(table) - left, "row") if left else "all of it"
        yield Removal(shown(project, path), what, carry_out)


def _own_lines(subject: Subject) -> SideFileRows:
    names = {*subject.numbers, *subject.keys, *map(str, subject.ids)}
    owners = {name for claim in subject.claims for name in (claim.source, claim.carrier)}
    return SideFileRows(names, owners)


def _text_of(settings: Path) -> tuple[str, str]:
    """With its encoding."""
    content = settings.read_bytes()
    encoding = "utf-16" if content.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) else "utf-8"
    return content.decode(encoding), encoding


def _naming(subject: Subject, table: SearchedTable) -> set[int]:
    """The rows that give a number which can only be the claim's."""
    numbers = sorted(subject.telling_numbers)
    # A pattern of thousands of numbers would be too large to compile.
    batches = (numbers[at : at + 500] for at in range(0, len(numbers), 500))
    return {at for batch in batches for at in mentions(table, batch)}


def _lines_naming(subject: Subject, lines: list[str]) -> set[int]:
    return _naming(
        subject, SearchedTable(pa.array(lines), range(len(lines)), lambda at: [lines[at]])
    )


def _from_table(project: Project, path: Path, choose: Choose, scratch: Path) -> Iterator[Removal]:
    target = scratch / f"side-{len(list(scratch.iterdir()))}"
    count = cut(path, shown(project, path), None, choose, target)

    def carry_out() -> None:
        with replacing(path) as temporary:
            shutil.copyfile(target, temporary)

    if count:
        yield Removal(shown(project, path), counted(count, "row"), carry_out, target)


def _erased_settings(text: str, subject: Subject) -> str:
    """Less the claim's overrides, and any other line that names it."""
    clean = override_sections.without(text, subject)
    if clean is None:
        return ERASED
    lines = clean.split("\n")
    named = _lines_naming(subject, lines)
    return "\n".join(_blanked(line) if at in named else line for at, line in enumerate(lines))


def _blanked(line: str) -> str:
    """Another claim's override needs a reason, for the settings to be read again."""
    return f'reason = "{ERASED}"' if re.match(r"\s*reason\s*=", line) else f"# {ERASED}"


def _unnamed(inputs: list[dict[str, str]], subject: Subject) -> list[dict[str, str]]:
    return [
        each | {"file": ERASED} if each["sha256"] in subject.hashes else each for each in inputs
    ]


def _without_file(record: dict[str, Any], subject: Subject) -> dict[str, Any]:
    """Its name goes too, since that may be a claimant's, and all that was said while it was in."""
    inputs = record.get("inputs", [])
    if any(each["sha256"] in subject.hashes for each in inputs):
        unnamed = _unnamed(inputs, subject)
        return record | {"inputs": unnamed, "notes": [], "error": record.get("error") and ERASED}
    is_named = any(name in (record.get("error") or "") for name in subject.names)
    return record | {"error": ERASED} if is_named else record


def _without_claims(record: dict[str, Any], subject: Subject) -> dict[str, Any]:
    erased = partial(_without_mentions, subject=subject)
    error = {"error": erased(record["error"])} if record.get("error") else {}
    notes = [each | {"message": erased(each["message"])} for each in record.get("notes", [])]
    return record | error | {"notes": notes}


def _without_mentions(text: str, subject: Subject) -> str:
    if pattern := _pattern(subject):
        # Twice, since neighbours share the mark between them.
        return pattern.sub(rf"\1{ERASED}\3", pattern.sub(rf"\1{ERASED}\3", text))
    return text


@lru_cache(maxsize=1)
def _pattern(subject: Subject) -> re.Pattern[str] | None:
    names = {*subject.mentions, *map(str, subject.ids)}
    return re.compile(mention_pattern(sorted(names, key=len, reverse=True))) if names else None
