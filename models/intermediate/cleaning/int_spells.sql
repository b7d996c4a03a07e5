-- One row per claim in the study. Once cleaned, a history is one unbroken spell: it starts at the
-- first report in the cohort and ends in a death, a closure or the carrier's last evaluation.
{% set last_known_open = 'greatest(open_through_date, ' ~ add_days('entry_date', -1) ~ ')' %}

with study_claims as (
    select * from {{ ref('int_study_claims') }}
),

claims as (
    select * from {{ ref('dim_claims') }}
),

reported_exits as (
    select * from {{ ref('int_reported_exits') }}
),

disappearances as (
    select * from {{ ref('rule_disappeared') }}
),

evaluations as (
    select * from {{ ref('dim_evaluations') }}
),

exits as (
    select
        claim_id,
        exit_evaluation_date,
        exit_cause,
        exit_date
    from reported_exits
    union all
    select
        claim_id,
        evaluation_date as exit_evaluation_date,
        case when used = 'death' then 'death' else 'other' end as exit_cause,
        cast(null as date) as exit_date
    from disappearances
),

spells as (
    select
        claims.claim_id,
        claims.source,
        claims.carrier,
        claims.injury_date,
        study_claims.entry_evaluation_date,
        exits.exit_evaluation_date,
        exits.exit_cause,
        exits.exit_date,
        -- A claim that joins the cohort late is followed from then, whatever its entry date:
        -- it could not have died in the study before.
        case
            when
                claims.entry_date is not null
                and study_claims.entry_evaluation_date = study_claims.first_evaluation_date
                then greatest(
                    claims.entry_date,
                    {% if var('mortality_cohort', 'permanent_total') == 'permanent_total' %}
                        claims.pension_date,
                    {% endif %}
                    claims.injury_date
                )
            else {{ add_days('study_claims.entry_evaluation_date', 1) }}
        end as entry_date,
        case
            -- A file of spells dates the end of each one's observation, even if it is still open.
            when
                exits.claim_id is null
                and claims.status = 'open'
                and claims.reopen_date is null
                and claims.first_evaluation_date = claims.valuation_date
                and claims.close_date between claims.entry_date and claims.valuation_date
                then claims.close_date
            when exits.claim_id is null then claims.valuation_date
            when study_claims.last_open_date is not null then evaluations.previous_evaluation_date
        end as open_through_date
    from study_claims
    inner join claims on study_claims.claim_id = claims.claim_id
    left join exits on study_claims.claim_id = exits.claim_id
    left join evaluations
        on
            claims.source = evaluations.source
            and claims.carrier = evaluations.carrier
            and exits.exit_evaluation_date = evaluations.evaluation_date
)

select
    claim_id,
    source,
    carrier,
    injury_date,
    entry_evaluation_date,
    entry_date,
    open_through_date,
    exit_evaluation_date,
    exit_cause,
    exit_cause is not null and exit_date is null as is_exit_date_estimated,
    case
        when exit_cause is null then open_through_date
        when exit_date is not null then exit_date
        else {{ middle_day(last_known_open, 'exit_evaluation_date') }}
    end as exit_date
from spells
