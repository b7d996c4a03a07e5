"""From the case reserves in the files to the estimate, with nothing left over."""

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.components import CLAIM_COMPONENTS, COMPONENTS
from claimlife.errors import ClaimlifeError

# The first step is read from the reports and the rest from the estimate, so the tie is a test.
_BRIDGE = """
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
        from intermediate.int_reports as reports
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
        from results.unpaid_by_year
        where not list_contains(cast(:of_claims as varchar[]), component) group by all
    )

    select
        *,
        row_number() over (
            order by
                list_position(cast(:order as varchar[]), component),
                list_position(['in_latest_files', 'in_earlier_files'], step) nulls last,
                step
        ) as step_order
    from steps
"""
_TOTALS = """
    select component, sum(payments) as payments, sum(unpaid) as unpaid
    from (
        select component, amount as payments, 0 as unpaid from results.unpaid_payments
        union all select component, 0, unpaid from results.unpaid_by_year
    )
    group by component
"""


def tied_bridge(inputs: Inputs) -> pd.DataFrame:
    """The rows of results.unpaid_bridge, once they and the payments sum to each component."""
    bridge = inputs.read(_BRIDGE, of_claims=list(CLAIM_COMPONENTS), order=list(COMPONENTS))
    totals = inputs.read(_TOTALS).set_index("component")
    totals = totals.join(bridge.groupby("component")["amount"].sum(), how="outer").fillna(0.0)
    gaps = totals.sub(totals["unpaid"], axis="index").abs().max(axis="columns")
    for component, row in totals[gaps >= 0.005].iterrows():
        raise ClaimlifeError(
            f"The estimate's component {component} is {row['unpaid']:.2f}, but its bridge from the "
            f"files' case reserves gives {row['amount']:.2f} and its payments "
            f"{row['payments']:.2f}.\n"
            "This is a fault in claimlife, not in your files. Please report it."
        )
    return bridge
