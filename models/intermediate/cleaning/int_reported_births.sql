-- One row per report that gives a birth date or an age, with the birth date that it implies.
with reports as (
    select * from {{ ref('int_cleaned_reports') }}
    where birth_date is not null or age_at_injury is not null
),

aged as (
    select
        claim_id,
        evaluation_date,
        injury_date,
        birth_date,
        is_kept,
        case
            when birth_date is null then age_at_injury
            else {{ whole_years('birth_date', 'injury_date') }}
        end as age_at_injury
    from reports
)

select
    claim_id,
    evaluation_date,
    age_at_injury,
    is_kept,
    birth_date is null as is_birth_date_estimated,
    case
        when age_at_injury between 14 and 100
            -- On average an injury falls six months after a birthday.
            then coalesce(birth_date, {{ add_months('injury_date', '-12 * age_at_injury - 6') }})
    end as birth_date
from aged
