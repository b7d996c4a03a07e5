"""What a source's ledger comes to as a whole: when it runs, and what it lacks."""

import calendar
from collections.abc import Sequence
from datetime import date
from itertools import accumulate

import duckdb

from claimlife import duck
from claimlife.errors import ClaimlifeError
from claimlife.ingest.findings import Caution, Problem, Refusal
from claimlife.ingest.precedence import ClaimFile
from claimlife.ingest.stored_rows import ledger_of, scan, total_of
from claimlife.settings.sources import Reserve, Source

_WAYS: tuple[Reserve, ...] = ("outstanding", "incurred")
_LONGEST_PAUSE = 35
"""Days between two extracts, past which a month may be missing."""


def has_ledger(files: Sequence[ClaimFile]) -> bool:
    return any(file.summary.extracts for file in files)


def ledger_end(files: Sequence[ClaimFile]) -> date:
    """The date that a file says it runs to, or else the end of its last transaction's month."""
    ends = []
    for file in files:
        for extract in file.summary.extracts:
            last = extract.last
            month_end = last.replace(day=calendar.monthrange(last.year, last.month)[1])
            ends.append(file.summary.signs.ledger_end or month_end)
    return max(ends)


def ledger_rows(file: ClaimFile, files: Sequence[ClaimFile]) -> str:
    """SQL for a file's rows, less the days that a later file under the same name covers."""
    later = [f for f in files if f.arrival.batch > file.arrival.batch and f.name in file.names]
    covered = [
        f"_entry.transaction_date between '{extract.first}' and '{extract.last}'"
        for other in later
        for extract in other.summary.extracts
    ]
    if any(other.summary.signs.undated for other in later):
        covered.append("_entry.transaction_date is null")
    gone = " or ".join(covered) or "false"
    return f"select * from {scan(ledger_of(file.parquet))} where ({gone}) is not true"


def less_voids(rows: str) -> str:
    """SQL for these transactions, with nothing paid by a void cheque that no row takes back.

    It serves checks and `inspect`. The warehouse goes by int_transactions.
    """
    alike, is_void = "partition by claim_id, abs(total_payment)", "is_void and total_payment > 0"
    return f"""
        select * replace (if(
            {is_void}
                and count(*) filter ({is_void})
                    over ({alike} order by line rows unbounded preceding)
                > count(*) filter (total_payment < 0) over ({alike}),
            0, total_payment
        ) as total_payment)
        from ({rows})
    """


def _load(connection: duckdb.DuckDBPyConnection, files: Sequence[ClaimFile]) -> None:
    """Make `entries`, with overlaps dropped as nearly as a check needs, and `claims`."""
    known = "claim_id, line, injury_date, status, close_date"
    rows = " union all ".join(
        f"select {number} as file_id, {known}, {total_of('paid')} as paid, unnest(_entry), "
        "coalesce(total_incurred, total_paid, medical_paid, indemnity_paid) "
        "is not null as has_total, "
        "coalesce(total_incurred, _entry.total_outstanding) is not null as has_reserve "
        f"from ({ledger_rows(file, files)})"
        for number, file in enumerate(files)
        if file.summary.ledger_rows
    )
    reports = " union all ".join(
        f"select {known}, evaluation_date as day, {total_of('paid')} as paid, "
        "coalesce(total_paid, medical_paid, indemnity_paid) is not null as has_total "
        f"from {scan(file.parquet)} where reject_reason is null"
        + "".join(f" and evaluation_date <> '{held.evaluation_date}'" for held in file.superseded)
        for file in files
    )
    amounts = (
        "total_payment",
        "medical_payment",
        "expense_payment",
        "total_incurred_change",
        "recovery",
    )
    same = ", ".join(["claim_id", "transaction_date", *(f"coalesce({c}, 0)" for c in amounts)])
    connection.execute(f"""
        create temp view distinct_entries as
        select *, count(*) over (partition by {same}, nth) as copies
        from (
            select *, row_number() over (partition by file_id, extract_number, {same}) as nth
            from ({rows})
        )
        qualify row_number() over (partition by {same}, nth order by file_id) = 1;

        create temp table entries as {less_voids("from distinct_entries")};

        create temp view reports as {reports};

        create temp table claims as
        select
            claim_id,
            max(injury_date) as injury_date,
            arg_max(status, coalesce(day, date '9999-12-31')) as status,
            max(close_date) as close_date,
            bool_or(has_total and day <= date '{ledger_end(files)}') as has_total,
            count(transaction_date) as entries,
            sum(total_payment) as payments,
            sum(total_incurred_change) as reserve_changes,
            bool_or(total_incurred_change <> 0) as was_reserved,
            min([file_id, line]) filter (transaction_date is not null) as first_row
        from (select *, transaction_date as day from entries union all by name from reports)
        group by claim_id
    """)


