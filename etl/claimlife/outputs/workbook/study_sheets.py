"""The sheets that release 1.0.0 wrote. Programs read them, so they keep their names and headers."""

import duckdb

from claimlife.outputs.workbook.listing import Listing

_WITH_CLAIM = """
    select claims.source, claims.carrier, claims.claim_number, listed.* from {} as listed
    join marts.dim_claims as claims using (claim_id)
    order by basis, method, claims.source, claims.carrier, claims.claim_number
"""

_STUDIES = {
    "Reserves by basis": (
        "The papers' methods on each basis. These are not the estimate",
        "from results.basis_totals order by basis_order",
    ),
    "Reserves by method": (
        "The same, for pensions and each medical method",
        "from results.reserve_totals order by basis, method",
    ),
    "Cash flows": (
        "Their payments by future year",
        "from results.cash_flows order by basis, method, future_year",
    ),
    "Range": (
        "Their range from simulated lifetimes",
        "from results.reserve_ranges order by basis, measure",
    ),
    "Roll-forward": (
        "How they have moved since the last valuation",
        "from results.roll_forward order by basis, method, step_order",
    ),
    "Backtest": (
        "What they expected at an earlier date, and what followed",
        "from results.backtest order by basis, measure",
    ),
    "Reopening reserve": (
        "Balcarek's reserve for claims that reopen",
        "from results.reopening_reserve order by closing_year",
    ),
    "Mortality by age": ("Lives and deaths", "from marts.mortality_by_age order by age"),
    "Actual against expected": (
        "Deaths against each standard table",
        "from results.actual_expected "
        "order by life_table, weight desc, variable != 'all', variable, level_order",
    ),
    "Curve parameters": (
        "The fitted curves of mortality and termination",
        "from results.curve_parameters order by all",
    ),
    "Hazard ratios": (
        "The Cox model of claim termination",
        "from results.cox_coefficients order by model, term_order",
    ),
    "Claim reserves": (
        "Each claim by the papers' methods, on every basis",
        _WITH_CLAIM.format("results.claim_reserves"),
    ),
    "Unvalued claims": (
        "The claims that those methods leave out, and why",
        _WITH_CLAIM.format("results.unvalued_claims"),
    ),
}


def studies(connection: duckdb.DuckDBPyConnection) -> list[Listing]:
    sheets = (Listing(name, about, connection.sql(sql)) for name, (about, sql) in _STUDIES.items())
    return [sheet for sheet in sheets if sheet.count]


# A workbook is known for ours by these two, so they are written even with no rows.
def findings(connection: duckdb.DuckDBPyConnection) -> Listing:
    rows = connection.sql("select analysis, kind, message from results.notes order by position")
    return Listing("Findings", "What the refresh found, warned of and skipped", rows)


def files(connection: duckdb.DuckDBPyConnection) -> Listing:
    rows = connection.sql("from audit.loads order by file, file_id")
    return Listing("Files", "Each claim file, its SHA-256 hash, and what became of its rows", rows)
