-- What will the papers' methods pay in each of the next five years?
select
    basis,
    future_year,
    round(sum(undiscounted)) as payments
from results.cash_flows
where is_in_total and future_year <= 5
group by basis, future_year
order by basis, future_year
