-- A call report whose benefit type is not 1 to 4 is a minor claim sent by mistake: drop it.
with reports as (
    select * from {{ ref('stg_claim_reports') }}
)

select
    claim_id,
    evaluation_date,
    benefit_code as reported,
    '{{ "permanent_total" if uses_alternative("wrong_benefit_type") else "dropped" }}' as used
from reports
where benefit_code not in ('1', '2', '3', '4')
