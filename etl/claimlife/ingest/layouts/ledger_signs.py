"""Unread columns and names that show some of a ledger's rows to be no payments."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePosixPath

from claimlife.ingest.codes import NOT_SIMPLY_PAID, hints_of_voids, label_of
from claimlife.ingest.findings import Problem, toml_string
from claimlife.ingest.layouts.description import ClaimTable
from claimlife.ingest.reading.grid import key
from claimlife.ingest.samples import figure, filled, looks_like_money
from claimlife.settings.claim_columns import CHANGES
from claimlife.settings.sources import Source

_VOID_HEADER = re.compile(
    r"(is|date|check|cheque|payment)?(void(ed)?|stop(ped)?(pay(ment)?)?|cancell?ed)"
    r"(date|dt|on|flag|ind|indicator|yn)?"
)
_SIGN_HEADER = re.compile(
    r"(is)?(drcr|crdr|dc|debit(or)?credit|credit(debit)?|sign|revers(al|ed))(flag|ind|indicator|yn)?"
)
VOID_CELL = r"(?i)\W*(void(ed)?|stopped|stop pay(ment)?)\W*"
_OTHER_MONEY = re.compile(r"(?i)\b(reserves?|recover(y|ies|ed)|subro\w*)\b|^(cr|credit)$")


def heed_signs(table: ClaimTable, place: str, source: Source, file_name: str) -> None:
    """Change the table's columns to suit, or add to its problems."""
    ignored = set(map(key, source.ignore))
    free = [
        at
        for at, name in enumerate(table.grid.header.names)
        if not table.taken_for(at) and key(name) not in ignored
    ]
    if "payment_status" not in {*table.matches.places, *source.columns}:
        _find_voids(table, free)
    _prefer_a_cheques_lines(table, free)
    _settle_reversals(table)
    if "transaction_type" not in {*table.matches.places, *source.columns}:
        _heed_name(table, place, file_name)
        _check_amounts_are_told_apart(table, place, free)
    _check_marks_of_credits(table, place, free)


def marks_voids(header: str) -> bool:
    """Whether anything but a no in this column makes a payment void."""
    return bool(_VOID_HEADER.fullmatch(key(header)))


def _find_voids(table: ClaimTable, free: Sequence[int]) -> None:
    grid = table.grid
    found = [at for at in free if marks_voids(grid.header.names[at])] or [
        at for at in free if any(re.fullmatch(VOID_CELL, text) for text in set(filled(grid, at)))
    ]
    if found:
        table.matches.places["payment_status"] = (found[0],)
        table.matches.on_trial.add("payment_status")


def _prefer_a_cheques_lines(table: ClaimTable, free: Sequence[int]) -> None:
    """A cheque's whole amount may stand on each of its lines, beside their own."""
    places = table.matches.places
    column = next((c for c in ("payment", "amount") if c in places), None)
    if not column or column in table.matches.stated or "transaction_number" not in places:
        return
    cheques, whole = defaultdict(list), places[column][0]
    for row in table.grid.full_rows:
        if number := row[places["transaction_number"][0]]:
            cheques[number, figure(row[whole])].append(row)
    split = {cheque: rows for cheque, rows in cheques.items() if cheque[1] and len(rows) > 1}
    for at in (at for at in free if looks_like_money(table.grid, at)):
        gaps = [sum(figure(row[at]) for row in rows) - sent for (_, sent), rows in split.items()]
        if 2 * sum(abs(gap) < 0.01 for gap in gaps) > len(gaps):
            places[column] = (at,)
            return


def _settle_reversals(table: ClaimTable) -> None:
    """They come off one column of whole payments, unless its header says that they have."""
    whole = table.headers("payment") or table.headers("amount")
    is_net = any(re.search(r"(?i)(^|[^a-z])net", header) for header in whole)
    if not whole or (is_net and "reversal" not in table.matches.stated):
        table.matches.places.pop("reversal", None)


