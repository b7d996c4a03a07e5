"""Which reports are in force when several files hold the same evaluation.

Each evaluation of each carrier is settled on its own. A later file is a *correction*, and
supersedes an earlier one whole, if it was saved under the same name, or if it holds most of the
earlier one's claims and changes any. Files that share no claim, or agree on all that they share,
are *parts*. Anything else is refused. The order of arrival is in the manifest, so the archive
alone gives the same result.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import chain, combinations
from pathlib import Path
from typing import NamedTuple

import duckdb

from claimlife import duck
from claimlife.errors import ClaimlifeError
from claimlife.ingest.archive import Arrival
from claimlife.ingest.cache import Evaluation, ReadingSummary
from claimlife.ingest.findings import Caution
from claimlife.ingest.reading.cells import Place
from claimlife.ingest.stored_rows import report_columns, scan, total_of
from claimlife.settings.resources import Resources
from claimlife.settings.sources import Reserve, Source


@dataclass(eq=False)
class ClaimFile:
    """An archived file, and which of its reports count.

    They are the rows of `parquet` that have no `reject_reason`, less those of the `superseded`
    evaluations and the `repeated_lines`.
    """

    settings: Source
    arrival: Arrival
    parquet: Path
    summary: ReadingSummary
    names: set[str] = field(default_factory=set)
    """Every name that its content has had."""
    superseded: dict[Evaluation, "ClaimFile"] = field(default_factory=dict)
    """The file that corrects each."""
    repeated_lines: list[int] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    """Beside its summary's, those that its source's other files give rise to."""
    reserve_changes: Reserve | None = None
    """What its source's ledger's changes in reserve add up to."""
    is_fresh: bool = False
    """Whether it has just been read, and was not in the cache."""

    @property
    def source(self) -> str:
        return self.settings.name

    @property
    def name(self) -> str:
        return self.arrival.name

    @property
    def sha256(self) -> str:
        return self.arrival.sha256

    @property
    def place(self) -> Place:
        return Place(self.name, self.summary.tables)

    @property
    def in_force(self) -> list[Evaluation]:
        return [held for held in self.summary.evaluations if held not in self.superseded]


@dataclass(frozen=True)
class _Overlap:
    evaluation: Evaluation
    earlier_claims: int
    shared: int = 0
    differing: int = 0
    lines: tuple[int, int] = (0, 0)
    """In the earlier and the later file, of the first claim that differs."""


def settle(files: Sequence[ClaimFile], resources: Resources) -> None:
    """Mark what is superseded or repeated among one source's files, given in order of arrival."""
    holders: dict[Evaluation, list[int]] = defaultdict(list)
    for number, file in enumerate(files):
        for evaluation in file.summary.evaluations:
            holders[evaluation].append(number)
    contested = {held: numbers for held, numbers in holders.items() if len(numbers) > 1}
    if not contested:
        return
    with duck.connect(resources=resources) as connection:
        _load_shared_claims(connection, files, contested)
        overlaps = _overlaps(connection, files)
        for held, numbers in contested.items():
            # Names come first, so that a file that was saved over has no say against any other.
            for corrects in (_is_saved_over, _restates):
                for earlier, later in combinations(numbers, 2):
                    old, new = files[earlier], files[later]
                    if held in old.superseded or held in new.superseded:
                        continue
                    apart = _Overlap(held, old.summary.report_count(held))
                    overlap = overlaps.get((held, earlier, later), apart)
                    if corrects(old, new, overlap):
                        old.superseded[held] = new
        _mark_repeats(connection, files)


class Correction(NamedTuple):
    """What a file changes in the reports that it supersedes."""

    dropped: int
    added: int
    paid: Decimal
    """Money is cumulative, so this is the change at each carrier's latest such evaluation."""
    incurred: Decimal


def correction(new: ClaimFile, replaced: Mapping[ClaimFile, Sequence[Evaluation]]) -> Correction:
    def reports(file: ClaimFile, evaluations: Iterable[Evaluation]) -> str:
        held = ", ".join(
            f"({duck.literal(each.carrier)}, date '{each.evaluation_date}')" for each in evaluations
        )
        return f"""
            select
                carrier, evaluation_date, claim_id,
                {total_of("paid")} as paid, {total_of("incurred")} as incurred
            from {scan(file.parquet)}
            semi join (values {held}) as held (carrier, evaluation_date)
                using (carrier, evaluation_date)
            where reject_reason is null
        """

    earlier = " union ".join(reports(old, held) for old, held in replaced.items())
    with duck.connect() as connection:
        [row] = connection.execute(f"""
            with changes as (
                select
                    carrier, evaluation_date,
                    count(*) - count(later.paid) as dropped,
                    count(*) - count(earlier.paid) as added,
                    sum(coalesce(later.paid, 0) - coalesce(earlier.paid, 0)) as paid,
                    sum(coalesce(later.incurred, 0) - coalesce(earlier.incurred, 0)) as incurred
                from ({earlier}) as earlier
                full join ({reports(new, chain(*replaced.values()))}) as later
                    using (carrier, evaluation_date, claim_id)
                group by all
            )

            select sum(dropped), sum(added), sum(paid * is_last), sum(incurred * is_last)
            from (
                select *, (evaluation_date = max(evaluation_date) over (partition by carrier))::int
                    as is_last
                from changes
            )
        """).fetchall()
    return Correction(*row)


