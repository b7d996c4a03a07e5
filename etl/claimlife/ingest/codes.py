"""Giving a loss run's codes their standard values, by settings and then by common use."""

import csv
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading.grid import key
from claimlife.resources import SEEDS
from claimlife.settings.claim_columns import CODE_VALUES
from claimlife.settings.sources import Source

CODE_MAP = SEEDS / "ingest" / "claim_codes.csv"
EVERYTHING_ELSE = "*"
IMPLIED_BY_STATUS = ("close_reason", "is_non_claim")
"""Columns that are read from the status where a file has none of their own."""

_DESCRIPTIVE = ("sex", "injury_kind")
_SAYS_NOTHING = ("", "none", "unknown", "unk", "missing", "notavailable")
_SHOWN = 10


@dataclass
class Decoded:
    values: dict[str, str] = field(default_factory=dict)
    """The standard value of each code as written. A code not here is missing."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@cache
def common_codes(column: str, read_from: str) -> dict[str, str]:
    with CODE_MAP.open(encoding="utf-8", newline="") as file:
        listed = {
            key(row["code"]): row["value"]
            for row in csv.DictReader(file)
            if (row["column_name"], row["read_from"]) == (column, read_from)
        }
    return listed | {key(value): value for value in CODE_VALUES[column] if column == read_from}


def decode(
    column: str, read_from: str, first_lines: Mapping[str, int], name: str, source: Source
) -> Decoded:
    """The meaning of each code in `first_lines`, which gives the line where it first appears."""
    listed = [
        (word, value) for value, words in source.codes.get(column, {}).items() for word in words
    ]
    exact = {word.strip().casefold(): value for word, value in listed}
    loose = {code_key(word): value for word, value in listed if code_key(word)}
    decoded, inferred, unknown = Decoded(), {}, []
    for code in first_lines:
        stated = exact.get(code.casefold()) or loose.get(code_key(code))
        common = common_codes(column, read_from).get(code_key(code))
        if not stated and not common and code_key(code) in _SAYS_NOTHING:
            continue
        if value := stated or common or exact.get(EVERYTHING_ELSE):
            decoded.values[code] = value
            if not stated and common and code_key(code) != key(value):
                inferred[code_key(code)] = f"{toml_string(code)} as {value}"
        elif column == read_from:
            unknown.append(code)
    if inferred:
        decoded.notes.append(f"{column} " + ", ".join(inferred[k] for k in sorted(inferred)))
    if unknown:
        codes = ", ".join(map(toml_string, unknown[:_SHOWN]))
        more = f" and {len(unknown) - _SHOWN:,} more" if len(unknown) > _SHOWN else ""
        if column in _DESCRIPTIVE:
            decoded.warnings.append(
                f"{column} is left blank where it is {codes}{more}. "
                f"Give the meaning under [source.codes.{column}]"
            )
            return decoded
        raise ClaimlifeError(
            f"{name}, line {first_lines[unknown[0]]}: {column} has a code that is not known: "
            f'{codes}{more}.\nAdd to source "{source.name}", with each code under its meaning '
            f'("*" stands for every other code):\n\n[source.codes.{column}]\n'
            + _settings_lines(column, source, unknown[:_SHOWN])
        )
    return decoded


def code_key(code: str) -> str:
    """As `key`, and blind to what spreadsheets do to numbers: 01, 1 and 1.0 are one code."""
    whole = code.strip().removesuffix(".0")
    return whole.lstrip("0") or "0" if whole.isdigit() else key(code)


def toml_string(text: str) -> str:
    """`text`, cut to a readable length, as it would be written in the settings."""
    return json.dumps(text[:80], ensure_ascii=False)


def _settings_lines(column: str, source: Source, unknown: list[str]) -> str:
    stated = source.codes.get(column, {})
    lines = [
        f"{value} = [{', '.join(map(toml_string, stated.get(value, ())))}]"
        for value in CODE_VALUES[column]
    ]
    return "\n".join([*lines, f"# to place: {', '.join(map(toml_string, unknown))}"])
