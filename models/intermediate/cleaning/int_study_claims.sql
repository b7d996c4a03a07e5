-- One row per claim in the mortality cohort: when it joined, and when it was last reported open.
with non_claims as (
    select * from {{ ref('dim_claims') }}
    where is_non_claim
),

reports as (
    select * from {{ ref('int_cleaned_reports') }}
    where is_kept and not is_non_claim
),

{% if uses_alternative('reopened') %}
    joined as (
        select
            *,
            min(case when is_in_cohort then evaluation_date end)
                over (partition by claim_id) as joined_date
        from reports
    ),

    followed as (
        select * from joined
        qualify
            evaluation_date <= coalesce(
                min(
                    case
                        when evaluation_date >= joined_date and not is_open_in_study
                            then evaluation_date
                    end
                ) over (partition by claim_id),
                evaluation_date
            )
    ),
{% else %}
    followed as (
        select * from reports
    ),
{% endif %}

claims as (
    select
        claim_id,
        min(evaluation_date) as first_evaluation_date,
        min(case when is_in_cohort then evaluation_date end) as entry_evaluation_date,
        max(case when is_open_in_study then evaluation_date end) as last_open_date
    from followed
    group by claim_id
)

select
    claim_id,
    first_evaluation_date,
    entry_evaluation_date,
    case when last_open_date >= entry_evaluation_date then last_open_date end as last_open_date
from claims
where
    entry_evaluation_date is not null
    -- A record found at last to be a duplicate was never a life.
    and claim_id not in (select non_claims.claim_id from non_claims)
