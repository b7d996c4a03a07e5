-- One row per claim: the age that Gillam's rules give it, and when it was in the mortality cohort.
{% set lowest_age = 'min' if uses_alternative('conflicting_age') else 'max' %}

with states as (
    select
        *,
        is_kept and not is_non_claim as counts
    from {{ ref('int_study_states') }}
),

{% if uses_alternative('reopened') %}
    joined as (
        select
            *,
            min(case when counts and is_in_cohort then evaluation_date end)
                over (partition by claim_id) as joined_date
        from states
    ),

    followed as (
        select
            *,
            min(
                case
                    when counts and evaluation_date >= joined_date and not is_open_in_study
                        then evaluation_date
                end
            ) over (partition by claim_id) as left_date
        from joined
    ),
{% else %}
    followed as (
        select
            *,
            cast(null as date) as left_date
        from states
    ),
{% endif %}

claims as (
    select
        claim_id,
        min(case when counts then evaluation_date end) as first_evaluation_date,
        min(case when counts and is_in_cohort then evaluation_date end) as entry_evaluation_date,
        max(
            case
                when counts and is_open_in_study and coalesce(evaluation_date < left_date, true)
                    then evaluation_date
            end
        ) as last_open_date,
        {{ lowest_age }}(case when is_kept then birth_date end) as given,
        {{ lowest_age }}(case when is_kept then estimated_birth_date end) as estimated,
        {{ lowest_age }}(implied_birth_date) as from_any_report
    from followed
    group by claim_id
)

select
    claim_id,
    first_evaluation_date,
    entry_evaluation_date,
    case when last_open_date >= entry_evaluation_date then last_open_date end as last_open_date,
    coalesce(given, estimated, from_any_report) as birth_date,
    given is null as is_birth_date_estimated
from claims
