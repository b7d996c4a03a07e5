"""Checking a file's rows against its own rows of totals."""

from collections.abc import Mapping

import numpy as np

from claimlife.ingest.layouts.column_alignment import TABLE, Cells
from claimlife.ingest.layouts.reserve_lines import Labels
from claimlife.ingest.reading.numbers import rough_number
from claimlife.settings.sources import DecimalMark

_RATES = ("annual_benefit", "weekly_benefit", "weekly_wage")
_COUNT = (
    r"(?i)count\W{1,3}([\d,]{1,9})\b|\b([\d,]{1,9}) (?:claims|records|rows)\b"
    r'|^\W*(?:trailer|trl)(?:\W+\d{8})?\W+0*(\d{1,7})"?(?:[^-/.\d]|$)'
)
_CONTROL_RECORDS = 2
"""A count may include the header and the trailer."""

Numbers = Mapping[str, np.ndarray]


def check_own_totals(cells: Cells, labels: Labels, mark: DecimalMark) -> None:
    """Warn of the totals in `other_rows` that no run of rows adds up to, before any filter.

    A doubtful row that does not add up is a damaged claim, and goes back to table `cells`.
    """
    if not cells.rows("select 1 from other_rows where role <> 'remark' limit 1"):
        return
    money = {c: names for c, names in cells.of.items() if names[0] in cells.of_kind("money")}
    amounts = {
        column: f"list_sum([{', '.join(rough_number(name, mark) for name in names)}])"
        for column, names in money.items()
        if column not in _RATES
    }
    selected = "".join(f", if(fault is null, {sql}, null) as {c}" for c, sql in amounts.items())
    labelled = (
        f"coalesce({labels.part}, 'total') as part, coalesce({labels.measure}, '') as measure"
    )
    count = (
        "coalesce("
        + ", ".join(
            f"try_cast(replace(regexp_extract(text, '{_COUNT}', {n}), ',', '') as double)"
            for n in (1, 2, 3)
        )
        + ")"
    )
    rows = _numbers(
        cells,
        f"select line, {TABLE} as sheet, {labelled}, 1.0::double as count {selected} from cells",
    )
    totals = _numbers(
        cells,
        f"""select line, {TABLE} as sheet, {labelled}, {count} as count, says_total, role {selected}
        from other_rows where role <> 'remark'""",
    )
    breaks = _numbers(cells, "select line from other_rows")["line"]
    gaps = {column: _gaps(rows, totals, breaks, column) for column in amounts}
    gap = np.max([np.zeros(len(totals["line"])), *gaps.values()], axis=0)
    is_claim = (totals["role"] == "doubtful") & (gap > 0)
    if is_claim.any():
        lines = f"line in (select unnest({totals['line'][is_claim].tolist()}))"
        cells.rows(f"""
            insert into cells by name select * exclude (role, says_total)
            from other_rows where {lines};
            delete from other_rows where {lines}
        """)
    cells.rows("update other_rows set role = 'total' where role = 'doubtful'")
    gap[is_claim] = 0
    _report(cells, totals, gap, gaps, len(rows["line"]))
    has_money = np.any([~np.isnan(totals[column]) for column in amounts] or [is_claim], axis=0)
    if (has_money & ~is_claim).any() and not gap.any():
        cells.reading.description.inferred.append("the rows add up to the file's own totals")
    if not labels.known and not gap.any():
        short = _gaps(rows, totals, breaks, "count")
        for line, stated in list(
            zip(totals["line"][short > 0], totals["count"][short > 0], strict=True)
        )[:1]:
            cells.reading.warn(
                "own_totals",
                f"{cells.reading.place.within(int(line))} counts {stated:,.0f} rows, which is not "
                "the number above it. Ask the sender whether the file is whole",
            )


def _numbers(cells: Cells, query: str) -> Numbers:
    table = cells.connection.execute(f"{query} order by line").to_arrow_table()
    return {name: table[name].to_numpy() for name in table.column_names}


