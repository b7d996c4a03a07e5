"""Checking the money that was read against the rest of the file."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from claimlife.ingest.findings import toml_list, toml_string
from claimlife.ingest.layouts.column_alignment import TABLE, Cells
from claimlife.ingest.layouts.description import TotalsConvention
from claimlife.ingest.layouts.money import money_values, stated_money, sum_of_parts
from claimlife.ingest.money_headers import ROUNDING, money_words
from claimlife.phrases import counted
from claimlife.settings.claim_columns import PARTS

_MEASURES = {"paid": "paid|payment", "outstanding": "reserve|outstanding|o/s", "incurred": "incur"}
_TOO_MANY_FOR_CHANCE = 3
_OTHER_PERIOD = re.compile(
    r"(?i)\b(?:f?[yqm]td|(?:year|quarter|month)[- ]to[- ]date|change(?: in)?"
    r"|(?:this|current|last|in|prior|previous) (?:period|month|quarter|year)|prior|previous)\b"
)


class Check(NamedTuple):
    topic: str
    amount: str
    """SQL for the money at stake in a row, or null if it is sound."""
    message: str
    """With room for the {rows} that fail and their {amount}."""
    share: float = 0
    """The share of rows that may fail unremarked."""


def sums(cells: Cells, columns: Collection[str], totals: TotalsConvention) -> Iterator[Check]:
    """Parts against totals, and paid plus outstanding against incurred."""
    values = stated_money(columns, totals)
    cure = "Check the reading with `claimlife inspect`, or ask the sender"

    def gap(one: str, other: str, *excuses: str) -> str:
        tests = [f"abs({one} - {other} - ({excuse})) > {ROUNDING}" for excuse in ("0", *excuses)]
        return f"if({' and '.join(tests)}, abs({one} - {other}), null)"

    for measure, words in _MEASURES.items():
        total, parts = values.get(f"total_{measure}"), sum_of_parts(values, measure)
        unread = [n for header, n in cells.unread_money.items() if re.search(words, header.lower())]
        excuses = [f"coalesce({name}, 0)" for name in unread]
        excuses += [" + ".join(excuses)] if len(excuses) > 1 else []
        if cells.is_stated(f"total_{measure}"):
            excuses.append(f"-coalesce({values.get(f'expense_{measure}', '0')}, 0)")
        said = f"total_{measure} ({cells.header(f'total_{measure}')})"
        if total and parts:
            message = (
                f"{said} differs from the sum of its parts on {{rows}}, by {{amount}}. "
                f"The total is used. {cure}"
            )
            yield Check("parts", gap(total, parts, *excuses), message)
        elif total and (
            part := values.get(f"medical_{measure}") or values.get(f"indemnity_{measure}")
        ):
            excess = f"if({part} > abs({total}) + {ROUNDING}, {part} - {total}, null)"
            yield Check(
                "parts",
                excess,
                f"{said} is less than one of its parts on {{rows}}, by {{amount}}. {cure}",
            )
    for part in ("total", *PARTS):
        paid, outstanding, incurred = (values.get(f"{part}_{measure}") for measure in _MEASURES)
        if paid and incurred and outstanding:
            message = (
                f"{part}_incurred differs from paid plus outstanding on {{rows}}, by {{amount}}. "
                f"Incurred is used. {cure}"
            )
            differs = gap(incurred, f"(coalesce({paid}, 0) + {outstanding})")
            # A sheet with no column of paid has it worked out from the other two.
            unpaid = [
                table.number
                for table in cells.tables
                if table.matches.places.keys() >= {f"{part}_incurred", f"{part}_outstanding"}
                and f"{part}_paid" not in table.matches.places
                and table.rows == "claim"
            ]
            yield Check("incurred", f"if({TABLE} in {[-1, *unpaid]}, null, {differs})", message)
        elif paid and incurred:
            message = f"{part}_incurred is less than paid on {{rows}}, by {{amount}}. {cure}"
            short = f"if({paid} - {incurred} > {ROUNDING}, {paid} - {incurred}, null)"
            yield Check("incurred", short, message, 0.1)
            if "status" in columns and f"{part}_incurred" in cells.of:
                having = [t.number for t in cells.tables if t.headers(f"{part}_incurred")]
                is_blank = f"{TABLE} in {[-1, *having]} and {incurred} is null"
                message = (
                    f"{part}_incurred is blank for closed claims with {{amount}} paid, on "
                    "{rows}, so incurred is understated. Ask the sender to fill it in"
                )
                blank = f"if({is_blank} and status = 'closed', nullif({paid}, 0), null)"
                yield Check("incurred", blank, message)
    recovered = "coalesce(abs(recoveries), 0)" if "recoveries" in columns else None
    for measure in ("paid", "incurred"):
        net, gross = values.get(f"net_{measure}"), f"{{{measure}}}"
        if net:
            message = (
                f"{cells.header(f'net_{measure}')} differs from the gross amount less the "
                f"recoveries that are read, on {{rows}}, by {{amount}}. "
                f"The gross amount is used. {cure}"
            )
            yield Check("net", gap(gross, f"({net} + {recovered or 0})"), message)
    whole = money_values(columns, totals)
    lacking = [part for part in ("medical", "indemnity") if f"{part}_paid" not in whole]
    if "total_incurred" in whole and "total_paid" not in whole and len(lacking) == 1:
        message = (
            f"no column gives {lacking[0]}_paid or total_paid, so any {lacking[0]} that is paid "
            "counts among the {amount} outstanding on {rows}. Name one under [source.columns]"
        )
        yield Check("parts", "nullif({incurred} - coalesce({paid}, 0), 0)", message)
    if "expense_incurred" in values and not values.keys() & {
        "expense_paid",
        "expense_outstanding",
        "total_paid",
    }:
        message = (
            "expense is in incurred, but no column gives what is paid of it, "
            "so {amount} on {rows} counts as outstanding. "
            "Name the column as expense_paid under [source.columns]"
        )
        yield Check("expense", f"nullif({values['expense_incurred']}, 0)", message)


def excuse_repeats(cells: Cells, columns: Collection[str], money: Mapping[str, str]) -> None:
    """An unread column that equals a total on every row holds no money that is missed."""
    totals = {"paid": money["paid"], "incurred": money["incurred"]}
    totals["the case reserve"] = f"{money['incurred']} - {money['paid']}"
    if "recoveries" in columns:
        totals["incurred less recoveries"] = f"{money['incurred']} - coalesce(abs(recoveries), 0)"
    for header, name in list(cells.unread_money.items()):
        tests = [
            f"bool_and(abs(coalesce({name}, 0) - coalesce({sql}, 0)) < 0.02)"
            for sql in totals.values()
        ]
        [(count, *equal)] = cells.rows(
            f"select count(nullif({name}, 0)), {', '.join(tests)} from typed where fault is null"
        )
        if count >= _TOO_MANY_FOR_CHANCE and any(equal):
            del cells.unread_money[header]
            total = list(totals)[equal.index(True)]
            cells.reading.description.inferred.append(f"{toml_string(header)} only repeats {total}")


def excuse_other_periods(cells: Cells, money: Mapping[str, str]) -> None:
    """Beside the totals to date, one period's money or an earlier total is not missed."""
    read = [h for table in cells.tables for c in table.matches.places for h in table.headers(c)]
    # "Current Paid" and "Prior Paid" may be two parts of what is paid.
    is_partial = any(re.search("(?i)current.*paid|paid.*current", header) for header in read)
    for header, name in list(cells.unread_money.items()):
        rest, count = _OTHER_PERIOD.subn("", header.replace("_", " "))
        words = money_words(rest) if count and not is_partial else None
        if not words or words.measure not in _MEASURES:
            continue
        is_paid = words.measure == "paid"
        total = money["paid" if is_paid else "incurred"]
        is_within = f"coalesce({name}, 0) <= {total} + {ROUNDING}" if is_paid else "true"
        [(is_excused,)] = cells.rows(f"""
            select count({total}) > 0 and count(*) filter (not ({is_within})) <= count(*) / 50
            from typed where fault is null
        """)
        if is_excused:
            del cells.unread_money[header]
            said = f"{toml_string(header)} is of another period, and is not read"
            cells.reading.description.inferred.append(said)


