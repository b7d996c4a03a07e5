-- One row per claimant reported dead, with the first evaluation to say so.
with reports as (
    select * from {{ ref('int_typed_reports') }}
    where not is_wrong_type
)

select
    deaths.claim_id,
    min(deaths.evaluation_date) as death_evaluation_date
from reports as deaths
{% if uses_alternative('after_death') %}
    left join reports as later
        on
            deaths.claim_id = later.claim_id
            and deaths.evaluation_date < later.evaluation_date
            and not later.is_death
            and coalesce(later.status, 'open') != 'closed'
    where deaths.is_death and later.claim_id is null
{% else %}
    where deaths.is_death
{% endif %}
group by deaths.claim_id
