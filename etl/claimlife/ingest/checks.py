"""Refusing files that read badly, and saying what was made of the rest."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path

from claimlife.errors import ClaimlifeError
from claimlife.ingest.archive import Arrival
from claimlife.ingest.cache import Evaluation, Summary
from claimlife.ingest.codes import code_key, toml_string
from claimlife.ingest.precedence import ClaimFile
from claimlife.progress import log
from claimlife.settings.sources import Source


def check_file(name: str, source: Source, summary: Summary) -> None:
    if not summary.rows_read:
        raise ClaimlifeError(
            f"{name} has no rows of claims.\nIf it is still being written, refresh again later; "
            "otherwise take it out of the inbox."
        )
    wanted = summary.rows_loaded + summary.rows_rejected
    if wanted and summary.rows_rejected / wanted > source.max_rejected:
        examples = "".join(f"\n{name}, line {line}: {why}." for line, why in summary.first_rejects)
        raise ClaimlifeError(
            f"{name} is refused: {summary.rows_rejected:,} of {wanted:,} rows cannot be used, more "
            f"than max_rejected = {source.max_rejected:g} allows.{examples}\n"
            f'Correct the rows, or raise max_rejected for source "{source.name}".'
        )


def check_source(source: Source, files: Sequence[ClaimFile]) -> None:
    if not files:
        log.warning('Source "%s" has no files: none is in force for %s', source.name, source.files)
        return
    # One year's file may lack a column. If they all do, the setting is surely mistyped.
    for column in files[0].summary.absent:
        if all(column in file.summary.absent for file in files):
            mapped = source.columns.get(column)
            header = mapped.any[0][0] if mapped else column
            raise ClaimlifeError(
                f'{files[0].name} has no header "{header}", nor has any other file of source '
                f'"{source.name}".\nCorrect or remove it '
                f"{'under [source.columns]' if mapped else 'in attributes'}."
            )
    _check_date_order(source, files)
    _check_carriers(source, files)
    held = {(file, e.evaluation_date) for file in files for e in file.in_force}
    if source.number_by_row and len(held) > 1:
        raise ClaimlifeError(
            f'Source "{source.name}" numbers its claims by row, so it can hold only one file of '
            f"one evaluation, but {files[-1].name} brings another.\n"
            "Map claim_number to a column, or give each file a source of its own."
        )


def _check_date_order(source: Source, files: Sequence[ClaimFile]) -> None:
    """Month first is no safe guess where the same sender is seen to put the day first."""
    found = {file.summary.date_order: file.name for file in files if file.in_force}
    if "assumed" in found and "dmy" in found:
        raise ClaimlifeError(
            f"{found['assumed']} does not show whether its dates put the day or the month first, "
            f'and {found["dmy"]} puts the day first.\nSet date_order = "dmy" for source '
            f'"{source.name}", or save the first file with dates such as 2020-01-31.'
        )


def _check_carriers(source: Source, files: Sequence[ClaimFile]) -> None:
    """One carrier under two names would have its claims, and their reserves, twice."""
    found = {held.carrier: file.name for file in files for held in file.in_force}
    alike: dict[str, str] = {}
    for carrier in sorted(found, key=lambda carrier: carrier == source.name):
        first = alike.setdefault(code_key(carrier), carrier)
        if carrier == source.name and len(found) > 1:
            first, spelling = next(iter(alike.values())), ""
            problem = f"{found[carrier]} has rows with no carrier, but {found[first]} names one"
        elif first != carrier:
            spelling = carrier
            problem = f'{found[carrier]} has carrier "{carrier}", but {found[first]} has "{first}"'
        else:
            continue
        if carrier not in source.codes.get("carrier", {}):
            raise ClaimlifeError(
                f"{problem}, so one claim could count as two.\nSay which carrier is meant by "
                f'adding to source "{source.name}":\n\n[source.codes.carrier]\n'
                f"{toml_string(first)} = [{toml_string(spelling)}]"
            )


def report(files: Sequence[ClaimFile], parsed: Collection[Path], new: Collection[Arrival]) -> None:
    """Log what was inferred from the files just read, once for all that agree."""
    fresh = [file for file in files if file.parquet in parsed or file.arrival in new]
    inferred: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for file in fresh:
        for note in file.summary.notes:
            inferred[file.source][note].append(file.name)
        _warn(file)
    for notes in inferred.values():
        together: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for note, names in notes.items():
            together[tuple(names)].append(note)
        for (first, *others), shared in together.items():
            more = f" and {len(others)} more" if others else ""
            log.info("%s%s: %s", first, more, "; ".join(shared))
    for file in fresh:
        _report_precedence(file, [other for other in files if other is not file])


def _warn(file: ClaimFile) -> None:
    summary = file.summary
    for warning in summary.warnings:
        log.warning("%s: %s", file.name, warning)
    if summary.absent:
        log.warning("%s has no column for %s", file.name, ", ".join(summary.absent))
    if summary.rows_rejected:
        line, reason = summary.first_rejects[0]
        log.warning(
            "%s: %s of %s rows are rejected (see audit.rejects). Line %d: %s",
            *(file.name, f"{summary.rows_rejected:,}", f"{summary.rows_read:,}", line, reason),
        )
    if summary.rows_filtered == summary.rows_read:
        log.warning("%s: `where` keeps none of its rows", file.name)


def _report_precedence(file: ClaimFile, others: Sequence[ClaimFile]) -> None:
    for old in others:
        replaced = {held: lost for held, (by, lost) in old.superseded.items() if by is file}
        if replaced:
            log.warning(
                "%s supersedes %s at %s, and leaves out %s of its reports. If it should not, run "
                "`claimlife withdraw %s`",
                *(file.name, old.name, _dates(replaced), f"{sum(replaced.values()):,}"),
                file.sha256[:12],
            )
    before = [old for old in others if file.name in old.names]
    last = max(before, key=lambda old: old.arrival.batch, default=None)
    if last and last.in_force and last.arrival.batch < file.arrival.batch:
        log.info(
            "%s: what it held before, at %s, stays in force. If that was wrong, run "
            "`claimlife withdraw %s`",
            *(file.name, _dates(last.in_force), last.sha256[:12]),
        )
    if file.repeated_lines:
        log.warning(
            "%s repeats %s reports of another file, which count once. Both files are kept as "
            "parts; if one replaces the other, withdraw the old one",
            *(file.name, f"{len(file.repeated_lines):,}"),
        )
    if twin := next((old for old in others if old.sha256 == file.sha256), None):
        log.warning("%s has the same content as %s, and both count", file.name, twin.name)


def _dates(evaluations: Collection[Evaluation]) -> str:
    first, *rest = sorted({held.evaluation_date for held in evaluations})
    return f"{first} to {rest[-1]}" if rest else str(first)
