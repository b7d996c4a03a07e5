-- One row per source, injury year and component. It sums to the estimate.
select
    years.source,
    years.injury_year,
    component_names.name as component,
    component_names.place,
    years.paid,
    years.case_reserve,
    years.unpaid,
    years.discounted,
    years.retained,
    years.retained_discounted
from results.unpaid_by_year as years
left join component_names on years.component = component_names.code
