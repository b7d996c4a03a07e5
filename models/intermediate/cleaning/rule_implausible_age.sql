-- An age at injury outside 14 to 100 is a keying error or a placeholder: the age is unknown.
select
    claim_id,
    evaluation_date,
    cast(age_at_injury as string) as reported,
    'unknown' as used
from {{ ref('int_reported_births') }}
where age_at_injury not between 14 and 100 and is_kept
