"""From the case reserves in the files to the estimate, with nothing left over."""

from claimlife.analyses.context import Context
from claimlife.analyses.unpaid.components import CLAIM_COMPONENTS, COMPONENTS
from claimlife.errors import ClaimlifeError

# The first step is read from the reports and the rest from the estimate, so the tie is a test.
_BRIDGE = """
    insert into results.unpaid_bridge by name
    with filed as (
        select
            claim_id,
            evaluation_date = valuation_date as is_listed,
            reports.total_paid is null and claims.total_paid is not null as is_blank,
            is_listed and not is_blank as is_latest,
            coalesce(reports.total_incurred, claims.total_incurred)
            - coalesce(
                reports.total_paid, claims.total_paid, if(claims.status != 'closed', 0, null)
            ) as case_reserve
        from marts.fct_evaluations as reports
        inner join intermediate.int_claims as claims using (claim_id)
        where
            evaluation_date = last_evaluation_date
            and (is_listed or (claims.status != 'closed' and not is_disappeared))
    ),

    steps as (
        select
            coalesce(component, 'closed') as component,
            if(is_latest, 'in_latest_files', 'in_earlier_files') as step,
            count(*) as claims,
            coalesce(sum(filed.case_reserve), 0) as amount
        from filed left join results.unpaid_claims using (claim_id)
        group by all
        union all
        select component, method, count(*), sum(unpaid - coalesce(case_reserve, 0))
        from results.unpaid_claims group by all
        union all
        select component, component, null, sum(unpaid)
        from results.unpaid_by_year where not list_contains($of_claims, component) group by all
    )

    select
        *,
        row_number() over (
            order by
                list_position($order, component),
                list_position(['in_latest_files', 'in_earlier_files'], step) nulls last,
                step
        ) as step_order
    from steps
"""
_TOTALS = """
    select
        component, sum(bridge)::varchar as bridge, sum(payments)::varchar as payments,
        sum(unpaid)::varchar as unpaid
    from (
        select component, amount as bridge, 0 as payments, 0 as unpaid from results.unpaid_bridge
        union all select component, 0, amount, 0 from results.unpaid_payments
        union all select component, 0, 0, unpaid from results.unpaid_by_year
    ) as amounts
    group by component
    having greatest(
        abs(sum(amounts.bridge - amounts.unpaid)), abs(sum(amounts.payments - amounts.unpaid))
    ) >= 0.005
"""


def write_bridge(context: Context) -> None:
    context.execute(_BRIDGE, of_claims=list(CLAIM_COMPONENTS), order=list(COMPONENTS))
    check_ties(context)


def check_ties(context: Context) -> None:
    for _, row in context.read(_TOTALS).iterrows():
        raise ClaimlifeError(
            f"The estimate's component {row['component']} is {row['unpaid']}, but its bridge from "
            f"the files' case reserves gives {row['bridge']} and its payments {row['payments']}.\n"
            "This is a fault in claimlife, not in your files. Please report it."
        )