def _is_saved_over(old: ClaimFile, new: ClaimFile, overlap: _Overlap) -> bool:
    return new.name in old.names


def _restates(old: ClaimFile, new: ClaimFile, overlap: _Overlap) -> bool:
    if not overlap.differing:
        return False
    is_later = new.arrival.batch > old.arrival.batch
    if is_later and overlap.shared > overlap.earlier_claims / 2:
        return True
    why = (
        f"The second holds only {overlap.shared:,} of the first's {overlap.earlier_claims:,} "
        "claims, so it is not taken as a correction"
        if is_later
        else "They arrived together, so neither is taken as the correction"
    )
    raise ClaimlifeError(
        f"{old.place(overlap.lines[0])} and {new.place(overlap.lines[1])} differ on "
        f"one claim at {overlap.evaluation.evaluation_date} ({overlap.differing:,} such in all). "
        f"{why}.\n"
        "Take the wrong file out of the inbox or, if it is archived, run `claimlife withdraw FILE`."
        " If they hold separate claims that share numbers, give each a source of its own."
    )


def _load_shared_claims(
    connection: duckdb.DuckDBPyConnection,
    files: Sequence[ClaimFile],
    contested: dict[Evaluation, list[int]],
) -> None:
    """Make `held`, the reports of contested evaluations, and `shared`, those in several files."""
    numbers = sorted({number for holders in contested.values() for number in holders})
    reports = " union all ".join(
        f"select {number} as file_id, * from {scan(files[number].parquet)}" for number in numbers
    )
    connection.execute(
        "create temp table contested as select unnest(?) as carrier, unnest(?) as evaluation_date",
        [[held.carrier for held in contested], [held.evaluation_date for held in contested]],
    )
    connection.execute(f"""
        create temp view held as
        select * from ({reports}) semi join contested using (carrier, evaluation_date)
        where reject_reason is null;

        create temp table shared as
        select
            file_id, line, carrier, evaluation_date, claim_id,
            hash({", ".join(report_columns(files[0].settings))}) as content
        from held semi join (
            select claim_id, evaluation_date from held group by all having count(*) > 1
        ) using (claim_id, evaluation_date)
    """)


def _overlaps(
    connection: duckdb.DuckDBPyConnection, files: Sequence[ClaimFile]
) -> dict[tuple[Evaluation, int, int], _Overlap]:
    rows = connection.execute("""
        select
            earlier.carrier, earlier.evaluation_date, earlier.file_id, later.file_id,
            count(*),
            count(*) filter (earlier.content <> later.content),
            min([earlier.line, later.line]) filter (earlier.content <> later.content)
        from shared as earlier
        inner join shared as later
            on earlier.claim_id = later.claim_id
            and earlier.evaluation_date = later.evaluation_date
            and earlier.file_id < later.file_id
        group by all
    """).fetchall()
    overlaps = {}
    for carrier, day, earlier, later, *counts in rows:
        held = Evaluation(carrier=carrier, evaluation_date=day)
        overlaps[held, earlier, later] = _Overlap(
            held, files[earlier].summary.report_count(held), *counts
        )
    return overlaps


def _mark_repeats(connection: duckdb.DuckDBPyConnection, files: Sequence[ClaimFile]) -> None:
    """Of a report that several parts hold alike, the first to arrive counts."""
    gone: list[tuple[int, str, date]] = [
        (number, held.carrier, held.evaluation_date)
        for number, file in enumerate(files)
        for held in file.superseded
    ]
    repeats = connection.execute(
        """
        with gone as (
            select
                unnest(?::integer[]) as file_id,
                unnest(?::varchar[]) as carrier,
                unnest(?::date[]) as evaluation_date
        )

        select file_id, list(line order by line) from (
            select file_id, line
            from shared anti join gone using (file_id, carrier, evaluation_date)
            qualify file_id > min(file_id) over (partition by claim_id, evaluation_date)
        )
        group by file_id
        """,
        [[row[part] for row in gone] for part in range(3)],
    ).fetchall()
    for number, lines in repeats:
        files[number].repeated_lines = lines
