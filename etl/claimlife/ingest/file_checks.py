"""Refusing files that read badly, and saying what was made of the rest."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from itertools import chain, pairwise
from pathlib import Path

from claimlife.errors import ClaimlifeError
from claimlife.ingest.archive import Arrival
from claimlife.ingest.cache import Evaluation, ReadingSummary
from claimlife.ingest.codes import code_key
from claimlife.ingest.findings import Caution, setting_with, toml_list, toml_string
from claimlife.ingest.known_headers import READER
from claimlife.ingest.ledgers import check_ledger, has_ledger
from claimlife.ingest.precedence import ClaimFile, Correction, correction
from claimlife.phrases import counted, listed
from claimlife.progress import log
from claimlife.settings.sources import Source


def check_file(name: str, source: Source, summary: ReadingSummary) -> None:
    if not summary.rows_read:
        raise ClaimlifeError(
            f"{name} has no rows of claims.\nIf it is still being written, refresh again later; "
            "otherwise take it out of the inbox."
        )
    if problem := summary.too_many_rejects(name, source):
        raise ClaimlifeError(problem.message)


def check_source(source: Source, files: Sequence[ClaimFile]) -> None:
    """Refuse files that do not agree, and add to their cautions what they show together."""
    if not files:
        log.warning('Source "%s" has no files: none is in force for %s', source.name, source.files)
        return
    check_absent(source, files)
    check_stated_date(source, files)
    _check_date_order(source, files)
    _check_carriers(source, files)
    _check_money_columns(source, files)
    if has_ledger(files):
        [*_, last] = (file for file in files if file.summary.extracts)
        last.cautions += check_ledger(source, files)
    elif undated := next(filter(None, (file.summary.signs.undated for file in files)), None):
        raise ClaimlifeError(undated)
    held = {(file, e.evaluation_date) for file in files for e in file.in_force}
    if source.number_by_row and len(held) > 1:
        raise ClaimlifeError(
            f'Source "{source.name}" numbers its claims by row, so it can hold only one file of '
            f"one evaluation, but {files[-1].name} brings another.\n"
            "Map claim_number to a column, or give each file a source of its own."
        )


def check_absent(source: Source, files: Sequence[ClaimFile]) -> None:
    """One year's file may lack a column. If they all do, the setting is surely mistyped."""
    for column in files[0].summary.signs.absent:
        if all(column in file.summary.signs.absent for file in files):
            mapped = source.columns.get(column)
            header = mapped.any[0][0] if mapped else column
            raise ClaimlifeError(
                f'{files[0].name} has no header "{header}", nor has any other file of source '
                f'"{source.name}".\nCorrect or remove it '
                f"{'under [source.columns]' if mapped else 'in attributes'}."
            )


def check_stated_date(source: Source, files: Sequence[ClaimFile]) -> None:
    """The setting may be there for one file with no date, and the rest then go by their own."""
    found = {file.summary.signs.stated_date: file for file in files}
    if "contradicted" in found and "used" not in found:
        file = found["contradicted"]
        own = _dates(file.summary.evaluations) if file.summary.evaluations else "another"
        said = (
            f'source "{source.name}" sets evaluation_date = {source.evaluation_date}, but the '
            f"file's own column gives {own}"
        )
        _refuse_if_new(file, "stated_date", said, "Remove the setting.", None)


def _check_money_columns(source: Source, files: Sequence[ClaimFile]) -> None:
    """A column that is renamed would otherwise read as money that has gone."""
    holders: dict[tuple[str, date], list[ClaimFile]] = defaultdict(list)
    for file in files:
        for held in file.in_force if not has_ledger(files) or file.summary.money else ():
            holders[held.carrier, held.evaluation_date].append(file)
    pairs = [
        (holders[a], new)
        for a, b in pairwise(sorted(holders))
        if a[0] == b[0]
        for new in holders[b]
    ]
    pairs += [([old], new) for old in files for new in old.superseded.values() if new.in_force]
    off = {column for column, mapped in source.columns.items() if not mapped.any}
    seen = set()
    for before, new in pairs:
        had = before[0].summary.money
        lost = {
            column: size
            for column, size in had.items()
            if size and all(column in old.summary.money for old in before)
            if column not in {*source.may_lack, *off} and not _gives(new.summary.money, column)
        }
        if lost and new not in seen:
            seen.add(new)
            _refuse_lost_columns(source, before[0], new, lost)


