"""What a source's files show together, though one of them alone may not."""

from collections.abc import Sequence

from claimlife import duck
from claimlife.ingest.findings import Caution
from claimlife.ingest.layouts.recoveries import NET_OR_GROSS
from claimlife.ingest.money_headers import ROUNDING
from claimlife.ingest.precedence import ClaimFile
from claimlife.ingest.stored_rows import scan, total_of
from claimlife.phrases import counted
from claimlife.settings.sources import Mapped, Source


def with_conventions(source: Source, files: Sequence[ClaimFile]) -> tuple[Source, list[Caution]]:
    """`source`, with the settings that its files show it to need, and a word on each."""
    update: dict[str, object] = {}
    said = []
    shown = {file.summary.signs.reserve for file in files}
    if shown - {None} == {"incurred", "assumed"}:
        update["reserve"] = "incurred"
    aged = [file for file in files if file.summary.signs.age_header and file.summary.evaluations]
    if aged and _ages_rise(aged):
        headers = sorted({str(file.summary.signs.age_header) for file in aged})
        mapped = Mapped(any=tuple((header,) for header in headers))
        update["columns"] = source.columns | {"age_at_evaluation": mapped}
        message = (
            f'"{headers[0]}" rises with the evaluations, so it is the age at each, and the age at '
            "injury is worked out from it"
        )
        said.append(Caution(topic="age", message=message, is_warning=False))
    return source.model_copy(update=update), said


def warn_of_net_totals(files: Sequence[ClaimFile]) -> None:
    """Where totals are net, what a closed claim recovers comes off its paid."""
    dated = [file for file in files if file.in_force and "recoveries" in file.summary.money]
    presumed = [file for file in dated if file.summary.signs.is_presumed_gross]
    if not presumed or any(c.topic == "recoveries" for f in presumed for c in f.summary.cautions):
        return
    columns = f"claim_id, evaluation_date, recoveries, {total_of('paid')} as paid"
    reports = " union all ".join(
        f"select {columns} from {scan(file.parquet)} where reject_reason is null"
        for file in _first_middle_and_last(dated)
    )
    with duck.connect() as connection:
        [(falling, level, amount)] = connection.execute(f"""
            with reports as not materialized ({reports}),

            totals as (select sum(recoveries) as amount from reports group by evaluation_date),

            changes as (
                select
                    coalesce(recoveries, 0) - lag(coalesce(recoveries, 0)) over claim as recovered,
                    paid - lag(paid) over claim as paid
                from reports semi join (from reports where recoveries > 0) using (claim_id)
                window claim as (partition by claim_id order by evaluation_date)
            )

            select
                count(*) filter (abs(paid + recovered) <= {ROUNDING}),
                count(*) filter (abs(paid) <= {ROUNDING}),
                (select max(amount) from totals)
            from changes where recovered > 2 * {ROUNDING}
        """).fetchall()
    if falling > level:
        message = (
            f"totals are taken as gross of recoveries of {amount:,.2f}, but paid has fallen by "
            f"just what was recovered on {counted(falling, 'claim')}. {NET_OR_GROSS}"
        )
        presumed[-1].cautions.append(Caution(topic="recoveries", message=message, amount=amount))


def _first_middle_and_last(files: Sequence[ClaimFile]) -> list[ClaimFile]:
    by_date = sorted(files, key=lambda f: max(e.evaluation_date for e in f.summary.evaluations))
    return list(dict.fromkeys([by_date[0], by_date[len(files) // 2], by_date[-1]]))


def _ages_rise(files: Sequence[ClaimFile]) -> bool:
    """From the first file to the last, or beside the date of birth."""
    some = _first_middle_and_last(files)
    columns = "claim_id, evaluation_date, injury_date, birth_date, age_at_injury as age"
    reports = " union all ".join(f"select {columns} from {scan(file.parquet)}" for file in some)
    with duck.connect() as connection:
        [(rising, level)] = connection.execute(f"""
            with claims as (
                select
                    arg_max(age, evaluation_date) - coalesce(
                        floor((max(injury_date) - max(birth_date)) / 365.25),
                        arg_min(age, evaluation_date)
                    ) as gain,
                    (max(evaluation_date) - if(
                        max(birth_date) is null, min(evaluation_date), max(injury_date)
                    )) / 365.25 as years
                from ({reports})
                where age is not null
                group by claim_id
            )

            -- A claim seen for under a year may pass no birthday, so it counts for that much less.
            select
                count(*) filter (gain > 0 and years > 0 and abs(gain - years) < 1.1),
                coalesce(sum(pow(least(years, 1), 2)) filter (gain = 0), 0)
            from claims
        """).fetchall()
    return bool(rising > level)