def _check_marks_of_credits(table: ClaimTable, place: str, free: Sequence[int]) -> None:
    """Where no payment is negative, an unread column may say which rows take one back."""
    places, grid = table.matches.places, table.grid
    paid = [at for c in places if c.endswith(("payment", "amount")) for at in places[c]]
    if not paid or any(figure(text) < 0 for at in paid for text in filled(grid, at)):
        return
    for at in (at for at in free if not table.taken_for(at)):
        name, codes = key(grid.header.names[at]), {row[at] for row in grid.full_rows}
        column = "payment_status" if name.endswith("status") else "transaction_type"
        is_coded = name.endswith(("status", "type")) and hints_of_voids(codes)
        if column not in places and len(codes) > 1 and (is_coded or _SIGN_HEADER.fullmatch(name)):
            header = toml_string(grid.header.names[at])
            message = f"{place}: {header} may mark the rows that take a payment back."
            table.matches.problems += [
                Problem(message, [f"# ignore = [{header}]  # it does not"]),
                Problem(message, [f"# {column} = {header}"], "columns"),
            ]


def _heed_name(table: ClaimTable, place: str, file_name: str) -> None:
    """A bare amount on a sheet of reserves or of recoveries is no payment."""
    places, sheet = table.matches.places, table.grid.sheet
    if "amount" not in places or "transaction_date" not in places:
        return
    named = sheet.name if re.search("(?i)reserve|recover|subro|pay", sheet.name) else ""
    named = named or PurePosixPath(sheet.member or file_name).name
    said = " ".join([named, *table.headers("transaction_date")]).lower()
    is_recovery, is_mixed = re.search("recover|subro", said), re.search("pay|paid", said)
    if is_recovery and not is_mixed and "reserve" not in said:
        places.setdefault("recoveries", places.pop("amount"))
    elif is_recovery or re.search("reserve|change date", said):
        table.matches.problems.append(
            Problem(
                f"{place}: its name or its date's header suggests that "
                f"{toml_string(table.headers('amount')[0])} is not all payments.\nRename the "
                'column for what it holds: "Payment", "Recovery", "Reserve Change", or '
                '"Reserve Balance" for what is outstanding after each row.'
            )
        )


def _check_amounts_are_told_apart(table: ClaimTable, place: str, free: Sequence[int]) -> None:
    """An amount with no label is a payment, unless an unread column may say otherwise."""
    places, grid = table.matches.places, table.grid
    bare = [column for column in places if column in CHANGES and column.endswith("amount")]
    labels = [text for at in places.get("reserve_line", ()) for text in set(filled(grid, at))]
    if not bare or any(map(_OTHER_MONEY.search, labels)):
        return
    numbers = " ".join(table.headers("transaction_number"))
    is_register = re.search("(?i)che|chk|pay|draft|voucher", numbers)

    def may_tell(at: int) -> bool:
        texts = set(filled(grid, at))
        is_coded = key(grid.header.names[at]).endswith(("type", "code", "kind"))
        is_telling = any(map(_OTHER_MONEY.search, texts)) or any(
            NOT_SIMPLY_PAID.search(text) and label_of(NOT_SIMPLY_PAID.sub("", text))
            for text in texts
        )
        is_varied = len(texts) > 1 and not table.taken_for(at)
        return is_varied and (is_telling or (is_coded and not is_register))

    if kinds := [toml_string(grid.header.names[at]) for at in free if may_tell(at)]:
        amounts = {c.replace("amount", "payment"): toml_string(table.headers(c)[0]) for c in bare}
        lines = [f"# transaction_type = {kind}" for kind in kinds]
        lines += [f"# {column} = {header}  # they all are" for column, header in amounts.items()]
        said = f"nothing known shows which rows of {', '.join(amounts.values())} are payments"
        table.matches.problems.append(Problem(f"{place}: {said}.", lines, "columns"))
