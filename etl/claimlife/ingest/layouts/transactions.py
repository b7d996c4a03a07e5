"""A ledger's rows as changes in each claim's paid and incurred. dbt adds them up."""

import re
from collections.abc import Collection, Mapping
from itertools import product

from claimlife.ingest.layouts.column_alignment import TABLE, Cells
from claimlife.ingest.layouts.description import TotalsConvention
from claimlife.ingest.layouts.ledger_columns import BALANCES
from claimlife.ingest.layouts.ledger_signs import VOID_CELL, marks_voids
from claimlife.ingest.layouts.money import money_values
from claimlife.ingest.layouts.money_checks import Check
from claimlife.ingest.layouts.reserve_lines import Labels, row_amount
from claimlife.ingest.layouts.typing_query import sum_of
from claimlife.ingest.money_headers import ROUNDING, money_words
from claimlife.settings.claim_columns import CHANGES, PARTS

_ALL = (*PARTS, "total")
_CHANGES = {"paid": "payment", "outstanding": "reserve_change", "incurred": "incurred_change"}
_DECREASE = "decr|reduc|take.?down|release"
"""A label whose reserve falls, whatever sign its amount is written with."""
_NOT_VOID = r"(?i)no?|f|false|none|[-0/.: ]*|.*(1899|1900|9999|0001)([-/ ].*)?"
"""A no, or a date that only fills its cell."""


def mark_voids(cells: Cells) -> None:
    """Turn a column of flags, dates or remarks that marks void payments into their statuses."""
    for table in (table for table in cells.tables if "payment_status" in table.matches.places):
        cell, [header, *_] = cells.one("payment_status"), table.headers("payment_status")
        if marks_voids(header):
            is_void = f"not regexp_full_match({cell}, '{_NOT_VOID}')"
        elif "payment_status" in table.matches.on_trial:
            is_void = f"regexp_full_match({cell}, '{VOID_CELL}')"
        else:
            continue
        cells.fill("payment_status", f"if({is_void}, 'void', 'paid')", f"{TABLE} = {table.number}")


def transaction_checks(cells: Cells, values: Mapping[str, str]) -> list[Check]:
    """Of the rows that may be one cheque written twice. Reads table `typed`."""
    payment, number = values.get("total_payment"), values.get("transaction_number")
    if payment is None:
        return []
    written = sum_of([c for c in cells.of if c in CHANGES and c.endswith(("payment", "amount"))])
    alike = f"partition by claim_number, abs({payment})"
    checks = [
        Check(
            "voids",
            f"if(is_reversal and ({written}) > 0 and count(*) filter (not is_reversal) "
            f"over ({alike}) = 0, -({payment}), null)",
            "{amount} on {rows} is marked void and is taken off paid, but the file has no payment "
            "that it takes back. If those rows are the void cheques themselves, list their type as "
            "skip under [source.codes.transaction_type]",
        )
    ]
    if "reversal" in cells.of and re.search("(?i)void", cells.header("reversal")):
        is_alone = f"count(*) filter ({payment} > 0) over ({alike}) = 0"
        message = (
            f"{{amount}} on {{rows}} of {cells.header('reversal')} is taken off paid, but the file "
            "has no payment that it takes back. If void cheques are already left out of the "
            "payments, list that header in ignore"
        )
        unmatched = f"if(reversal <> 0 and {payment} < 0 and {is_alone}, -({payment}), null)"
        checks.append(Check("voids", unmatched, message))
    if number and re.search("(?i)che|chk|draft", cells.header("transaction_number")):
        cheque = f"partition by {TABLE}, {number}, claim_number, sign({payment})"
        is_copy = f"row_number() over ({cheque}, {payment} order by line) > 1"
        is_sound = f"regexp_matches({number}, '[1-9]') and not ({values.get('is_void', 'false')})"
        [(is_ever_split,)] = cells.rows(f"""
            select bool_or(is_split) from (
                select min({payment}) over ({cheque}) <> {payment} as is_split
                from typed where regexp_matches({number}, '[1-9]')
            )
        """)
        message = (
            "{amount} on {rows} repeats the number, claim and amount of a cheque above, and counts "
            "again. If those rows are copies, or give the cheque's whole amount on each of its "
            "lines, ask for a file with each payment once"
        )
        repeated = f"if({is_copy} and {is_sound}, nullif({payment}, 0), null)"
        checks += [Check("repeats", repeated, message)] * (not is_ever_split)
    return checks


