"""A claim-level estimate and its triangles, put straight into an empty warehouse."""

import pandas as pd

from claimlife.analyses.development.method_comparison import with_selection
from claimlife.analyses.unpaid.liability import Liability
from support.triangles import cells_of

PAID = [[100, 200, 240], [120, 260], [90]]
INCURRED = [[200, 280, 300], [220, 340], [210]]


def give_triangle(sandbox, paid=PAID, incurred=INCURRED, source="tpa", carrier="tpa"):
    cells = cells_of(limited_paid=paid, limited_incurred=incurred)
    year = cells["origin"] + cells["lag"] - 1
    keys = {"source": source, "carrier": carrier}
    rows = cells.assign(
        injury_year=cells["origin"],
        evaluation_date=pd.to_datetime(year.astype(str) + "-12-31"),
        development_months=12 * cells["lag"],
        is_latest=year == year.max(),
        paid=cells["limited_paid"],
        reported_claims=10,
        open_claims=4,
        **keys,
    )
    sandbox.write("marts.fct_development", rows.drop(columns=["origin", "lag"]))
    sandbox.write("marts.dim_claims", pd.DataFrame([{**keys, "is_non_claim": False}]))
    sandbox.write("marts.dim_evaluations", rows[["source", "carrier", "evaluation_date"]])


def give_estimate(sandbox, *claims):
    """Each claim pays evenly for its `years`, and is discounted by a tenth."""
    usual = {"source": "tpa", "injury_year": 2023, "component": "open", "method": "regression"}
    usual |= {"paid": 0.0, "case_reserve": 0.0, "beyond_observed": 0.0, "years": 1}
    rows = pd.DataFrame([usual | claim for claim in claims])
    rows = rows.assign(discounted=0.9 * rows["unpaid"], retained=rows["unpaid"])
    rows = rows.assign(retained_discounted=rows["discounted"])
    sandbox.write("results.unpaid_claims", rows.drop(columns="years"))
    amounts = ["paid", "case_reserve", "unpaid", "discounted", "retained", "retained_discounted"]
    by_year = rows.groupby(["source", "injury_year", "component"])[amounts].sum()
    sandbox.write("results.unpaid_by_year", by_year.reset_index())
    flows = rows.loc[rows.index.repeat(rows["years"])]
    flows = flows.assign(
        future_year=flows.groupby(level=0).cumcount() + 1, amount=flows["unpaid"] / flows["years"]
    )
    payments = flows.groupby(["injury_year", "component", "future_year"])["amount"].sum()
    sandbox.write("results.unpaid_payments", payments.reset_index().eval("retained = amount"))


def compared(sandbox):
    selected = with_selection(sandbox.inputs, Liability.before_selection(sandbox.inputs))
    for table, rows in {"by_year": selected.by_year, "payments": selected.payments}.items():
        sandbox.write(f"results.unpaid_{table}", rows[rows["component"] == "selection"])
    sandbox.run("development")
    return sandbox.read("from results.development_by_year order by source, injury_year")


def ranged(sandbox):
    sandbox.run("range")
    return sandbox.read("from results.unpaid_range").set_index("confidence")