def _gaps(rows: Numbers, totals: Numbers, breaks: np.ndarray, column: str) -> np.ndarray:
    """How far each total is from its rows, or zero if it is within rounding of some run of them."""
    gaps = np.zeros(len(totals["line"]))
    is_lined = bool((rows["part"] != "total").any())
    for part, measure in set(zip(totals["part"], totals["measure"], strict=True)):
        is_own = (totals["part"] == part) & (totals["measure"] == measure)
        counts = rows["part"] == part
        if part == "total" and is_lined:
            counts = ~np.isin(rows["part"], ["total", "recoveries", "skip"])
        if measure:
            counts &= rows["measure"] == measure
        values = np.where(counts, np.nan_to_num(rows[column]), 0)
        own = {name: totals[name][is_own] for name in ("line", "sheet", column)}
        gaps[is_own] = _distances(rows, values, own, breaks, column)
    return gaps


def _distances(
    rows: Numbers, values: np.ndarray, totals: Numbers, breaks: np.ndarray, column: str
) -> np.ndarray:
    stated, running = totals[column], np.concatenate([[0], np.cumsum(values)])
    at = np.searchsorted(rows["line"], totals["line"])
    starts = np.searchsorted(rows["sheet"], totals["sheet"], "left")
    ends = np.searchsorted(rows["sheet"], totals["sheet"], "right")
    edges = np.unique(running[[0, -1, *starts, *ends, *np.searchsorted(rows["line"], breaks)]])
    # Each row may have been rounded to a dollar, and their errors add as a random walk's steps do.
    slack = _CONTROL_RECORDS if column == "count" else 0.01
    if column != "count" and np.array_equal(values, np.round(values)):
        slack = np.sqrt(len(values)) / 2
    elif column != "count":
        slack = max(1, np.sqrt(len(values)) / 100)

    def nearest(wanted: np.ndarray) -> np.ndarray:
        after = np.searchsorted(edges, wanted).clip(0, len(edges) - 1)
        return np.asarray(abs(edges[[after, (after - 1).clip(0)]] - wanted).min(axis=0))

    whole = running[ends] - running[starts]
    off = [nearest(running[at] - stated), abs(stated - whole), abs(stated - running[-1])]
    # A total may head its rows, if one heads the first.
    off += [nearest(running[at] + stated)] if (at == starts).any() else []
    is_wrong = np.min(off, axis=0) > slack
    if column == "count":
        is_wrong |= (stated < whole) & (at == ends) & (len(stated) == 1)

    def adds_up(sums: np.ndarray) -> np.ndarray:
        return np.asarray(np.minimum(nearest(running[at] - sums), abs(sums - whole)) <= slack)

    # Several together may divide their rows another way, as by status or by year: either those
    # that match no run, or the first few of a block.
    _, first, block = np.unique(at, return_index=True, return_inverse=True)
    together = np.bincount(block, np.where(is_wrong, stated, 0))[block]
    so_far = np.concatenate([[0], np.cumsum(np.nan_to_num(stated))])
    leading, order = so_far[1:] - so_far[first][block], np.arange(len(stated))
    last = np.full(len(first), -1)
    np.maximum.at(last, block, np.where(adds_up(leading) & (leading != 0), order, -1))
    is_wrong &= (~adds_up(together) | (together == stated)) & (order > last[block])
    before = np.maximum(np.concatenate([[0], at[:-1]]), starts)
    runs = [running[at] - running[before], running[at] - running[starts]]
    return np.where(is_wrong, np.min([abs(stated - run) for run in runs], axis=0), 0)


def _report(cells: Cells, totals: Numbers, gap: np.ndarray, gaps: Numbers, count: int) -> None:
    reading, is_wrong = cells.reading, gap > 0
    if not is_wrong.any():
        return
    unnamed = totals["line"][is_wrong & ~totals["says_total"]]
    if len(unnamed) >= max(2, count / 4):
        reading.refuse(
            f"{reading.place(int(unnamed[0]))}: the row has money but no claim number and date, "
            f"and is not a total of the rows above it ({len(unnamed):,} such rows in all).\n"
            f"If they "
            'are the lines of a claim, name their labels as reserve_line = "HEADER" under '
            "[source.columns]. If their money does not count, list how they begin, "
            'as in skip = ["Memo"].'
        )
        return
    worst = int(gap.argmax())
    column = max(gaps, key=lambda each: gaps[each][worst])
    others = f", and {is_wrong.sum() - 1:,} more totals disagree" if is_wrong.sum() > 1 else ""
    reading.warn(
        "own_totals",
        f"the total on {reading.place.within(int(totals['line'][worst]))} disagrees with its rows: "
        f"its {cells.header(column)} is {gap[worst]:,.2f} from their sum{others}. The rows are "
        "loaded as they stand; ask the sender whether any is missing",
        gap[worst],
    )
