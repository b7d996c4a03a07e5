"""The survivors file: who is paid on each death claim."""

from pathlib import Path
from typing import Literal

import pandas as pd

from claimlife.actuarial.contingencies.annuities import OLDEST_AGE
from claimlife.actuarial.mortality.life_table import SEXES
from claimlife.analyses.valuation.side_files import KEY, read_once, refuse_any
from claimlife.ingest import read_table
from claimlife.ingest.codes import common_meaning
from claimlife.settings.basis import LONGEST_LUMP

COLUMNS: dict[str, Literal["text", "number", "date"]] = {
    **dict.fromkeys((*KEY, "relation", "sex", "disabled", "note"), "text"),
    **dict.fromkeys(("annual_benefit", "share", "end_age", "remarriage_years"), "number"),
    **dict.fromkeys(("birth_date", "end_date"), "date"),
}
RELATIONS = {
    "spouse": ("spouse", "widow", "widower", "wife", "husband", "partner"),
    "child": ("child", "son", "daughter", "stepchild", "grandchild"),
    "other": ("other", "parent", "mother", "father", "dependant", "dependent"),
}
_FLAG = "future_medical_award"
"""A column of claim files whose codes are those of any yes or no."""
_SEX_OF = {
    **dict.fromkeys(("widow", "wife", "daughter", "mother"), "F"),
    **dict.fromkeys(("widower", "husband", "son", "father"), "M"),
}


@read_once
def read_survivors(path: Path, file: str) -> pd.DataFrame:
    """The file's survivors, checked, with a row for each. `sex` indexes SEXES, or is missing."""
    given = read_table(path, COLUMNS, ["claim_number", "relation", "birth_date"], is_strict=True)
    types = {"text": "str", "number": "float64", "date": "datetime64[s]"}
    lines = given.reindex(columns=[*COLUMNS, "line"])
    lines = lines.astype({name: types[kind] for name, kind in COLUMNS.items()})
    word = lines["relation"].str.lower()
    relation = word.map({each: name for name, words in RELATIONS.items() for each in words})
    sex = lines["sex"].str.upper().fillna(word.map(_SEX_OF).astype("str"))
    said = lines["disabled"].dropna().unique()
    disabled = lines["disabled"].map({x: common_meaning(_FLAG, _FLAG, x) for x in said})
    is_disabled = disabled == "true"
    lines = lines.assign(relation=relation, is_disabled=is_disabled)

    def is_outside(name: str, lowest: float, highest: float) -> "pd.Series[bool]":
        return (lines[name] < lowest) | (lines[name] > highest)

    faults = {
        "claim_number is blank. Give one.": lines["claim_number"].isna(),
        "relation must be spouse, child or other.": relation.isna(),
        "birth_date is blank. Give one, if only an estimate.": lines["birth_date"].isna(),
        "sex must be M, F or U.": sex.notna() & ~sex.isin(SEXES),
        "disabled must be yes or no.": lines["disabled"].notna() & disabled.isna(),
        "annual_benefit and share are both given. Keep one.": (
            lines["annual_benefit"].notna() & lines["share"].notna()
        ),
        "annual_benefit is negative. Write it as a positive amount.": lines["annual_benefit"] < 0,
        "share must be from 0 to 1. Write 25% as 0.25.": is_outside("share", 0, 1),
        f"end_age must be an age, from 1 to {OLDEST_AGE}.": is_outside("end_age", 1, OLDEST_AGE),
        "end_date is before birth_date. Correct one.": lines["end_date"] < lines["birth_date"],
        f"remarriage_years must be from 0 to {LONGEST_LUMP}. Write 104 weeks as 2.": is_outside(
            "remarriage_years", 0, LONGEST_LUMP
        ),
        "remarriage_years is for a spouse only. Leave it blank.": (
            (lines["remarriage_years"] > 0) & (relation != "spouse")
        ),
        "it repeats an earlier line. Remove it, or tell twins apart by a note.": (
            lines.drop(columns="line").duplicated()
        ),
    }
    refuse_any(file, lines, faults)
    codes = {name: code for code, name in enumerate(SEXES)}
    return lines.assign(sex=sex.map(codes).astype(float)).drop(columns=["disabled", "note"])
