"""The adjustments file: what an adjuster or actuary knows about single claims."""

from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import TypeAdapter, ValidationError

from claimlife.actuarial.calendar_time import years_between
from claimlife.actuarial.mortality.life_table import SEXES
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.valuation.side_files import KEY, read_once, refuse_any, with_claims
from claimlife.ingest import read_table
from claimlife.ingest.side_table import refuse_line
from claimlife.settings.basis import Age, ClaimTerms

AMOUNTS = ("annual_benefit", "annual_medical")
# A claim has one value of each of these, and any number of one-off costs and procedures.
SINGLE_NUMBERS = (*ClaimTerms.model_fields, *AMOUNTS, "rated_age")
SINGLE_DATES = ("start_date", "end_date", "spouse_birth_date")
COLUMNS: dict[str, Literal["text", "number", "date"]] = {
    **dict.fromkeys((*KEY, "spouse_sex", "note"), "text"),
    **dict.fromkeys((*SINGLE_NUMBERS, "one_off_cost", "procedure_cost"), "number"),
    **dict.fromkeys((*SINGLE_DATES, "effective_date", "one_off_date", "procedure_date"), "date"),
}


def adjusted(inputs: Inputs, claims: pd.DataFrame) -> pd.DataFrame:
    """`claims`, with the lines in force at each one's valuation date applied."""
    file = inputs.settings.valuation.adjustments
    if file is None:
        return claims.assign(is_adjusted=False)
    lines = with_claims(inputs, file, _read(inputs, file))
    lines = _in_force(lines.merge(claims[["claim_id", "valuation_date"]], on="claim_id"))
    own = _single_values(file, lines).join(_procedures(lines), how="outer")
    own = own.reindex(claims["claim_id"]).set_axis(claims.index)
    claims = claims.assign(is_adjusted=claims["claim_id"].isin(lines["claim_id"]))
    claims["annual_medical"] -= _one_off_costs(file, lines, claims) / claims["years_counted"]
    claims["annual_medical"] = claims["annual_medical"].clip(lower=0)
    one_offs = lines.loc[lines["one_off_cost"].notna(), "claim_id"]
    claims["has_one_off"] = claims["claim_id"].isin(one_offs)
    if "annual_benefit" in own:
        claims["is_benefit_stated"] = own["annual_benefit"].notna()
        claims["is_benefit_derived"] &= own["annual_benefit"].isna()
    if "annual_medical" in own:
        claims["is_medical_stated"] = own["annual_medical"].notna()
        claims["years_counted"] = claims["years_counted"].where(own["annual_medical"].isna())
    if "spouse_birth_date" in own:
        known = np.where(own["spouse_birth_date"].notna(), 1.0, np.nan)
        own["married_share"] = own.get("married_share", pd.Series(np.nan, own.index)).fillna(
            pd.Series(known, own.index)
        )
    for name in own.columns.intersection(list(AMOUNTS)):
        claims[name] = own.pop(name).fillna(claims[name])
    return claims.join(own)


def stated_retentions(inputs: Inputs, claims: pd.DataFrame) -> pd.DataFrame:
    """The claim_id, retention and line of each claim that has one at its evaluation_date."""
    file = inputs.settings.valuation.adjustments
    if file is None or (lines := _read(inputs, file).dropna(subset="retention")).empty:
        return pd.DataFrame(columns=["claim_id", "retention", "line"], dtype=np.int64)
    claims = claims.rename(columns={"evaluation_date": "valuation_date"})
    lines = _in_force(with_claims(inputs, file, lines).merge(claims, on="claim_id"))
    lines = lines.drop_duplicates("claim_id", keep="last")
    return lines[["claim_id", "retention", "line"]]


