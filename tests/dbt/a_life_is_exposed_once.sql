-- No claim leaves twice, is exposed for longer than its years allow, or dies unexposed.
select claim_id
from {{ ref('int_exposures') }}
group by claim_id
having
    sum(deaths + closures) > 1
    or min(years) <= 0
    or sum(years) > max(calendar_year) - min(calendar_year) + 1.000001
