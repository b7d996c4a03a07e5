-- One row per claimant reported dead, with the first evaluation to say so.
with reports as (
    select * from {{ ref('int_typed_reports') }}
    where not is_wrong_type
)

select
    deaths.claim_id,
    min(deaths.evaluation_date) as death_evaluation_date
from reports as deaths
where
    deaths.is_death
    {% if uses_alternative('after_death') %}
        and not exists (
            select 1 from reports as later
            where
                later.claim_id = deaths.claim_id
                and later.evaluation_date > deaths.evaluation_date
                and not later.is_death
                and coalesce(later.status, 'open') != 'closed'
        )
    {% endif %}
group by deaths.claim_id
