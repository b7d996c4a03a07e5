-- One row per step from all claims to those that the termination study observes.
with claims as (
    select
        count(*) as reported,
        count(case when not is_non_claim then 1 end) as real_claims
    from {{ ref('int_claims') }}
),

durations as (
    select
        count(*) as in_cohort,
        count(case when is_observed or not is_terminated then 1 end) as not_ended_unseen,
        count(case when is_observed then 1 end) as observed
    from {{ ref('fct_claim_durations') }}
),

steps as (
    {% for step, remaining in [
        ('all_claims', 'reported'),
        ('not_a_claim', 'real_claims'),
        ('not_permanent_disability', 'in_cohort'),
        ('ended_before_observation', 'not_ended_unseen'),
        ('not_yet_observed', 'observed')
    ] %}
        select
            {{ loop.index }} as step_order,
            '{{ step }}' as step,
            {{ remaining }} as claims_remaining
        from claims
        cross join durations
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    step_order,
    step,
    coalesce(lag(claims_remaining) over (order by step_order) - claims_remaining, 0)
        as claims_excluded,
    claims_remaining
from steps