def _reserve_changes(
    connection: duckdb.DuckDBPyConnection, source: Source, files: Sequence[ClaimFile]
) -> Reserve | None:
    """Whether payments draw on the reserves that a ledger sets, or it takes them off itself."""
    said = {file.summary.signs.reserve_changes: file.name for file in files}
    stated: set[Reserve] = {way for way in _WAYS if way in said or way == source.reserve_changes}
    if len(stated) > 1:
        raise ClaimlifeError(
            f"{said.get('incurred') or said['outstanding']}: the headers and settings of source "
            f'"{source.name}" give changes both in incurred and in outstanding.\nRemove '
            "reserve_changes, or send one kind."
        )
    if stated or "unsaid" not in said:
        return min(stated, default=None)
    [(drawn, taken_off, paid)] = connection.execute("""
        with days as (
            select claim_id, sum(total_payment) as paid, sum(total_incurred_change) as change
            from entries group by claim_id, transaction_date
        )

        select
            count(*) filter (is_closed and abs(reserve_changes - payments) < 0.01),
            count(*) filter (
                (is_closed and abs(reserve_changes) < 0.01)
                -- Every payment has its own fall in the reserve.
                or claim_id in (
                    select claim_id from days where paid > 0
                    group by claim_id having bool_and(abs(coalesce(change, 0) + paid) < 0.01)
                )
            ),
            coalesce(sum(payments), 0)
        from (
            select *, coalesce(status = 'closed', close_date is not null) as is_closed
            from claims where was_reserved and payments > 0
        )
    """).fetchall()
    if drawn > 4 * taken_off:
        return "incurred"
    if taken_off > 4 * drawn or not paid:
        return "outstanding"
    problem = Problem(
        f"{said['unsaid']}: nothing shows whether this ledger's changes in reserve already take "
        f"off each payment, and {paid:,.2f} of case reserve turns on it.\nIf each is a new level "
        'and no change, set neither, but put it in a column headed "Reserve Balance".',
        [
            '# reserve_changes = "outstanding"  # they do, and add up to what is still to be paid',
            '# reserve_changes = "incurred"  # they do not, and add up to paid plus outstanding',
        ],
    )
    raise Refusal([problem], source)


def check_ledger(source: Source, files: Sequence[ClaimFile]) -> list[Caution]:
    """Refuse a ledger that cannot be evaluated, and warn of one that may not be whole.

    Each file is told what the changes in reserve add up to.
    """
    start = min(extract.first for file in files for extract in file.summary.extracts)
    is_old = f"injury_date < date '{start}' - 366"
    with duck.connect() as connection:
        _load(connection, files)
        [(lost, lost_money, count, first_row, is_told, old, old_money)] = connection.execute(f"""
            select
                coalesce(sum(entries) filter (injury_date is null), 0),
                coalesce(sum(payments) filter (injury_date is null), 0),
                sum(entries),
                min(first_row) filter (injury_date is null),
                bool_or(status is not null or close_date is not null or was_reserved)
                    or (select bool_or(has_reserve) from entries),
                count(*) filter ({is_old} and not has_total),
                coalesce(sum(payments) filter ({is_old} and not has_total), 0)
            from claims
        """).fetchall()
        cautions = [
            *_against_reports(connection, start, ledger_end(files)),
            *_overlaps(connection),
        ]
        _check_signs(connection, files)
        meaning = _reserve_changes(connection, source, files)
    for file in files:
        file.reserve_changes = meaning
    if meaning:
        message = f"the ledger's changes in reserve add up to what is {meaning}"
        cautions.append(Caution(topic="reserve_changes", message=message, is_warning=False))
    name = next(file.name for file in files if file.summary.extracts)
    beside = (
        f'Put a list of claims among the files of source "{source.name}", '
        f"or name the column under [source.columns]"
    )
    if lost:
        file = files[first_row[0]]
        said = (
            f"{lost:,} of the ledger's {count:,} transactions, with payments of {lost_money:,.2f}, "
            "are on claims to which no file gives an injury date"
        )
        if lost == count or (lost / count > source.max_rejected and not source.where):
            raise ClaimlifeError(f"{file.place(first_row[1])}: {said}.\n{beside}.")
        why = ". `where` may have left those claims out" if source.where else f". {beside}"
        cautions.append(
            Caution(
                topic="unplaced", message=f"{said}, and are left out{why}", amount=abs(lost_money)
            )
        )
    if not is_told:
        raise ClaimlifeError(
            f"{name} is a ledger with no status, date of closing or reserve, "
            f"so nothing shows which "
            f"claims are open.\n{beside}."
        )
    if old:
        message = (
            f"the ledger starts on {start}, over a year after the injury of {old:,} of its claims, "
            f"so their paid of {old_money:,.2f} lacks whatever came before. Add the earlier "
            "transactions, or a loss run that gives paid to date"
        )
        cautions.append(Caution(topic="late_start", message=message, amount=abs(old_money)))
    return cautions + _pauses(files)


