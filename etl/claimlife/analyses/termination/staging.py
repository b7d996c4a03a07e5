"""What the study hands to dbt: its keyword maps and its life table."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results, Rows
from claimlife.dbt_home import SEEDS
from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table

AGES = np.arange(151)
TABLE_SEX = {"M": "M", "F": "F", "all": "U"}
# marts.keyword_matches pairs words with keywords by this many letters.
FIRST_LETTERS = 3


def stage(inputs: Inputs) -> Results:
    table = life_table(inputs)
    for sex, column in TABLE_SEX.items():
        rates = pd.DataFrame({"sex": sex, "age": AGES, "q": table.q(column, AGES)})
        yield Rows("raw.termination_table_rates", rates)
    yield Rows("raw.keywords", _keywords(inputs))


def life_table(inputs: Inputs) -> LifeTable:
    name = inputs.settings.termination.table
    cure = 'Name a life table of all causes, such as "us_2011".'
    if inputs.origin(name).fits:
        raise ClaimlifeError(
            f'claimlife.toml, [termination] table: "{name}" is fitted after it is needed. {cure}'
        )
    table = inputs.table(name)
    if not table.all_cause:
        raise ClaimlifeError(
            f'claimlife.toml, [termination] table: "{name}" covers some causes of death. {cure}'
        )
    return table


def _keywords(inputs: Inputs) -> pd.DataFrame:
    maps = []
    for variable, own in inputs.settings.termination.keywords:
        if own:
            maps.append(_one_a_row(_read_own_map(inputs.file(own)), own, variable))
        shipped = pd.read_csv(SEEDS / "keywords" / f"{variable}.csv", dtype=str)
        maps.append(_one_a_row(shipped.assign(line=shipped.index + 2), variable, variable))
    keywords = pd.concat(maps, ignore_index=True)
    return keywords.assign(priority=keywords.index + 1)


def _read_own_map(path: Path) -> pd.DataFrame:
    return read_table(
        path, {"keywords": "text", "code": "text", "group": "text"}, required=("keywords", "group")
    )


def _one_a_row(rows: pd.DataFrame, name: str, variable: str) -> pd.DataFrame:
    rows = rows.assign(keyword=rows["keywords"].fillna("").str.split("|")).explode("keyword")
    written = [str(keyword).strip() for keyword in rows["keyword"]]
    words = [re.sub(r"[\W_]+", " ", keyword.lower()).strip() for keyword in written]
    kinds = [
        "stem" if keyword.endswith("*") else "whole" if keyword.isdigit() else "words"
        for keyword in written
    ]
    for line, group, keyword, kind in zip(rows["line"], rows["group"], words, kinds, strict=True):
        if not keyword or pd.isna(group):
            raise ClaimlifeError(f"{name}, line {line}: a keyword or its group is blank. Fill it.")
        if kind == "stem" and len(keyword) < FIRST_LETTERS:
            raise ClaimlifeError(
                f'{name}, line {line}: "{keyword}*" would match too much. '
                f"Give at least {FIRST_LETTERS} letters before the star."
            )
    return pd.DataFrame(
        {
            "variable": variable,
            "keyword": words,
            "match_kind": kinds,
            "first_letters": [keyword.split()[0][:FIRST_LETTERS] for keyword in words],
            "code": (rows["code"].fillna(rows["group"]) if "code" in rows else rows["group"]).array,
            "group_name": rows["group"].array,
        }
    )
