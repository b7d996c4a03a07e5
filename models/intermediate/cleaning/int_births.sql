-- One row per claim of known age. Of several ages, the lowest is used: the latest birth.
{% set choose = 'min' if uses_alternative('conflicting_age') else 'max' %}

with reports as (
    select * from {{ ref('int_reported_births') }}
),

candidates as (
    select
        claim_id,
        {{ choose }}(case when is_kept and not is_birth_date_estimated then birth_date end)
            as given,
        {{ choose }}(case when is_kept then birth_date end) as implied,
        {{ choose }}(birth_date) as from_any_report,
        bool_or(birth_date is not null and not is_birth_date_estimated) as is_ever_given,
        min(birth_date) != max(birth_date) as is_disputed
    from reports
    group by claim_id
)

select
    claim_id,
    is_disputed,
    coalesce(given, implied, from_any_report) as birth_date,
    given is null and (implied is not null or not is_ever_given) as is_birth_date_estimated
from candidates
where from_any_report is not null