def _check_signs(connection: duckdb.DuckDBPyConnection, files: Sequence[ClaimFile]) -> None:
    """Some books of account show money going out as negative."""
    for (number,) in connection.execute("""
        select file_id from entries group by file_id
        having count(*) filter (total_payment < 0) > 4 * count(*) filter (total_payment > 0)
            and (select sum(total_payment) from entries) < 0
        limit 1
    """).fetchall():
        raise ClaimlifeError(
            f"{files[number].name}: its payments are nearly all negative.\n"
            "Save it with payments positive, and only their reversals negative."
        )


def _against_reports(
    connection: duckdb.DuckDBPyConnection, start: date, end: date
) -> list[Caution]:
    """Between two evaluations, or since its injury, a claim's paid should move by its payments."""
    [(count, gap)] = connection.execute(f"""
        with days as (
            select claim_id, transaction_date as day,
                sum(sum(total_payment)) over (partition by claim_id order by transaction_date)
                    as so_far
            from entries where transaction_date is not null group by claim_id, transaction_date
        ),

        gaps as (
            select
                reports.claim_id,
                max(paid - coalesce(so_far, 0)) as most,
                min(paid - coalesce(so_far, 0)) as least,
                bool_and(injury_date >= date '{start}') as is_covered
            from reports asof left join days
                on reports.claim_id = days.claim_id and reports.day >= days.day
            where has_total and reports.day between date '{start}' and date '{end}'
                and exists (from entries where total_payment is not null)
            group by reports.claim_id
        )

        select count(*), sum(gap) from (
            select if(is_covered, greatest(abs(most), abs(least)), greatest(most - least, -least))
                as gap from gaps
        )
        where gap > 2
    """).fetchall()
    message = (
        f"the ledger's payments differ from the loss run's paid on {count:,} claims, by "
        f"{gap or 0:,.2f}. The loss run is used from its date on; ask the sender for the difference"
    )
    return [Caution(topic="ledger_against_run", message=message, amount=gap)] if count else []


def _overlaps(connection: duckdb.DuckDBPyConnection) -> list[Caution]:
    """Two extracts that share some transactions of a span of days should share them all."""
    [(shared, money, apart)] = connection.execute("""
        with span as (
            select min(transaction_date) as first, max(transaction_date) as last
            from entries where copies > 1 group by file_id, extract_number
        )

        select
            count(*) filter (copies > 1),
            coalesce(sum(total_payment * (copies - 1)), 0),
            sum(abs(total_payment)) filter (copies = 1 and exists (
                from span where transaction_date > first and transaction_date < last
            ))
        from entries where transaction_date is not null
    """).fetchall()
    if not shared:
        return []
    message = (
        f"{shared:,} transactions stand in more than one extract, "
        f"and count once, which leaves out {money:,.2f}"
    )
    if not apart:
        return [Caution(topic="overlap", message=message, is_warning=False)]
    message += (
        f". Payments of {apart:,.2f} on the same days stand in only one, and count. If one extract "
        "corrects another, withdraw the old one"
    )
    return [Caution(topic="overlap", message=message, amount=apart)]


def _pauses(files: Sequence[ClaimFile]) -> list[Caution]:
    spans = sorted((e.first, e.last) for file in files for e in file.summary.extracts)
    reached = list(accumulate((last for _, last in spans), max))
    for last, (first, _) in zip(reached, spans[1:], strict=False):
        months = 12 * (first.year - last.year) + first.month - last.month
        if (first - last).days > _LONGEST_PAUSE and months > 1:
            message = (
                f"no extract of the ledger has a transaction between {last} and {first}. If one is "
                "missing, every later total is short by its payments"
            )
            return [Caution(topic="pause", message=message)]
    return []