@read_once
def _read(path: Path, file: str) -> pd.DataFrame:
    given = read_table(path, COLUMNS, ["claim_number"], is_strict=True)
    types = {"text": "str", "number": "float64", "date": "datetime64[s]"}
    lines = given.reindex(columns=[*COLUMNS, "line"])
    lines = lines.astype({name: types[kind] for name, kind in COLUMNS.items()})
    for name in SINGLE_NUMBERS:
        _check_range(file, lines, name)
    lines["spouse_sex"] = lines["spouse_sex"].str.upper()
    faults = {
        "claim_number is blank. Give one.": lines["claim_number"].isna(),
        "spouse_sex must be M, F or U.": lines["spouse_sex"].notna()
        & ~lines["spouse_sex"].isin(SEXES),
        "start_date is not before end_date. Correct one.": lines["start_date"] >= lines["end_date"],
    }
    for name in (*AMOUNTS, "one_off_cost", "procedure_cost"):
        faults[f"{name} is negative. Write it as a positive amount."] = lines[name] < 0
    for name, needed in [
        ("one_off_cost", "one_off_date"),
        ("one_off_date", "one_off_cost"),
        ("procedure_date", "procedure_cost"),
        ("step_down_age", "step_down_share"),
        ("step_down_share", "step_down_age"),
    ]:
        faults[f"{name} needs {needed} beside it. Add it."] = (
            lines[name].notna() & lines[needed].isna()
        )
    refuse_any(file, lines, faults)
    lines["spouse_sex"] = lines["spouse_sex"].map({sex: code for code, sex in enumerate(SEXES)})
    return lines


def _check_range(file: str, lines: pd.DataFrame, name: str) -> None:
    """Hold a claim's own value to the limits that the setting has on a basis."""
    for value in lines[name].dropna().unique():
        try:
            if name == "rated_age":
                TypeAdapter(Age).validate_python(value)
            elif name in ClaimTerms.model_fields:
                ClaimTerms.model_validate({name: value})
        except ValidationError as error:
            problem = error.errors()[0]["msg"].removeprefix("Value error, ").replace("Input", "it")
            refuse_line(
                file, lines[lines[name] == value], f"{name} is {value:g}: {problem.rstrip('.')}."
            )


def _in_force(lines: pd.DataFrame) -> pd.DataFrame:
    lines = lines[~(lines["effective_date"] > lines["valuation_date"])]
    # A rated age is as at its effective date, and goes up with the years like any other.
    elapsed = years_between(lines["effective_date"], lines["valuation_date"])
    lines = lines.assign(rated_age=lines["rated_age"] + np.nan_to_num(elapsed))
    return lines.sort_values(["effective_date", "line"], na_position="first")


def _single_values(file: str, lines: pd.DataFrame) -> pd.DataFrame:
    """Each claim's latest value in each column that is used."""
    used = [
        name for name in (*SINGLE_NUMBERS, *SINGLE_DATES, "spouse_sex") if lines[name].notna().any()
    ]
    for name in used:
        stated = lines.dropna(subset=name).drop_duplicates(["claim_id", "effective_date", name])
        if len(rivals := stated[stated.duplicated(["claim_id", "effective_date"])]):
            cure = "Remove one, or give the newer an effective_date."
            refuse_line(file, rivals, f"an earlier line gives this claim another {name}. {cure}")
    return lines.groupby("claim_id")[used].last()


def _procedures(lines: pd.DataFrame) -> pd.DataFrame:
    """Procedures still to come, in columns procedure_cost_1, procedure_date_1 and so on."""
    is_past = lines["procedure_date"] <= lines["valuation_date"]
    planned = lines[lines["procedure_cost"].notna() & ~is_past].sort_values(
        ["procedure_date", "line"]
    )
    planned = planned.set_index("claim_id")[["procedure_cost", "procedure_date"]]
    place = planned.groupby("claim_id").cumcount().to_numpy() + 1
    each = [planned[place == number].add_suffix(f"_{number}") for number in np.unique(place)]
    return pd.concat(each, axis="columns") if each else planned[[]]


def _one_off_costs(file: str, lines: pd.DataFrame, claims: pd.DataFrame) -> "pd.Series[float]":
    """For each claim, the one-off costs paid within the years that its average covers."""
    lines = (
        lines.dropna(subset="one_off_cost")
        .drop(columns="annual_medical")
        .merge(claims[["claim_id", "annual_medical", "years_counted"]], on="claim_id")
    )
    reported = lines[["last_evaluation_date", "valuation_date"]].min(axis="columns")
    ago = years_between(lines["one_off_date"], reported)
    lines = lines[(ago >= 0) & (ago < lines["years_counted"])]
    costs = lines.groupby("claim_id")["one_off_cost"]
    paid = lines["annual_medical"] * lines["years_counted"]
    if (is_too_much := costs.transform("sum") > paid + 0.005).any():
        refuse_line(
            file,
            lines[is_too_much],
            f"the claim's one-off costs exceed the {paid[is_too_much].iloc[0]:,.2f} that its"
            " average is taken from. Correct the cost or its date, or give annual_medical instead.",
        )
    return claims["claim_id"].map(costs.sum()).fillna(0.0)
