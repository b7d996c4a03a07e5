"""Refusing files that read badly, and saying what was made of the rest."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path

from claimlife.errors import ClaimlifeError
from claimlife.ingest.archive import Arrival
from claimlife.ingest.cache import Evaluation, Summary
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
    for file in files:
        _report_precedence(file, files, fresh)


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


def _report_precedence(
    file: ClaimFile, files: Sequence[ClaimFile], fresh: Sequence[ClaimFile]
) -> None:
    for later in fresh:
        if replaced := [held for held, by in file.superseded.items() if by is later]:
            log.warning(
                "%s supersedes %s (%s) at %s. If it should not, run `claimlife withdraw %s`",
                *(later.name, file.name, file.sha256[:12], _dates(replaced), later.sha256[:12]),
            )
        if later.name == file.name and later.arrival.batch > file.arrival.batch and file.in_force:
            next_of_name = min(
                other.arrival.batch
                for other in files
                if other.name == file.name and other.arrival.batch > file.arrival.batch
            )
            if later.arrival.batch == next_of_name:
                log.info(
                    "%s: what it held before at %s stays in force. If that was wrong, run "
                    "`claimlife withdraw %s`",
                    *(file.name, _dates(file.in_force), file.sha256[:12]),
                )
    if file in fresh:
        if file.repeated_lines:
            log.warning(
                "%s repeats %s reports of another file, which count once. Both files are kept as "
                "parts; if one replaces the other, withdraw the old one",
                *(file.name, f"{len(file.repeated_lines):,}"),
            )
        for other in files[: files.index(file)] + [f for f in files if f not in fresh]:
            if other.sha256 == file.sha256:
                log.warning("%s has the same content as %s, and both count", file.name, other.name)
                break


def _dates(evaluations: Sequence[Evaluation]) -> str:
    first, *rest = sorted({held.evaluation_date for held in evaluations})
    return f"{first} to {rest[-1]}" if rest else str(first)
