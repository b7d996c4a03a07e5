"""The rows behind the estimate, under headers for a reader."""

from collections.abc import Mapping
from dataclasses import dataclass

import duckdb

from claimlife.actuarial.development.methods import TITLES as METHOD_TITLES
from claimlife.analyses.booking.step_names import OUTCOMES, STEPS
from claimlife.analyses.unpaid.components import COMPONENTS, METHODS
from claimlife.duck import identifier, literal
from claimlife.outputs.figures import Summary
from claimlife.outputs.names import ASSUMPTIONS, MEASURES, name_of
from claimlife.outputs.workbook import listing
from claimlife.outputs.workbook.listing import Listing

CASE_STEPS = {
    "in_latest_files": "Case reserves in the latest files",
    "in_earlier_files": "Case reserves in earlier files",
}
CHANGE = "Change from case"
_TITLES = {
    "claim_key": "Claim",
    "claim_id": "Warehouse id",
    "case_reserve": "Case reserves",
    "next_year": "Expected next year",
    "sha256": "SHA-256",
    "cover_limit": "Limit",
    "share_of_retention": "Incurred over retention",
    "is_near_retention": "Near or past it",
    "excess_paid": "Paid above retention",
    "occurrence_key": "Occurrence",
    "is_open": "Open",
    "is_applied": "Applied",
    "is_developed": "In the triangles",
    "development_months": "Age in months",
}


def named(column: str, names: Mapping[str, str]) -> str:
    """SQL for the reader's name of a code."""
    cases = " ".join(f"when {literal(code)} then {literal(name)}" for code, name in names.items())
    return f"case {column} {cases} else {column} end"


def in_order(column: str, names: Mapping[str, str]) -> str:
    return f"list_position([{', '.join(map(literal, names))}], {column})"


_COMPONENT = f"{named('component', COMPONENTS)} as component"
_MEASURES = ", ".join(MEASURES)
_AMOUNTS = ("paid", "case_reserve", *MEASURES, "next_year")

_REPORTED = """
    select
        estimates.*, claims.injury_date, claims.benefit_type, loads.file, loads.sha256,
        reports.line, reports.evaluation_date, reports.total_paid as filed_paid,
        reports.total_incurred as filed_incurred,
        reports.evaluation_date = claims.valuation_date as is_listed,
        not claims.is_non_claim
            and claims.source in (select source from results.development_by_year) as is_developed
    from results.unpaid_claims as estimates
    full join marts.dim_claims as claims using (claim_id)
    left join marts.fct_evaluations as reports
        on reports.claim_id = claims.claim_id
        and reports.evaluation_date = claims.last_evaluation_date
    left join audit.loads as loads using (file_id)
"""
_CLAIMS = f"""
    with reported as ({_REPORTED}),
    claims as (
        select
            claim_key, source, claim_number, injury_date, injury_year,
            replace(benefit_type, '_', ' ') as benefit_type, 1 as claims, component, method,
            {", ".join(_AMOUNTS)}, reason, occurrence_key, is_developed, file, line, claim_id
        from reported where component != 'closed' or component = 'closed' and not $is_large
        union all by name
        select
            'Closed claims, summed' as claim_key, source, injury_year, component, is_developed,
            count(*) as claims, {", ".join(f"sum({amount}) as {amount}" for amount in _AMOUNTS)}
        from reported where component = 'closed' and $is_large
        group by source, injury_year, component, is_developed
    )
    select * replace ({_COMPONENT}, {named("method", METHODS)} as method)
    from claims order by unpaid desc, claim_key, source, injury_year, is_developed
"""
# The first kind is summed from the reports themselves, even of a claim that the estimate lacks, so
# that its tie to the claims is a test.
_FILE_TOTALS = f"""
    with reported as ({_REPORTED}),
    kinds as (
        select *, is_listed and filed_paid + filed_incurred is not null as is_as_filed from reported
    )
    select
        file, evaluation_date,
        case
            when is_as_filed then 'In the latest evaluation'
            when is_listed then 'In it with an amount blank, so as carried'
            else 'In no later evaluation, so as carried'
        end as which_claims,
        count(*) as claims,
        sum(if(is_as_filed, filed_paid, paid)) as paid,
        sum(if(is_as_filed, filed_incurred, coalesce(paid, 0) + case_reserve)) as incurred,
        sum(if(is_as_filed, filed_incurred - filed_paid, case_reserve)) as case_reserve,
        sha256
    from kinds group by all order by evaluation_date desc, file, which_claims, sha256
"""
_BRIDGE = f"""
    select
        {_COMPONENT},
        if(step in {tuple(CASE_STEPS)}, 'Case reserves', '{CHANGE}') as kind,
        {named("step", COMPONENTS | METHODS | CASE_STEPS)} as step, claims, amount
    from results.unpaid_bridge order by step_order
"""
_MOVEMENTS = f"""
    select * exclude (claim_id, opening_date, closing_date) replace (
        {named("outcome", OUTCOMES)} as outcome
    )
    from results.claim_movements order by abs(change_in_cost) desc, claim_key
"""


