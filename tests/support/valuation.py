"""Made-up open claims, and a way to value them without dbt."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pyliferisk

from claimlife.actuarial.life_table import LifeTable
from claimlife.analyses import valuation
from claimlife.settings.valuation import Valuation
from claimlife.tables import standard_table

US = standard_table("us_1979_81")
PENSIONER = {
    "source": "tpa",
    "carrier": "tpa",
    "status": "open",
    "benefit_type": "permanent_total",
    "is_permanent_disability": True,
    "is_disappeared": False,
    "is_deceased": False,
    "is_non_claim": False,
    "is_benefit_derived": False,
    "sex": "M",
    "birth_date": "1959-12-31",
    "injury_date": "2009-12-31",
    "valuation_date": "2019-12-31",
    "annual_benefit": 10_000.0,
    "indemnity_paid": 0.0,
    "total_paid": 0.0,
    "annual_medical": None,
}


def add_claims(context, *claims):
    """Claims numbered from 1: each a man of 60 on 10,000 a year, but for what it states."""
    rows = [
        {"claim_id": number, "claim_number": str(number), **PENSIONER, **claim}
        for number, claim in enumerate(claims, 1)
    ]
    frame = pd.DataFrame(rows).assign(last_evaluation_date=lambda frame: frame["valuation_date"])
    costs = frame[["claim_id"]].assign(annual_medical=frame.pop("annual_medical"), years_counted=3)
    frame = frame.dropna(axis="columns", how="all")
    for column in frame.filter(like="_date"):
        frame[column] = pd.to_datetime(frame[column])
    context.write("marts.dim_claims", frame)
    context.write("marts.fct_medical_costs", costs.dropna())


def value(context, *claims, adjustments=None):
    if adjustments:
        lines = (line.strip() for line in adjustments.strip().splitlines())
        (context.project.root / "adjustments.csv").write_text("\n".join(lines) + "\n")
        settings = {**dict(context.settings.valuation), "adjustments": "adjustments.csv"}
        context.settings = context.settings.model_copy(update={"valuation": Valuation(**settings)})
    context.fitted_tables |= {"flat": flat_table(0.05), "light": flat_table(0.02)}
    add_claims(context, *claims)
    for step in valuation.STEPS:
        context.run(step)
    return context


def flat_table(force):
    """One force at every age, on which annuities have closed forms."""
    return replace(LifeTable.from_hazard("flat", {"U": np.array([force])}, 1), last_age=120)


@cache
def peer_table(sex, interest):
    return pyliferisk.Actuarial(nt=[0, *(1000 * US.q(sex, np.arange(170))).tolist()], i=interest)


def reserves(context, basis="standard", method="pension"):
    query = "select * from results.claim_reserves where basis = :basis and method = :method"
    return context.read(query, basis=basis, method=method).set_index("claim_id").sort_index()


def result(context, table, index):
    return context.read(f"select * from results.{table}").set_index(index).sort_index()


def said(context, kind):
    return " ".join(note.message for note in context.notes if note.kind == kind)
