-- How much cash will we need in each of the next ten years?
select
    future_year,
    round(sum(amount)) as payments
from results.unpaid_payments
where future_year <= 10
group by future_year
order by future_year
