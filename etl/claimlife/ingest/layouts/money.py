"""What a loss run's totals include, as its own sums show, and the gross totals made from them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import product
from operator import eq
from typing import NamedTuple

from claimlife.ingest.layouts.column_alignment import Cells
from claimlife.ingest.layouts.description import TotalsConvention
from claimlife.ingest.layouts.recoveries import SAYS_NET, describe_as_given
from claimlife.ingest.layouts.typing_query import sum_of
from claimlife.ingest.money_headers import ROUNDING, Money, money_words
from claimlife.settings.claim_columns import BALANCES, PARTS

_ALL = (*PARTS, "total")
_TOO_MANY_FOR_CHANCE = 8

Values = dict[str, str]


class _Way(NamedTuple):
    """A way to read a total."""

    is_net: bool
    lacks_expense: bool


def work_out_totals(cells: Cells, columns: Collection[str]) -> TotalsConvention:
    """From table `typed`. Each finding is added to the description in words."""
    totals = TotalsConvention()
    if cells.reading.reader == 1:
        return totals
    totals.incurred_reserves = _incurred_reserves(cells, columns)
    for measure in BALANCES:
        _settle_total(cells, columns, totals, measure)
    _hold_to_setting(cells, columns, totals)
    _describe(cells, columns, totals)
    return totals


def stated_money(columns: Collection[str], totals: TotalsConvention) -> Values:
    """SQL for each amount that the file gives, with its totals made gross and whole."""
    values = {
        column: column
        for column in columns
        if column in {f"{p}_{m}" for p in (*_ALL, "net") for m in BALANCES}
    }
    for part in totals.incurred_reserves:
        values.setdefault(f"{part}_incurred", values.pop(f"{part}_outstanding"))
    for measure in ("paid", "incurred"):
        if _net_serves(values, measure):
            values[f"total_{measure}"] = values.pop(f"net_{measure}")
    parts = _with_all_measures(values, PARTS)
    for measure in BALANCES:
        total, expense = f"total_{measure}", parts.get(f"expense_{measure}")
        if total in totals.without_expense:
            expense = expense or (parts.get("expense_paid") if measure == "incurred" else None)
            values[total] += f" + coalesce({expense or 0}, 0)"
        if total in totals.net and "recoveries" in columns:
            values[total] += " + coalesce(abs(recoveries), 0)"
    return {column: f"({sql})" for column, sql in values.items()}


def money_values(columns: Collection[str], totals: TotalsConvention) -> Values:
    """SQL for the standard columns of money, with those that follow from others."""
    values = _with_all_measures(stated_money(columns, totals), PARTS)
    if "expense_paid" in values and any(f"{part}_incurred" in values for part in PARTS):
        values.setdefault("expense_incurred", values["expense_paid"])
    whole = {f"total_{m}": sql for m in BALANCES if (sql := sum_of_parts(values, m))}
    if "total_incurred" not in values and (values.keys() & {"total_paid", "total_outstanding"}):
        # A total of paid may hold more than the parts do, so incurred is built on it.
        whole.pop("total_incurred" if "total_outstanding" in whole | values else "", None)
    derived = _with_all_measures(whole | values, ["total"])
    if values.keys() & {"total_paid", "total_outstanding"} and "total_incurred" in derived:
        values["total_incurred"] = derived["total_incurred"]
    if values.keys() >= {"total_incurred", "total_outstanding"} and "total_paid" not in whole:
        values["total_paid"] = derived["total_paid"]
    if "recoveries" in columns:
        values["recoveries"] = "abs(recoveries)"
        for measure in ("paid", "incurred") if totals.are_parts_net else ():
            if net := values.get(f"total_{measure}") or sum_of_parts(values, measure):
                values[f"total_{measure}"] = f"({net} + coalesce(abs(recoveries), 0))"
    return {
        c: sql for c, sql in values.items() if not c.endswith("outstanding") and c[:4] != "net_"
    }


def sum_of_parts(values: Mapping[str, str], measure: str) -> str | None:
    """None unless there are both medical and indemnity."""
    if not values.keys() >= {f"medical_{measure}", f"indemnity_{measure}"}:
        return None
    return f"({sum_of([values[c] for p in PARTS if (c := f'{p}_{measure}') in values])})"


def _with_all_measures(given: Mapping[str, str], parts: Collection[str]) -> Values:
    """Any two of paid, outstanding and incurred give the third."""
    values = dict(given)
    for part in parts:
        paid, outstanding, incurred = (given.get(f"{part}_{m}") for m in BALANCES)
        if paid and outstanding and incurred:
            values[f"{part}_incurred"] = (
                f"coalesce({incurred}, coalesce({paid}, 0) + {outstanding})"
            )
        elif paid and outstanding:
            values[f"{part}_incurred"] = f"({sum_of([paid, outstanding])})"
        elif incurred and outstanding:
            values[f"{part}_paid"] = f"({incurred} - coalesce({outstanding}, 0))"
        elif incurred and paid:
            values[f"{part}_outstanding"] = f"({incurred} - coalesce({paid}, 0))"
    return values


def served_by_net(columns: Collection[str]) -> list[str]:
    """The totals for which these columns have only a net amount."""
    values = {column: column for column in columns}
    return [f"total_{measure}" for measure in BALANCES if _net_serves(values, measure)]


def _net_serves(values: Mapping[str, str], measure: str) -> bool:
    """A net amount is the total only where nothing gross gives one."""
    if f"net_{measure}" not in values or f"total_{measure}" in values:
        return False
    parts = _with_all_measures(values, PARTS)
    others = [m for m in BALANCES if m != measure]
    follows = all(f"total_{m}" in values or sum_of_parts(parts, m) for m in others)
    return not follows and not sum_of_parts(parts, measure)


def _words(cells: Cells, column: str) -> Money:
    headers = [
        table.grid.header.known_as[at]
        for table in cells.tables
        for at in table.matches.places.get(column, ())
    ]
    return (money_words(headers[0]) if headers else None) or Money(frozenset())


def _incurred_reserves(cells: Cells, columns: Collection[str]) -> list[str]:
    """Nothing is outstanding on a closed claim, so a reserve that equals its paid is incurred."""
    reading, source = cells.reading, cells.reading.source
    bare = [
        part
        for part in _ALL
        if f"{part}_outstanding" in columns
        and _words(cells, f"{part}_outstanding").is_bare_reserve
        and not cells.is_stated(f"{part}_outstanding")
    ]
    if "total" in bare and cells.tables[0].rows == "reserve_line":
        bare = [part for part in _ALL if f"{part}_outstanding" in columns]
    given = {column: column for column in columns}
    paid = {
        p: given.get(f"{p}_paid") or (p == "total" and sum_of_parts(given, "paid")) for p in bare
    }
    part = next((part for part in reversed(bare) if paid[part]), None)
    if part is None:
        return bare if source.reserve == "incurred" else []
    reserve, header = f"{part}_outstanding", cells.header(f"{part}_outstanding")
    header = cells.header("total_outstanding") if reserve not in cells.of else header
    incurred = given.get(f"{part}_incurred", "null")
    is_closed = "status = 'closed'" if "status" in columns else "false"
    [(like_incurred, like_outstanding, count, below, at_stake)] = cells.rows(f"""
        select
            count(*) filter (if({incurred} is null, {is_closed} and {reserve} = {paid[part]},
                {reserve} = {incurred})),
            count(*) filter (if({incurred} is null, {is_closed} and coalesce({reserve}, 0) = 0,
                abs({reserve} + {paid[part]} - {incurred}) <= {ROUNDING})),
            count(*),
            count(*) filter (coalesce({reserve}, 0) < {paid[part]}),
            sum({paid[part]})
        from typed
        where fault is null and {paid[part]} > {ROUNDING}
    """)
    seen = "incurred" if like_incurred > like_outstanding else "outstanding"
    fewer, more = sorted([like_incurred, like_outstanding])
    if source.reserve:
        if more and not fewer and seen != source.reserve:
            reading.refuse(
                f'{reading.name}: source "{source.name}" sets reserve = "{source.reserve}", but '
                f"{more:,} claims show that {header} is {seen}.\nRemove the setting."
            )
        return bare if source.reserve == "incurred" else []
    if 4 * fewer > more or (not more and not below and count >= _TOO_MANY_FOR_CHANCE):
        why = "Its closed claims show both" if more else "It is never less than what is paid"
        reading.refuse(
            f"{reading.name}: {header} may be what is still to be paid, or may include what has "
            f"been. {why}, and {at_stake:,.0f} turns on it.",
            '# reserve = "outstanding"',
            '# reserve = "incurred"',
        )
        return []
    reading.signs.reserve = (
        "incurred" if seen == "incurred" else "outstanding" if more or below else "assumed"
    )
    return bare if seen == "incurred" else []


def _settle_total(
    cells: Cells, columns: Collection[str], totals: TotalsConvention, measure: str
) -> None:
    """Choose the reading of one total that most rows bear out."""
    total, values = f"total_{measure}", stated_money(columns, totals)
    if total not in values:
        return
    parts = _with_all_measures(values, PARTS)
    expense = parts.get(f"expense_{measure}")
    expense = expense or (parts.get("expense_paid") if measure == "incurred" else None)
    may_be_net = measure != "outstanding"
    words, has_parts = _words(cells, total).meanings, bool(sum_of_parts(parts, measure))
    # Until the sums say otherwise, a total is as its header says, or as the total before it was.
    choice = _Way(
        is_net=may_be_net and _is_said_net(cells, columns, total),
        lacks_expense=bool(
            expense
            and not cells.is_stated(total)
            and ("loss" in words or totals.without_expense or _adds_expense(cells))
        ),
    )
    nets = {False, True} if may_be_net and "recoveries" in columns else {choice.is_net}
    ways = [_Way(*way) for way in product(sorted(nets), sorted({False, bool(expense)}))]
    if len(ways) > 1:
        recovered = "coalesce(abs(recoveries), 0)" if len(nets) > 1 else "0"
        spent = f"coalesce({expense or 0}, 0)"
        gross = _gross_another_way(_presumed(cells, columns, totals, measure), measure, columns)
        made = [
            f"{values[total]} + {recovered} * {w.is_net:d} + {spent} * {w.lacks_expense:d}"
            for w in ways
        ]
        agreeing = [f"count(*) filter (abs({sql} - {gross}) <= {ROUNDING})" for sql in made]
        [(*counts, is_exceeded)] = cells.rows(f"""
            select
                {", ".join(agreeing)},
                count(*) filter ({spent} > abs({values[total]}) + {recovered} + {ROUNDING})
                    > count(*) / 50
            from typed where fault is null
        """)
        votes = dict(zip(ways, counts, strict=True))
        usual = choice._replace(
            lacks_expense=choice.lacks_expense or (is_exceeded and not has_parts)
        )
        choice = max(ways, key=lambda way: (votes[way], sum(map(eq, way, usual))))
    totals.net += [total] * choice.is_net
    totals.without_expense += [total] * (choice.lacks_expense and not cells.is_stated(total))
    is_told = "total" in words or has_parts or cells.is_stated(total) or choice.lacks_expense
    if measure == "paid" and expense and not is_told and total in cells.of:
        _warn_of_expense(cells, expense)


def _hold_to_setting(cells: Cells, columns: Collection[str], totals: TotalsConvention) -> None:
    """A total that equals its parts is no proof of gross, since the parts may be net too."""
    source = cells.reading.source
    has_net = totals.net or any(column.startswith("net_") for column in columns)
    if source.totals == "net" and _has_parts(columns, totals) and not has_net:
        totals.are_parts_net = True
        return
    given = stated_money(columns, totals)
    for total in ("total_paid", "total_incurred") if source.totals else ():
        is_own = total in columns or (total in given and "total" in totals.incurred_reserves)
        if is_own and (total in totals.net) != (source.totals == "net"):
            cells.reading.refuse(
                f'{cells.reading.name}: source "{source.name}" sets totals = "{source.totals}", '
                f"but the file's own sums show that {cells.header(total)} is not.\n"
                "Remove the setting."
            )


def _has_parts(columns: Collection[str], totals: TotalsConvention) -> bool:
    parts = _with_all_measures(stated_money(columns, totals), PARTS)
    return any(sum_of_parts(parts, measure) for measure in ("paid", "incurred"))


def _is_said_net(cells: Cells, columns: Collection[str], total: str) -> bool:
    """By its own header, or else by the settings or the title."""
    if total not in columns and total.replace("total", "net") in columns:
        return True
    stated = cells.reading.source.totals
    return stated == "net" if stated else any(SAYS_NET.search(t.title) for t in cells.tables)


def _adds_expense(cells: Cells) -> bool:
    """Whether the settings make total_paid a sum with expense in it."""
    return any(
        set(places.get("total_paid", ())) > set(places["expense_paid"])
        for places in (table.matches.places for table in cells.tables)
        if "expense_paid" in places
    )


def _warn_of_expense(cells: Cells, expense: str) -> None:
    [(amount,)] = cells.rows(f"select sum({expense}) from typed where fault is null")
    own, other = cells.header("total_paid"), cells.header("expense_paid")
    if amount:
        cells.reading.warn(
            "expense",
            f"{own} is taken to include {other}, though nothing in the file shows it. Under "
            f"[source.columns], set total_paid = {own} if it does, or [{own}, {other}] if not, "
            "and the other totals likewise",
            amount,
        )


def _presumed(
    cells: Cells, columns: Collection[str], totals: TotalsConvention, measure: str
) -> Values:
    """The file's amounts, taking the totals yet to be settled at their headers' word."""
    later = [f"total_{m}" for m in BALANCES[BALANCES.index(measure) + 1 :]]
    given = stated_money(columns, totals)
    losses = [c for c in later if c in given and "loss" in _words(cells, c).meanings]
    nets = [
        c
        for c in later
        if c in given and c != "total_outstanding" and _is_said_net(cells, columns, c)
    ]
    presumed = replace(
        totals, without_expense=totals.without_expense + losses, net=totals.net + nets
    )
    return _with_all_measures(stated_money(columns, presumed), PARTS)


def _gross_another_way(values: Mapping[str, str], measure: str, columns: Collection[str]) -> str:
    """SQL for a total by its parts, or else by the other two totals."""
    if by_parts := sum_of_parts(values, measure):
        return by_parts
    paid, outstanding, incurred = (
        values.get(f"total_{m}") or sum_of_parts(values, m) for m in BALANCES
    )
    outstanding = outstanding or (
        "if(status = 'closed', 0, null)" if "status" in columns else "null"
    )
    if measure == "incurred":
        return f"({paid or 'null'} + {outstanding})"
    return f"({incurred or 'null'} - {outstanding})" if measure == "paid" else "null"


def _describe(cells: Cells, columns: Collection[str], totals: TotalsConvention) -> None:
    reading, said = cells.reading, cells.reading.description.money

    def headers(names: Collection[str]) -> str:
        own = (name if name in cells.of else name.replace("total_", "net_") for name in names)
        return " and ".join(map(cells.header, own))

    if totals.incurred_reserves:
        why = (
            "by the settings or the source's other files"
            if reading.source.reserve
            else "as the closed claims show"
        )
        reserves = [c for p in totals.incurred_reserves if (c := f"{p}_outstanding") in cells.of]
        said.append(f"{' and '.join(map(cells.header, reserves))} is incurred, {why}")
    if totals.without_expense:
        said.append(f"{headers(totals.without_expense)} leaves out expense, which is added to it")
    if totals.net and "recoveries" in columns:
        said.append(
            f"{headers(totals.net)} is net of recoveries, which are added back to make it gross"
        )
    elif totals.net:
        said.append(f"{headers(totals.net)} is net, and stays so, since no column gives recoveries")
    elif totals.are_parts_net and "recoveries" in columns:
        said.append("amounts are net of recoveries, which are added back to the totals alone")
    else:
        values = money_values(columns, totals)
        wholes = (values.get(f"total_{m}") or sum_of_parts(values, m) for m in ("paid", "incurred"))
        if paid := next(filter(None, wholes), None):
            describe_as_given(cells, columns, paid, has_parts=_has_parts(columns, totals))
