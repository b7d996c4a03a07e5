"""Made-up open claims, and a way to value them without dbt."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pyliferisk

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.settings.valuation import Valuation
from claimlife.tables import standard_table
from claimlife.warehouse.connection import native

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
_AS_DBT_WOULD = """
    insert into marts.claim_aliases by name
    select claim_id as alias_id, claim_id, source, carrier, claim_number from given;

    create or replace temp table claims as
    from (from marts.dim_claims limit 0) union all by name from given
    union all by name select null::double as annual_medical where false;

    insert into marts.dim_claims by name
    select * exclude (annual_medical) replace (status != 'closed' as is_open) from claims;

    insert into intermediate.int_books by name
    select source, carrier, max(valuation_date) as valuation_date from claims group by all;

    insert into intermediate.int_outcomes by name
    select
        claim_id, valuation_date, is_disappeared, indemnity_paid, medical_paid,
        status = 'closed' or is_deceased as is_closed,
        coalesce(close_reason = 'death', is_deceased) as has_died,
        false as is_unreported
    from claims;

    insert into intermediate.int_reserve_inputs by name
    select
        claim_id, valuation_date, source, carrier, sex, birth_date, injury_date, pension_date,
        is_permanent_disability, annual_benefit, is_benefit_derived, annual_medical,
        indemnity_paid, medical_paid, total_paid,
        is_disappeared, annual_benefit as reserved_benefit, annual_medical as reserved_medical,
        true as is_latest,
        valuation_date < (select max(valuation_date) from claims) as is_out_of_date,
        false as is_unobserved,
        benefit_type in ('permanent_total', 'death') is true as is_pension,
        not is_disappeared as is_open,
        if(is_disappeared, 'missing', 'open') as standing,
        benefit_type = 'permanent_total' is true as is_permanent_total,
        benefit_type = 'death' is true as is_survivors,
        is_permanent_disability or benefit_type in ('permanent_total', 'death') as is_lifetime,
        false as is_indemnity_settled,
        false as is_medical_settled,
        if(annual_medical is not null, 3, null) as years_counted,
        indemnity_incurred - indemnity_paid as indemnity_case_reserve,
        medical_incurred - medical_paid as medical_case_reserve
    from claims
    where (status != 'closed' or is_disappeared) and not is_non_claim
"""


def add_claims(sandbox, *claims):
    """Claims numbered from 1: each a man of 60 on 10,000 a year, but for what it states."""
    rows = [
        {"claim_id": number, "claim_number": str(number), **PENSIONER, **claim}
        for number, claim in enumerate(claims, 1)
    ]
    frame = pd.DataFrame(rows).assign(last_evaluation_date=lambda frame: frame["valuation_date"])
    for column in frame.filter(like="_date"):
        frame[column] = pd.to_datetime(frame[column])
    native(sandbox.connection).register("given", frame.dropna(axis="columns", how="all"))
    sandbox.execute(_AS_DBT_WOULD)


def value(sandbox, *claims, adjustments=None):
    if adjustments:
        lines = (line.strip() for line in adjustments.strip().splitlines())
        (sandbox.project.root / "adjustments.csv").write_text("\n".join(lines) + "\n")
        settings = {**dict(sandbox.settings.valuation), "adjustments": "adjustments.csv"}
        sandbox.settings = sandbox.settings.model_copy(update={"valuation": Valuation(**settings)})
    sandbox.given_tables |= {"flat": flat_table(0.05), "light": flat_table(0.02)}
    add_claims(sandbox, *claims)
    return sandbox.run("valuation", "valuation_notes", "roll_forward", "backtest")


def flat_table(force):
    """One force at every age, on which annuities have closed forms."""
    return replace(LifeTable.from_hazard("flat", {"U": np.array([force])}, 1), last_age=120)


@cache
def peer_table(sex, interest):
    return pyliferisk.Actuarial(nt=[0, *(1000 * US.q(sex, np.arange(170))).tolist()], i=interest)


def reserves(sandbox, basis="standard", method="pension"):
    query = "select * from results.claim_reserves where basis = :basis and method = :method"
    return sandbox.read(query, basis=basis, method=method).set_index("claim_id").sort_index()


def result(sandbox, table, index):
    return sandbox.read(f"select * from results.{table}").set_index(index).sort_index()


def said(sandbox, kind):
    return " ".join(note.message for note in sandbox.notes if note.kind == kind)
