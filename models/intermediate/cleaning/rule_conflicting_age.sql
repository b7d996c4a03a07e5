-- Where a claim's reports imply different ages, the lowest stands. These are the ones overruled.
with reports as (
    select * from {{ ref('int_reported_births') }}
),

births as (
    select * from {{ ref('int_births') }}
    where is_disputed
)

select
    reports.claim_id,
    reports.evaluation_date,
    concat('born ', cast(reports.birth_date as string)) as reported,
    concat('born ', cast(births.birth_date as string)) as used
from reports
inner join births on reports.claim_id = births.claim_id
where
    reports.is_kept
    and reports.birth_date != births.birth_date
    -- An age in whole years agrees with any birth date within six months of its estimate.
    and (
        reports.is_birth_date_estimated = births.is_birth_date_estimated
        or abs({{ days_between('reports.birth_date', 'births.birth_date') }}) > 184
    )
