"""Made-up open claims, and a way to value them without dbt."""

import pandas as pd

from claimlife.analyses import valuation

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
}


def add_claims(context, *claims):
    """Claims numbered from 1: each a man of 60 on 10,000 a year, but for what it states."""
    rows = [
        {"claim_id": number, "claim_number": str(number), **PENSIONER, **claim}
        for number, claim in enumerate(claims, 1)
    ]
    frame = pd.DataFrame(rows).dropna(axis="columns", how="all")
    for column in frame.filter(like="_date"):
        frame[column] = pd.to_datetime(frame[column])
    context.write("marts.dim_claims", frame)


def value(context, *claims):
    add_claims(context, *claims)
    for step in valuation.STEPS:
        context.run(step)
    return context


def reserves(context, basis="standard", method="pension"):
    return (
        context.read(
            "select * from results.claim_reserves where basis = :basis and method = :method",
            basis=basis,
            method=method,
        )
        .set_index("claim_id")
        .sort_index()
    )


def said(context, kind):
    return " ".join(note.message for note in context.notes if note.kind == kind)
