-- One row per injury year, component and future year. It sums to the estimate.
select
    payments.injury_year,
    component_names.name as component,
    payments.future_year,
    payments.amount
from results.unpaid_payments as payments
left join component_names on payments.component = component_names.code
