-- Which open occurrences have incurred half their retention or more?
select
    occurrence_key,
    claims,
    injury_date,
    round(retention) as retention,
    round(paid + coalesce(case_reserve, 0)) as incurred,
    round(100 * share_of_retention) as percent,
    round(excess_paid) as excess_paid,
    round(excess) as excess
from results.occurrences
where is_near_retention and is_open
order by share_of_retention desc, occurrence_key asc
