-- One row per book and evaluation: the evaluations a year before and a year or more after, and how
-- thinly a large book's claims are sampled there. Only end_date and is_latest look ahead.
{% set most_claims = 25000 %}

with evaluations as (
    select * from {{ ref('int_evaluations') }}
),

gaps as (
    select
        evaluations.source,
        evaluations.carrier,
        evaluations.evaluation_date,
        others.evaluation_date as other_date,
        {{ days_between('evaluations.evaluation_date', 'others.evaluation_date') }} as days_later
    from evaluations
    inner join evaluations as others on {{ same_book('evaluations', 'others') }}
),

neighbours as (
    select
        source,
        carrier,
        evaluation_date,
        min(case when days_later between 350 and 800 then other_date end) as end_date,
        max(case when days_later between -400 and -350 then other_date end) as year_before_date,
        -- Years that start at each of a year's evaluations overlap, and count as one between them.
        1e0 / count(case when days_later between -349 and 0 then 1 end) as share
    from gaps
    group by source, carrier, evaluation_date
),

states as (
    select
        source,
        carrier,
        evaluation_date,
        until_date,
        count(case when is_open then 1 end) as open_claims,
        count(case when not is_open then 1 end) as closed_claims
    from {{ ref('int_claim_states') }}
    group by source, carrier, evaluation_date, until_date
),

sizes as (
    select
        evaluations.source,
        evaluations.evaluation_date,
        sum(states.open_claims) as open_claims,
        sum(states.closed_claims) as closed_claims
    from evaluations
    inner join states
        on
            {{ same_book('evaluations', 'states') }}
            and {{ stands_at('states', 'evaluations.evaluation_date') }}
    group by evaluations.source, evaluations.evaluation_date
)

select
    evaluations.source,
    evaluations.carrier,
    evaluations.evaluation_date,
    evaluations.previous_evaluation_date,
    neighbours.year_before_date,
    neighbours.end_date,
    evaluations.lists_closed_claims,
    evaluations.year_end_month,
    evaluations.next_evaluation_date is null as is_latest,
    year_ends.fiscal_year,
    neighbours.share,
    {% for kind in ['open', 'closed'] %}
        {{ sample_step('sizes.' ~ kind ~ '_claims / neighbours.share', most_claims) }}
            as {{ kind }}_step,
    {% endfor %}
    coalesce(year_ends.sample_step, 1) as lifetime_step
from evaluations
inner join neighbours
    on
        {{ same_book('evaluations', 'neighbours') }}
        and evaluations.evaluation_date = neighbours.evaluation_date
inner join sizes
    on evaluations.source = sizes.source and evaluations.evaluation_date = sizes.evaluation_date
left join {{ ref('int_year_ends') }} as year_ends
    on
        {{ same_book('evaluations', 'year_ends') }}
        and evaluations.evaluation_date = year_ends.evaluation_date
