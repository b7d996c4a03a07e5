"""Which reports are in force when several files hold the same evaluation.

Files are taken in order of arrival, and each evaluation of each carrier is settled on its own.
A later file is a *correction*, and supersedes an earlier one whole, if it came under the same
name, or if it holds most of the earlier one's claims and changes any. Files that share no claim,
or agree on all that they share, are *parts*. Anything else is refused.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import duckdb

from claimlife import duck
from claimlife.errors import ClaimlifeError
from claimlife.ingest.archive import Arrival
from claimlife.ingest.cache import Evaluation, Summary, report_columns, scan
from claimlife.settings.resources import Resources
from claimlife.settings.sources import Source


@dataclass(eq=False)
class ClaimFile:
    """An archived file, and which of its reports count.

    They are the rows of `parquet` that have no `reject_reason`, less those of the `superseded`
    evaluations and the `repeated_lines`.
    """

    settings: Source
    arrival: Arrival
    parquet: Path
    summary: Summary
    superseded: dict[Evaluation, "ClaimFile"] = field(default_factory=dict)
    repeated_lines: list[int] = field(default_factory=list)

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
    def in_force(self) -> list[Evaluation]:
        return [held for held in self.summary.evaluations if held not in self.superseded]


@dataclass(frozen=True)
class _Overlap:
    shared: int
    differing: int
    earlier_claims: int
    lines: tuple[int, int]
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
        overlaps = _overlaps(connection)
        for evaluation, numbers in contested.items():
            for position, later in enumerate(numbers):
                for earlier in numbers[:position]:
                    old, new = files[earlier], files[later]
                    overlap = overlaps.get((evaluation, earlier, later))
                    if evaluation not in old.superseded and old.name == new.name:
                        old.superseded[evaluation] = new
                    elif overlap and _corrects(old, new, evaluation, overlap, files):
                        old.superseded[evaluation] = new
        _mark_repeats(connection, files)


def _corrects(
    old: ClaimFile,
    new: ClaimFile,
    evaluation: Evaluation,
    overlap: _Overlap,
    files: Sequence[ClaimFile],
) -> bool:
    if evaluation in old.superseded or not overlap.differing:
        return False
    is_later = new.arrival.batch > old.arrival.batch
    if is_later and overlap.shared > overlap.earlier_claims / 2:
        return True
    if any(
        other.name in (old.name, new.name)
        and other.arrival.batch >= new.arrival.batch
        and other not in (old, new)
        and evaluation in other.summary.evaluations
        for other in files
    ):
        return False  # One of the two is replaced under its own name, which ends the dispute.
    why = (
        f"The second holds only {overlap.shared:,} of the first's {overlap.earlier_claims:,} "
        "claims, so it is not taken as a correction"
        if is_later
        else "They arrived together, so neither is taken as the correction"
    )
    raise ClaimlifeError(
        f"{old.name}, line {overlap.lines[0]} and {new.name}, line {overlap.lines[1]} differ on "
        f"one claim at {evaluation.evaluation_date} ({overlap.differing:,} such in all). {why}.\n"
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


def _overlaps(connection: duckdb.DuckDBPyConnection) -> dict[tuple[Evaluation, int, int], _Overlap]:
    rows = connection.execute("""
        with sizes as (select file_id, carrier, evaluation_date, count(*) as claims from held group by all)

        select
            earlier.carrier, earlier.evaluation_date, earlier.file_id, later.file_id,
            count(*),
            count(*) filter (earlier.content <> later.content),
            any_value(sizes.claims),
            min([earlier.line, later.line]) filter (earlier.content <> later.content)
        from shared as earlier
        inner join sizes using (file_id, carrier, evaluation_date)
        inner join shared as later
            on earlier.claim_id = later.claim_id
            and earlier.evaluation_date = later.evaluation_date
            and earlier.file_id < later.file_id
        group by all
    """).fetchall()
    return {
        (Evaluation(carrier=carrier, evaluation_date=day), earlier, later): _Overlap(*counts)
        for carrier, day, earlier, later, *counts in rows
    }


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
            select file_id, line from shared anti join gone using (file_id, carrier, evaluation_date)
            qualify file_id > min(file_id) over (partition by claim_id, evaluation_date)
        )
        group by file_id
        """,
        [[row[part] for row in gone] for part in range(3)],
    ).fetchall()
    for number, lines in repeats:
        files[number].repeated_lines = lines
