-- What is unpaid, by year of injury?
select
    injury_year,
    round(sum(paid)) as paid,
    round(sum(case_reserve)) as case_reserve,
    round(sum(unpaid)) as unpaid,
    round(sum(discounted)) as discounted,
    round(sum(retained)) as retained
from results.unpaid_by_year
group by injury_year
order by injury_year