def run_checks(
    cells: Cells, checks: Collection[Check], money: Mapping[str, str], period: str
) -> None:
    """Warn of each check that fails on table `typed`, with the most money of any one `period`.

    `money` has SQL for a row's "paid", its "incurred", and the greater, its "money".
    """
    unread = {
        header: Check("unread", f"nullif({name}, 0)", "")
        for header, name in cells.unread_money.items()
    }
    dates = Check(
        "dates",
        "if(impossible is not null, {money}, null)",
        "a date of birth, closing or death cannot be true beside the date of injury, and is left "
        "blank, on {rows} with {amount}. Ask the sender to correct it",
    )
    every = [*checks, dates, *unread.values()]
    amounts = [f"if(fault is null, {_filled(check.amount, money)}, null)" for check in every]
    amounts.append(f"if(fault is null, null, {money['money']})")
    numbers = range(len(amounts))
    named = ", ".join(f"{sql} as a{n}" for n, sql in enumerate(amounts))
    by_period = ", ".join(
        f"count(a{n}) as n{n}, sum(a{n}) as s{n}, min(line) filter (a{n} is not null) as l{n}"
        for n in numbers
    )
    [(count, *found)] = cells.rows(f"""
        select sum(size), {", ".join(f"sum(n{n}), max(abs(s{n})), min(l{n})" for n in numbers)}
        from (
            select count(*) as size, {by_period}
            from (select line, {period} as period, {named} from typed)
            group by period
        )
    """)
    *results, (_, rejected, _) = zip(found[::3], found[1::3], found[2::3], strict=True)
    reading, told = cells.reading, set()
    reading.rejected_money += float(rejected or 0)
    for check, (failed, amount, line) in zip(every, results, strict=True):
        if failed and check.message and failed > check.share * count and check.topic not in told:
            told.add(check.topic)
            rows = f"{counted(failed, 'row')} (from {reading.place.within(line)})"
            words = {"rows": rows, "amount": f"{amount:,.2f}"}
            reading.warn(check.topic, _filled(check.message, words), amount)
    sizes = {
        h: float(r[1])
        for h, r in zip(unread, results[len(every) - len(unread) :], strict=True)
        if r[0]
    }
    if sizes:
        reading.signs.unread += sizes
        listed = ", ".join(f"{toml_string(header)} ({size:,.0f})" for header, size in sizes.items())
        reading.warn(
            "unread",
            f"money is not read from {listed}. Name what counts under [source.columns], where a "
            f"list of headers is their sum, and the rest in ignore = {toml_list(list(sizes))}",
            max(sizes.values()),
        )


def _filled(text: str, values: Mapping[str, str]) -> str:
    """As `format`, but blind to the braces in a user's headers."""
    return re.sub(r"\{(\w+)\}", lambda found: values.get(found[1], found[0]), text)