@dataclass(frozen=True)
class EstimateSheets:
    """Those that formulas read, and the others. Any may have no rows."""

    claims: Listing
    years: Listing
    payments: Listing
    bridge: Listing
    steps: Listing
    movements: Listing
    file_totals: Listing
    triangle_methods: Listing
    others: tuple[Listing, ...]
    inputs: tuple[Listing, ...]


def measure_titles(summary: Summary) -> dict[str, str]:
    """No header may call an amount discounted while its medical costs are not."""
    if not summary.is_partly_discounted:
        return dict(MEASURES)
    return MEASURES | {
        "discounted": summary.discounted_label,
        "retained_discounted": f"Net, {summary.discounted_label.lower()}",
    }


def titled(
    name: str, about: str, rows: duckdb.DuckDBPyRelation, titles: Mapping[str, str]
) -> Listing:
    known = {**_TITLES, **titles}
    columns = (
        f"case when {column} then 'Yes' when not {column} then 'No' end as {column}"
        if str(kind) == "BOOLEAN"
        else identifier(column)
        for column, kind in zip(rows.columns, rows.types, strict=True)
    )
    rows = rows.project(", ".join(columns))
    return Listing(name, about, rows, {column: name_of(column, known) for column in rows.columns})


def read_estimate_sheets(connection: duckdb.DuckDBPyConnection, summary: Summary) -> EstimateSheets:
    measures = measure_titles(summary)

    def sheet(name: str, about: str, sql: str, **titles: str) -> Listing:
        return titled(name, about, connection.sql(sql), measures | titles)

    ((count,),) = connection.sql("select count(*) from results.unpaid_claims").fetchall()
    is_large = count > listing.ROWS_PER_SHEET
    return EstimateSheets(
        claims=sheet(
            "Estimate by claim",
            "Each open claim, with its file and line. Closed claims are too many, and are summed"
            if is_large
            else "Every claim, with its method, and the file and line of its last report",
            _CLAIMS.replace("$is_large", str(is_large)),
        ),
        years=sheet(
            "Estimate by year",
            "By source, injury year and component",
            f"""
            select source, injury_year, {_COMPONENT}, claims, paid, case_reserve, {_MEASURES}
            from results.unpaid_by_year as years
            order by source, injury_year, {in_order("years.component", COMPONENTS)}
            """,
        ),
        payments=sheet(
            "Estimate payments",
            "Expected payments by injury year, component and future year",
            f"select injury_year, {_COMPONENT}, future_year, amount, retained "
            "from results.unpaid_payments order by all",
            amount=measures["unpaid"],
        ),
        bridge=sheet("Bridge from case", "What each method adds to case reserves", _BRIDGE),
        steps=sheet(
            "Estimate roll-forward",
            "Each step since the opening, by source and injury year",
            f"""
            select {named("step", STEPS)} as step, source, injury_year, claims, {_MEASURES}
            from results.unpaid_roll_forward order by step_order, source, injury_year
            """,
        ),
        movements=sheet(
            "Claim movements",
            "The same for each claim, gross and undiscounted, the largest change first",
            _MOVEMENTS,
            **STEPS,
        ),
        file_totals=sheet(
            "File totals", "The amounts in the files that the estimate starts from", _FILE_TOTALS
        ),
        triangle_methods=sheet(
            "Triangle methods",
            "Each year's ultimate by each method, as claimlife found it",
            "from results.development_by_year order by source, injury_year",
            **METHOD_TITLES,
        ),
        others=(
            sheet(
                "Occurrences",
                "Each occurrence that is open or near its retention",
                "from results.occurrences where is_open or is_near_retention "
                "order by share_of_retention desc, occurrence_key",
            ),
            sheet(
                "Run-off ratios",
                "What open claims' case reserves have gone on to cost, by years since injury",
                "from results.unpaid_development order by source, duration",
            ),
            sheet(
                "Estimate range",
                "The amount needed at each level of confidence",
                "from results.unpaid_range order by confidence",
            ),
            sheet(
                "Sensitivity",
                "The whole estimate with one assumption changed",
                f"""
                select
                    {named("assumption", ASSUMPTIONS)} as assumption, change, {_MEASURES}, note
                from results.unpaid_sensitivity order by position
                """,
            ),
            sheet(
                "Estimate backtest",
                "What the estimate would have forecast at past year-ends, and what was paid",
                "from results.unpaid_backtest_totals order by all",
            ),
            sheet(
                "Bookings",
                "Each figure that has been booked, with its note",
                "select valuation_date, revision, booked_at, note, is_current, paid, "
                f"case_reserve, {_MEASURES} from results.bookings order by 1, 2",
                is_current="In force",
            ),
            sheet(
                "Exceptions",
                "What a reviewer would question, by the money at stake",
                "select * replace (replace(kind, '_', ' ') as kind) from audit.exceptions "
                "order by rank",
            ),
        ),
        inputs=(
            sheet(
                "Retentions",
                "The excess cover of each policy period",
                "from results.retentions order by line",
            ),
            sheet(
                "Overrides",
                "The actuary's own amounts and methods, with reasons",
                "from results.unpaid_overrides order by position",
                unpaid="Amount",
            ),
            sheet(
                "Selections",
                "The actuary's factors, tail, loss ratios and weights, with reasons",
                "from results.development_selections order by line",
            ),
        ),
    )
