-- One row per claim with a rejected row: the claim was listed then, whatever the row said.
select
    claim_id,
    max(evaluation_date) as last_unreadable_date
from {{ source('raw', 'rejects') }}
where claim_id is not null and evaluation_date is not null
group by claim_id
