"""What each chart of the dashboard should show, worked out from the warehouse another way."""

from claimlife.analyses.booking.step_names import STEPS
from claimlife.analyses.unpaid.components import COMPONENTS
from claimlife.outputs.names import LIFE_TABLES

NO_OPENING = "No earlier valuation to compare with"

_ESTIMATE = "from results.unpaid_by_year where {both}"
_STEPS = "from results.unpaid_roll_forward where {both}"
_TABLES = """
    unpivot (from marts.fct_experience where (select sum(deaths) > 0 from marts.fct_experience))
    on columns('^expected_deaths_') into name life_table value expected
"""
ANSWERS = {
    "Unpaid (the estimate)": f"select sum(unpaid) {_ESTIMATE}",
    "Discounted": f"select sum(discounted) {_ESTIMATE}",
    "Net of excess, undiscounted": f"select sum(unpaid - excess) {_ESTIMATE}",
    "Case reserves": f"select sum(case_reserve) {_ESTIMATE}",
    "Unpaid by injury year": f"select injury_year, component, sum(unpaid) {_ESTIMATE} group by all",
    "The estimate by component": f"""
        select component, sum(case_reserve), sum(unpaid), sum(discounted) {_ESTIMATE} group by all
    """,
    "From the opening estimate to this one": f"""
        select step, sum(unpaid), sum(discounted), sum(retained) {_STEPS} group by all
    """,
    "What moved the undiscounted estimate": f"""
        select step, sum(unpaid) {_STEPS} and step != 'opening' group by all
    """,
    "Paid in each fiscal year, to the valuation date": """
        select fiscal_year, source, sum(paid_in_period)
        from marts.fct_claim_periods join (select claim_id, source from marts.dim_claims)
            using (claim_id)
        where {both} group by all
    """,
    "Expected payments in the next 20 years (all sources)": """
        select future_year, component, sum(amount) from results.unpaid_payments
        where future_year <= 20 and {years} group by all
    """,
    "Open claims by injury year": """
        select injury_year, component, count(*)
        from marts.dim_claims join (select claim_id, component from results.unpaid_claims)
            using (claim_id)
        where status != 'closed' and {both} group by all
    """,
    "Open claims, largest first": """
        select claim_key, injury_year, paid, case_reserve, unpaid from results.unpaid_claims
        where is_open and {both} order by unpaid desc limit 10
    """,
    "Deaths by age, actual and expected (whole study)": f"""
        select age // 5 * 5, 'Actual', sum(deaths) from marts.fct_experience group by all
        union all
        select age // 5 * 5, life_table[17:], sum(expected) from ({_TABLES}) group by all
    """,
    "Actual over expected deaths (whole study)": f"""
        select calendar_year, life_table[17:], sum(deaths) / sum(expected) from ({_TABLES})
        group by all
    """,
}


def expected_cells(warehouse, chart, source=None, first_year=0):
    years = f"injury_year >= {first_year}"
    both = f"{years} and source = '{source}'" if source else years
    rows = warehouse.sql(ANSWERS[chart.title].format(years=years, both=both)).fetchall()
    names = COMPONENTS | STEPS | LIFE_TABLES
    return cells(chart, [[names.get(value, value) for value in row] for row in rows])


def cells(chart, rows):
    """Each amount but a blank or a zero, by its labels and its metric."""
    labels = len(chart.columns)
    return {
        (*row[:labels], metric): float(amount)
        for row in rows
        for metric, amount in zip(chart.metrics, row[labels:], strict=True)
        if amount
    }
