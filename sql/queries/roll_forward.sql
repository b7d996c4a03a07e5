-- How has the estimate moved since it was last booked?
select
    step,
    round(sum(unpaid)) as unpaid,
    round(sum(discounted)) as discounted,
    round(sum(retained)) as retained,
    round(sum(retained_discounted)) as retained_discounted
from results.unpaid_roll_forward
group by step_order, step
order by step_order