def transaction_values(cells: Cells, labels: Labels, columns: Collection[str]) -> dict[str, str]:
    """SQL on table `typed` for each column of a transaction."""
    given, said = set(columns), labels.said
    # An amount whose label says nothing of its kind is a payment.
    cells.rows("""
        alter table typed add column is_reversal boolean;
        update typed set
            is_reversal = coalesce(measure = 'void', false),
            measure = if(coalesce(measure, 'void') = 'void', 'paid', measure)
    """)
    if "reversal" in given:
        _take_off_reversals(cells, "payment" if "payment" in given else "amount")
    changes: dict[str, dict[str, str]] = {}
    for (measure, change), part in product(_CHANGES.items(), _ALL):
        names = {each: f"{each}_{change}".removeprefix("total_") for each in _ALL}
        has_amounts = measure == "paid" or measure in said
        usable = {c for c in given & CHANGES.keys() if has_amounts or not c.endswith("amount")}
        is_given = part == "total" or said & set(PARTS) or {names[part], f"{part}_amount"} & usable
        if is_given and (sql := row_amount(usable, part, measure, names)):
            counts = "coalesce(part, '') not in ('recoveries', 'skip')"
            signed = f"if(is_reversal, -abs({sql}), {sql})"
            if measure != "paid":
                signed = f"if(regexp_matches(label, '{_DECREASE}'), -abs({sql}), {sql})"
            changes.setdefault(measure, {})[part] = f"if({counts}, coalesce({signed}, 0), 0)"
    for by_part in changes.values():
        by_part.setdefault("total", sum_of(list(by_part.values())))
    spent = {*CHANGES, *BALANCES, "payment_status", "recoveries", "reversal"}
    values = {column: column for column in columns if column not in spent}
    values |= _balances(cells, columns, changes.get("paid", {}).get("total"))
    values |= {f"{part}_payment": sql for part, sql in changes.get("paid", {}).items()}
    values |= _incurred_changes(cells, changes)
    values |= _recoveries(cells, given, said)
    if "payment_status" in given:
        values["is_void"] = "coalesce(payment_status = 'void', false)"
    if "is_void" in values and {"transaction_number", "total_payment"} <= values.keys():
        # A cheque may be listed when it is issued, and again when it is voided.
        cheque = f"partition by claim_number, transaction_number, {values['total_payment']}"
        values["is_void"] = (
            f"if(regexp_matches(transaction_number, '[1-9]'), "
            f"bool_or({values['is_void']}) over ({cheque}), {values['is_void']})"
        )
    members = [table.grid.sheet.member for table in cells.reading.description.tables]
    values["extract_number"] = f"{[members.index(m) + 1 for m in members]}[{TABLE} + 1]"
    values["entry_order"] = f"{_direction(cells)} * line"
    values.pop("evaluation_date", None)
    return values


def _take_off_reversals(cells: Cells, paid: str) -> None:
    """A row that is already negative, or is void by its type, has been taken back once."""
    cells.rows(f"""
        update typed set
            {paid} = coalesce({paid}, 0) - abs(reversal)
        where reversal <> 0
            and (coalesce({paid}, 0) = 0 or {paid} > 0 and not is_reversal)
    """)
    cells.reading.description.money.append(f"{cells.header('reversal')} is taken off payments")


def _incurred_changes(cells: Cells, changes: dict[str, dict[str, str]]) -> dict[str, str]:
    """As the file gives them. If they are changes in outstanding, payments are added on loading."""
    measure = next((measure for measure in ("incurred", "outstanding") if measure in changes), None)
    if measure is None:
        return {}
    headers = [h for table in cells.tables for c in CHANGES for h in table.headers(c)]
    says_so = any((words := money_words(h)) and "outstanding" in words.meanings for h in headers)
    cells.reading.signs.reserve_changes = (
        "incurred" if measure == "incurred" else "outstanding" if says_so else "unsaid"
    )
    return {f"{part}_incurred_change": sql for part, sql in changes[measure].items()}


