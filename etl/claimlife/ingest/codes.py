"""Giving a file's codes their standard values, by settings and then by common use."""

import csv
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from claimlife.dbt_home import SEEDS
from claimlife.ingest.findings import Problem, toml_list, toml_string
from claimlife.ingest.reading.grid import key
from claimlife.ingest.reading.masking import is_plain, shown
from claimlife.settings.claim_columns import CODE_VALUES, PARTS
from claimlife.settings.sources import Source

CODE_MAP = SEEDS / "ingest" / "claim_codes.csv"
STATE_MAP = SEEDS / "ingest" / "states.csv"
EVERYTHING_ELSE = "*"
IMPLIED_BY_STATUS = ("close_reason", "is_non_claim", "benefit_type")
"""Columns that are read from the status where a file has none of their own."""
SHOWN = 10

_SAYS_NOTHING = ("", "none", "unknown", "unk", "missing", "notavailable")
_NUMBERED = re.compile(r"\d{1,2} *[-.):] *(?=[^\W\d])")
_LETTERED = re.compile(r"(?i)([a-z])[a-z]? *[-:=] +(?=\1[a-z]{2})")
"""A code before the word that it stands for, as in "O - Open"."""
_STATUS = re.compile(
    r"(?i)(?:administratively |admin\.? |claim |file )?"
    r"(re-?open(?:ed)?|open|re-?closed|closed)\b(.*)"
)
_STATUS_LAST = re.compile(r"(?i)^(.{3,}?)(?: - |, ?| ?[/(] ?)(re-?open(?:ed)?|open|closed)\)?$")
_UNSURE = re.compile(r"(?i)open|clos|\bnot\b")
NOT_SIMPLY_PAID = re.compile(
    r"(?i)\b(denied|rejected|declined|scheduled|pending|held|hold|requested|unapproved|deleted"
    r"|returned|credit(?! card)|offset|overpayment|not)\b"
)
"""Words in a label that leave it in doubt whether its money went out."""
_MEANS = {"payment": "paid", "reserve_change": "outstanding", "recovery": "recoveries"}
_INITIALS = {"i": "indemnity", "m": "medical", "e": "expense", "l": "expense", "o": "expense"}


class Label(NamedTuple):
    """What a row's label says of its money."""

    part: str | None = None
    """A part, "recoveries" or "total"; or "skip", for money that counts for nothing."""
    measure: str | None = None
    """Paid, outstanding or incurred; or "void", for a payment that is taken back."""


@cache
def common_codes(column: str, read_from: str, reader: int | None = None) -> dict[str, str]:
    with CODE_MAP.open(encoding="utf-8", newline="") as file:
        listed = {
            key(row["code"]): row["value"]
            for row in csv.DictReader(file)
            if (row["column_name"], row["read_from"]) == (column, read_from)
            and (reader is None or int(row["reader"]) <= reader)
        }
    return listed | {key(value): value for value in CODE_VALUES[column] if column == read_from}


def common_meaning(column: str, read_from: str, code: str) -> str | None:
    """By the list, with any number before it dropped; or by the words of a longer status.

    >>> [common_meaning(c, "status", "Open - Perm Total") for c in ("status", "benefit_type")]
    ['open', 'permanent_total']
    """
    code = code[numbered.end() :] if (numbered := _NUMBERED.match(code)) else code
    is_listed = code_key(code) in common_codes(read_from, read_from)
    code = code[lettered.end() :] if not is_listed and (lettered := _LETTERED.match(code)) else code
    if code_key(code) in common_codes(read_from, read_from):
        return common_codes(column, read_from).get(code_key(code))
    code = _STATUS_LAST.sub(r"\2 \1", code)
    words = _STATUS.fullmatch(code) if read_from == "status" else None
    if words is None or _UNSURE.search(words[2]):
        return None
    status = common_codes("status", "status")[key(words[1])]
    if column == "status":
        return status
    if status != "closed" and column != "benefit_type":
        return None
    rest = key(words[2])
    if column == "is_non_claim":
        return common_codes(column, "status").get(rest)
    return common_codes(column, column).get(rest)


def stated_meaning(source: Source, column: str) -> Callable[[str], str | None]:
    listed = [
        (word, value) for value, words in source.codes.get(column, {}).items() for word in words
    ]
    exact = {word.strip().casefold(): value for word, value in listed}
    loose = {code_key(word): value for word, value in listed if code_key(word)}
    return lambda code: exact.get(code.casefold()) or loose.get(code_key(code))


class Decoded(NamedTuple):
    values: dict[str, str]
    """The standard value of each code as written. A code not here is missing."""
    unknown: list[str]
    note: str | None


