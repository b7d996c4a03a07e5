-- A report that gives no status is open, unless its own dates say that the claim has closed.
with reports as (
    select * from {{ ref('int_typed_reports') }}
)

select
    claim_id,
    evaluation_date,
    'blank' as reported,
    case
        when close_date <= evaluation_date and close_date > coalesce(reopen_date, date '0001-01-01')
            then 'closed'
        else '{{ "closed" if uses_alternative("blank_status") else "open" }}'
    end as used
from reports
where status is null and not is_death and not is_wrong_type