def _recoveries(cells: Cells, given: set[str], said: set[str]) -> dict[str, str]:
    ways = []
    if "recoveries" in given:
        words = money_words(cells.header("recoveries"))
        if words and "running" in words.meanings:
            return {"recoveries": "abs(recoveries)"}
        ways.append("recoveries")
    if "recoveries" in said:
        amounts = [c for c in given & CHANGES.keys() if c.endswith(("payment", "amount"))]
        whole = [c for c in amounts if c in ("payment", "amount")] or amounts or ["0"]
        ways.append(f"if(part = 'recoveries' and measure = 'paid', {sum_of(sorted(whole))}, null)")
    if not ways:
        return {}
    recovery = f"coalesce({', '.join(f'nullif({way}, 0)' for way in ways)}, 0)"
    [(total,)] = cells.rows(f"select coalesce(sum({recovery}), 0) from typed where fault is null")
    cells.reading.description.money.append("paid is gross of recoveries")
    return {"recovery": f"-{recovery}" if total < 0 else recovery}


def _direction(cells: Cells) -> int:
    """1 if a claim's rows run from its first transaction to its last, and -1 if the other way."""
    [(rising,)] = cells.rows("""
        select coalesce(sum(sign(step)), 0) from (
            select transaction_date - lag(transaction_date)
                over (partition by claim_number order by line) as step
            from typed where fault is null
        )
    """)
    return -1 if rising < 0 else 1


def _balances(cells: Cells, columns: Collection[str], payment: str | None) -> dict[str, str]:
    """The totals to date beside each transaction, once they are seen to be the claim's."""
    given = [column for column in columns if column in BALANCES]
    if not given:
        return {}
    reading, values = cells.reading, money_values(given, TotalsConvention())
    paid = values.get("total_paid") or sum_of(
        [values[c] for p in PARTS if (c := f"{p}_paid") in values] or ["null"]
    )
    claim = f"partition by {TABLE}, claim_number"
    order = f"order by transaction_date, {_direction(cells)} * line"
    [(running, constant, count, has_parts, line)] = cells.rows(f"""
        with steps as (
            select line, part, {paid} - lag({paid}) over ({claim} {order}) as step,
                {payment or "null"} as paid
            from typed where fault is null
        )

        select
            count(*) filter (abs(step - paid) <= {ROUNDING}),
            count(*) filter (step = 0 and abs(paid) > {ROUNDING}),
            count(step),
            count(distinct part) filter (part in {PARTS}) > 1,
            min(line) filter (abs(step - paid) > {ROUNDING} and step <> 0)
        from steps
    """)
    is_constant = constant > 0 and line is None and 2 * constant > running
    is_stated = all(map(cells.is_stated, given))
    is_checked = payment is not None and paid != "null"
    if (is_checked and line and 2 * running < count) or (
        has_parts and not is_checked and not is_stated
    ):
        reading.refuse(
            f"{reading.name}: {', '.join(map(cells.header, given))} is not seen to be the whole "
            "claim's total after each transaction, and may be one reserve line's.\nLeave it out, "
            "so that the transactions alone are added up.",
            *(f"# {column} = false" for column in given),
            section="columns",
        )
    elif is_checked and line:
        [(gap,)] = cells.rows(f"""
            select sum(abs(step - paid)) from (
                select {paid} - lag({paid}) over ({claim} {order}) as step, {payment} as paid
                from typed where fault is null
            )
        """)
        reading.warn(
            "running_total",
            f"the total paid to date moves by other than the payments, by {gap:,.2f} in all (from "
            f"{reading.place.within(line)}). The total is used; "
            f"ask the sender whether rows are missing",
            gap,
        )
    for part in _ALL:
        if f"{part}_outstanding" in given and f"{part}_incurred" not in values:
            values[f"{part}_outstanding"] = f"{part}_outstanding"
    if is_constant:
        # Each row gives the total as it stood after the claim's last.
        is_last = (
            f"row_number() over ({claim}, fault is null {order}) = "
            f"count(*) over ({claim}, fault is null)"
        )
        values = {column: f"if({is_last}, {sql}, null)" for column, sql in values.items()}
    return values
