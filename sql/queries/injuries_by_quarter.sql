-- In which quarter of the year are workers injured, and at what cost?
select
    dates.calendar_quarter,
    count(*) as claims,
    round(avg(claims.total_incurred)) as mean_incurred
from marts.dim_claims as claims
inner join marts.dim_dates as dates on claims.injury_date = dates.calendar_date
group by dates.calendar_quarter
order by dates.calendar_quarter
