"""How today's reading of a file differs from that of the release which archived it."""

from pathlib import Path

from claimlife import duck
from claimlife.ingest.findings import Caution
from claimlife.ingest.ledgers import less_voids
from claimlife.ingest.stored_rows import ledger_of, scan, total_of
from claimlife.phrases import counted
from claimlife.settings.claim_columns import COLUMNS, PARTS

TOPIC = "changed"

# To fill a blank with one of these changes what a claim is valued at.
_GRAVE = {
    "benefit_type": "now.benefit_type in ('death', 'permanent_total', 'permanent_partial')",
    "status": "true",
    "death_date": "true",
    "birth_date": "true",
    "age_at_injury": "true",
}


def changes(before: Path, after: Path, has_ledger: bool) -> Caution | None:
    """From the reports in two Parquet files. None if they say the same."""
    with duck.connect() as connection:
        had = {row[0] for row in connection.execute(f"describe from {scan(before)}").fetchall()}
        old_parts = tuple(part for part in PARTS if f"{part}_paid" in had)
        for name, path, parts in (("was", before, old_parts), ("now", after, PARTS)):
            connection.execute(f"""
                create temp view {name} as
                select *, {total_of("paid", parts)} as _paid,
                    {total_of("incurred", parts)} as _incurred
                from {scan(path)} where reject_reason is null
            """)
        totals = """
            select max(evaluation_date), coalesce(sum(reports), 0),
                coalesce(arg_max(paid, evaluation_date), 0),
                    coalesce(arg_max(incurred, evaluation_date), 0)
            from (
                select evaluation_date, count(*) as reports, sum(_paid) as paid,
                    sum(_incurred) as incurred
                from {} group by 1
            )
        """
        was, now = (
            connection.execute(totals.format(name)).fetchall()[0] for name in ("was", "now")
        )
        columns = [c for c in COLUMNS if c in had and c not in ("evaluation_date", "state")]
        columns = [
            c for c in columns if not c.endswith(("_paid", "_incurred")) or c == "pd_incurred"
        ]
        differs = {c: f"was.{c} is distinct from now.{c}" for c in columns}
        grave = " or ".join(
            f"({test} and (was.{c} is not null or {_GRAVE.get(c, 'false')}))"
            for c, test in differs.items()
        )
        [(at_stake, *counts)] = connection.execute(f"""
            select
                sum(greatest(now._paid, now._incurred)) filter ({grave}),
                count(*) filter (was._paid <> now._paid or was._incurred <> now._incurred),
                {", ".join(f"count(*) filter ({test})" for test in differs.values())}
            from was inner join now using (claim_id, evaluation_date)
        """).fetchall()
        entries = less_voids(f"select claim_id, line, unnest(_entry) from {scan(ledger_of(after))}")
        payments = f"select coalesce(sum(total_payment), 0) from ({entries})"
        paid = connection.execute(payments).fetchall()[0][0] if has_ledger else 0
    said, amounts = [], [] if at_stake is None else [at_stake]
    if has_ledger:
        said.append(f"it holds a ledger, with payments of {paid:,.2f}")
        amounts.append(abs(paid - was[2]))
    if was[0] != now[0] and was[0] and now[0]:
        said.append(f"its evaluation date is {now[0]}, and was {was[0]}")
        amounts.append(max(now[2:]))
    for at, (words, form) in enumerate(
        [("reports are", ","), ("paid is", ",.2f"), ("incurred is", ",.2f")], 1
    ):
        if was[at] != now[at] and (now[1] or not has_ledger):
            said.append(
                f"{words} {now[at]:{form}}, and {'were' if at == 1 else 'was'} {was[at]:{form}}"
            )
            amounts.append(abs(now[at] - was[at]) * (at > 1))
    if has_ledger and not now[1]:
        said.append(f"as a loss run it gave paid of {was[2]:,.2f}")
    names = ["paid or incurred", *columns]
    said += [
        f"{name} differs in {counted(n, 'report')}"
        for name, n in zip(names, counts, strict=True)
        if n
    ]
    if not said:
        return None
    return Caution(
        topic=TOPIC,
        message=f"it is read otherwise than when it was archived: {'; '.join(said)}",
        amount=round(float(max(amounts)), 2) if amounts else None,
        is_warning=bool(amounts or counts[0]),
    )


def kept_as_first_read(cause: Exception, money: dict[str, float]) -> Caution:
    """For a file that would now be refused."""
    lines = str(cause).partition("\nAdd to source")[0].partition("\n\n")[0].split("\n")
    at_stake = max(
        (size for c, size in money.items() if c.endswith(("_paid", "_incurred"))), default=0
    )
    return Caution(
        topic="first_reading",
        message=(
            f"it is loaded as it was when archived, with {at_stake:,.2f}, though that may be wrong "
            f"and a new file like it would be refused. {' '.join(lines[:2])} "
            "Run `claimlife inspect` on it for the cure"
        ),
        amount=round(at_stake, 2),
    )