def _refuse_lost_columns(
    source: Source, old: ClaimFile, new: ClaimFile, lost: dict[str, float]
) -> None:
    signs, had = new.summary.signs, old.summary.signs.unread_numbers
    unread = [*signs.unread, *(header for header in signs.unread_numbers if header not in had)]
    column, most = next(iter(lost)), max(lost.values())
    lines = (setting_with(source, column, [header]) for header in unread[:3] or ["HEADER"])
    said = f"no header is known to be {' or '.join(lost)}, which {old.name} has, with {most:,.2f}"
    cure = (
        f"If it is renamed, name it under [source.columns], as in {' or '.join(lines)}. If it is "
        f"no longer sent, set may_lack = {toml_list([*source.may_lack, *lost])}."
    )
    _refuse_if_new(new, "lost_column", said, cure, most)


def _gives(money: Collection[str], column: str) -> bool:
    parts = {column.replace("total", part) for part in ("medical", "indemnity")}
    return column in money or parts <= set(money)


def _refuse_if_new(file: ClaimFile, topic: str, said: str, cure: str, amount: float | None) -> None:
    if file.arrival.reader == READER:
        raise ClaimlifeError(f"{file.name}: {said}.\n{cure}")
    file.cautions.append(Caution(topic=topic, message=f"{said}. {cure[:-1]}", amount=amount))


def _check_date_order(source: Source, files: Sequence[ClaimFile]) -> None:
    """Month first is no safe guess where the same sender is seen to put the day first."""
    found = {
        file.summary.signs.date_order: file.name
        for file in files
        if file.in_force or file.summary.ledger_rows
    }
    if "assumed" in found and "dmy" in found:
        raise ClaimlifeError(
            f"{found['assumed']} does not show whether its dates put the day or the month first, "
            f'and {found["dmy"]} puts the day first.\nSet date_order = "dmy" for source '
            f'"{source.name}", or save the first file with dates such as 2020-01-31.'
        )


def _check_carriers(source: Source, files: Sequence[ClaimFile]) -> None:
    """One carrier under two names would have its claims, and their reserves, twice."""
    found = {held.carrier: file.name for file in files for held in file.in_force}
    found |= {carrier: file.name for file in files for carrier in file.summary.ledger_carriers}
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


def cautions_of(file: ClaimFile) -> list[Caution]:
    """All that is to be said of a file's reading."""
    summary, cautions = file.summary, [*file.summary.cautions, *file.cautions]
    if summary.rows_rejected:
        line, reason = summary.first_rejects[0]
        money = f", with at least {summary.rejected_money:,.2f}" * bool(summary.rejected_money)
        message = (
            f"{summary.rows_rejected:,} of {summary.rows_read:,} rows are rejected{money} (see "
            f"audit.rejects). On {file.place.within(line)}: {reason}"
        )
        cautions.append(
            Caution(topic="rejects", message=message, amount=summary.rejected_money or None)
        )
    return cautions


def _warn(file: ClaimFile) -> None:
    summary = file.summary
    for caution in cautions_of(file):
        if caution.is_warning:
            log.warning("%s: %s", file.name, caution.message)
    if summary.signs.absent and not summary.extracts:
        log.warning("%s has no column for %s", file.name, ", ".join(summary.signs.absent))
    if summary.rows_filtered == summary.rows_read:
        log.warning("%s: `where` keeps none of its rows", file.name)


def _report_precedence(file: ClaimFile, others: Sequence[ClaimFile]) -> None:
    replaced = {
        old: held
        for old in others
        if (held := [each for each, by in old.superseded.items() if by is file])
    }
    if replaced:
        names = ("its earlier version" if old.name == file.name else old.name for old in replaced)
        evaluations = [*chain(*replaced.values())]
        is_several = len({each.evaluation_date for each in evaluations}) > 1
        change = _correction_in_words(correction(file, replaced), has_several_dates=is_several)
        log.warning(
            "%s supersedes %s at %s, %s. If it should not, run `claimlife withdraw %s`",
            *(file.name, listed(dict.fromkeys(names)), _dates(evaluations)),
            *(change, file.sha256[:12]),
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


def _correction_in_words(change: Correction, *, has_several_dates: bool) -> str:
    amounts = {"paid": change.paid, "case reserves": change.incurred - change.paid}
    moved = listed(f"{name} by {amount:+,.2f}" for name, amount in amounts.items() if amount)
    effects = [
        *[f"leaves out {change.dropped:,} of its reports"] * bool(change.dropped),
        *[f"adds {counted(change.added, 'report')}"] * bool(change.added),
        f"moves {moved or 'no total'}" + " at the last" * has_several_dates,
    ]
    return f"and {listed(effects)}"


def _dates(evaluations: Collection[Evaluation]) -> str:
    first, *rest = sorted({held.evaluation_date for held in evaluations})
    return f"{first} to {rest[-1]}" if rest else str(first)
