-- One row per step, source and injury year, from the opening estimate. It sums to the estimate.
select
    steps.source,
    steps.injury_year,
    step_names.name as step,
    steps.step_order as place,
    steps.step = 'opening' as is_opening,
    steps.unpaid,
    steps.discounted,
    steps.retained
from results.unpaid_roll_forward as steps
left join step_names on steps.step = step_names.code
union all
select
    null as source,
    null as injury_year,
    'No earlier valuation to compare with' as step,
    0 as place,
    false as is_opening,
    null as unpaid,
    null as discounted,
    null as retained
where not exists (select 1 from results.unpaid_roll_forward)
