-- How many claims reopen each year, and what do they then cost?
select
    reopening_year,
    count(*) as reopenings,
    round(avg(incurred_after)) as mean_incurred_after
from marts.fct_reopenings
where exclusion is null
group by reopening_year
order by reopening_year
