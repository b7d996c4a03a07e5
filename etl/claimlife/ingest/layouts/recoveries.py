"""What is said of a loss run whose sums do not show its totals to be net of recoveries."""

import re
from collections.abc import Collection

from claimlife.ingest.layouts.column_alignment import Cells
from claimlife.ingest.money_headers import ROUNDING

SAYS_NET = re.compile(r"(?i)(?<!not )\bnet of (all |any )?(recover|subro|salvage)")
NET_OR_GROSS = (
    'Set totals = "net" for the source if they have been taken off, or totals = "gross" if not'
)
_SHARE_WORTH_ASKING = 0.01
"""Of what is paid."""


def describe_as_given(
    cells: Cells, columns: Collection[str], paid: str, *, has_parts: bool
) -> None:
    """`paid` is SQL for a row's total in table `typed`."""
    reading, said = cells.reading, cells.reading.description.money
    words = [*(table.title for table in cells.tables), *cells.net_remarks]
    stated, says_net = reading.source.totals, any(map(SAYS_NET.search, words))
    if "recoveries" not in columns:
        if stated == "net" or (says_net and not stated):
            said.append("amounts are said to be net, and stay so, since no column gives recoveries")
        return
    period = "evaluation_date" if "evaluation_date" in columns else "fault"
    [(amount, most_paid, is_exceeded)] = cells.rows(f"""
        select max(amount), max(paid), bool_or(is_exceeded) from (
            select
                sum(abs(recoveries)) as amount,
                sum({paid}) as paid,
                bool_or(recoveries <> 0 and abs(recoveries) > {paid} + {ROUNDING}) as is_exceeded
            from typed where fault is null group by {period}
        )
    """)
    if not amount:
        return
    if stated or "net_incurred" in columns or "net_paid" in columns:
        said.append("totals are gross of recoveries")
        return
    said.append(
        'totals are taken as gross of recoveries, since no sum shows (totals = "net" sets this)'
    )
    reading.signs.is_presumed_gross = True
    is_large = float(amount) >= _SHARE_WORTH_ASKING * float(most_paid or 0)
    # Payments by kind are seldom net, so with those it takes some sign to raise the question.
    doubts = {
        "a title or remark says that amounts are net": says_net,
        "some are less than their recoveries": is_exceeded,
        "nothing in the file shows it": is_large and not has_parts,
    }
    if doubt := next((words for words, holds in doubts.items() if holds), None):
        taken = f"totals are taken as gross of recoveries of {amount:,.2f}"
        reading.warn("recoveries", f"{taken}, but {doubt}. {NET_OR_GROSS}", amount)