def decode(column: str, read_from: str, codes: Sequence[str], source: Source) -> Decoded:
    stated_for = stated_meaning(source, column)
    values, unknown, inferred = {}, [], {}
    for code in codes:
        stated, otherwise = stated_for(code), stated_for(EVERYTHING_ELSE)
        # "*" keeps every code that it has stood for, whatever has come to be recognised since.
        common = common_codes(column, read_from, 1).get(code_key(code))
        common = common or (None if otherwise else common_meaning(column, read_from, code))
        if not stated and not common and code_key(code) in _SAYS_NOTHING:
            continue
        if value := stated or common or otherwise:
            values[code] = value
            if not stated and common and code_key(code) != key(value):
                is_listed = code_key(code) in common_codes(read_from, read_from)
                inferred[code_key(code)] = (
                    f"{toml_string(code) if is_listed else shown(code)} as {value}"
                )
        elif column == read_from:
            unknown.append(code)
    said = list(dict.fromkeys(inferred[each] for each in sorted(inferred)))
    return Decoded(values, unknown, f"{column} {', '.join(said[: 2 * SHOWN])}" if said else None)


@lru_cache(maxsize=2**12)
def label_of(text: str) -> Label | None:
    """None unless its words name at most one part and one measure.

    >>> label_of("Medical - Physician"), label_of("Expense Reserve")
    (Label(part='medical', measure=None), Label(part='expense', measure='outstanding'))
    """
    known = common_codes("reserve_line", "reserve_line") | common_codes(*["transaction_type"] * 2)
    words = [key(text)] if key(text) in known else re.findall(r"[^\W\d_]+", text.casefold())
    if len(words) > 4 or NOT_SIMPLY_PAID.search(text):
        return None
    labels = [standard_label(known[word]) for word in words if word in known]
    parts = {label.part for label in labels} - {None}
    measures = {label.measure for label in labels} - {None}
    if "recoveries" in parts:
        parts -= set(PARTS)
    if "void" in measures:
        measures -= {"paid"}
    if not labels or len(parts) > 1 or len(measures) > 1:
        return None
    return Label(next(iter(parts), None), next(iter(measures), None))


def labels_of(texts: Collection[str]) -> dict[str, Label]:
    """Those of a column's texts that are labels, some only by the company that they keep.

    >>> labels_of(["PD", "Medical"])["PD"].part, labels_of(["Pd:", "O/S:"])["Pd:"].measure
    ('indemnity', 'paid')
    """
    labels = {text: label for text in texts if (label := label_of(text))}
    short, rest = {}, set(map(key, texts)) - set(map(key, labels))
    if {"i", "m"} <= rest <= _INITIALS.keys():
        short = _INITIALS
    elif labels and not any(label.part for label in labels.values()):
        short = {"pd": "paid", "inc": "incurred"}
    elif any(label.part == "medical" for label in labels.values()) and "bi" not in rest:
        short = {"pd": "indemnity"}
    return labels | {t: standard_label(short[key(t)]) for t in texts if key(t) in short}


def hints_of_voids(codes: Collection[str]) -> bool:
    """Whether some of a ledger's codes may be short for a void, a reversal or a credit."""
    keys = set(map(key, codes))
    return bool(keys & {"v", "vd", "cr", "rv", "rev", "stp"}) or keys >= {"d", "c"}


def standard_label(value: str) -> Label:
    value = _MEANS.get(value, value)
    is_part = value in (*PARTS, "recoveries", "total", "skip")
    return Label(part=value) if is_part else Label(measure=value)


def unknown_codes(column: str, place: str, unknown: Mapping[str, bool], source: Source) -> Problem:
    """`unknown` says of each code whether so many claims share it that it can name nobody."""
    stated = source.codes.get(column, {})
    lines = [f"{value} = {toml_list(stated.get(value, ()))}" for value in CODE_VALUES[column]]
    codes = listed_codes(unknown)
    return Problem(
        f"{place}: {column} has a code that is not known: {codes}.\nPut each code under its "
        "meaning.",
        [*lines, f"# to place: {codes}"],
        f"codes.{column}",
    )


def listed_codes(codes: Mapping[str, bool]) -> str:
    written = [
        toml_string(code) if is_shared or is_plain(code) else shown(code)
        for code, is_shared in list(codes.items())[:SHOWN]
    ]
    more = f" and {len(codes) - SHOWN:,} more" if len(codes) > SHOWN else ""
    return ", ".join(dict.fromkeys(written)) + more


@cache
def _states() -> dict[str, str]:
    with STATE_MAP.open(encoding="utf-8", newline="") as file:
        return {code_key(way): row["state"] for row in csv.DictReader(file) for way in row.values()}


def state_of(text: str) -> str | None:
    """The postal code of a state, from that, its name or its NCCI number.

    >>> {state_of(text) for text in ("04", "4", "ca", "California")}
    {'CA'}
    """
    return _states().get(code_key(text))


def code_key(code: str) -> str:
    """As `key`, and blind to what spreadsheets do to numbers: 01, 1 and 1.0 are one code."""
    whole = code.strip().removesuffix(".0")
    return whole.lstrip("0") or "0" if whole.isdigit() else key(code)
