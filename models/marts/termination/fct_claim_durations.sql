-- One row per claim in the termination cohort: when it was observed, how it ended, what it is.
with claims as (
    select * from {{ ref('dim_claims') }}
    where not is_non_claim and {{ in_termination_cohort() }}
),

endings as (
    select * from {{ ref('int_claim_endings') }}
),

deaths as (
    select * from {{ ref('int_deaths') }}
),

evaluations as (
    select * from {{ ref('dim_evaluations') }}
),

matches as (
    select * from {{ ref('keyword_matches') }}
),

ever_total as (
    select distinct claim_id from {{ ref('fct_evaluations') }}
    where benefit_type = 'permanent_total'
),

-- A death ends the claimant's own claim, though a benefit may go on to the survivors.
first_deaths as (
    select
        claims.claim_id,
        case
            when claims.death_date between claims.injury_date and deaths.death_evaluation_date
                then claims.death_date
        end as death_date,
        greatest(
            {{ add_days('greatest(claims.injury_date, claims.entry_date)', -1) }},
            case
                when
                    evaluations.lists_closed_claims
                    or claims.first_evaluation_date < deaths.death_evaluation_date
                    then evaluations.previous_evaluation_date
            end
        ) as alive_through_date,
        deaths.death_evaluation_date
    from claims
    inner join deaths on claims.claim_id = deaths.claim_id
    inner join evaluations
        on
            claims.source = evaluations.source
            and claims.carrier = evaluations.carrier
            and deaths.death_evaluation_date = evaluations.evaluation_date
),

exits as (
    select
        claims.claim_id,
        endings.exit_date as closing_date,
        endings.exit_cause as closing_cause,
        endings.is_exit_date_estimated as is_closing_estimated,
        first_deaths.death_date is null as is_death_estimated,
        coalesce(
            first_deaths.death_date,
            {{ middle_day('alive_through_date', 'death_evaluation_date') }}
        ) as death_date,
        -- The claim stayed open past the report of the death, so its closing comes too late.
        first_deaths.claim_id is not null
        and coalesce(endings.exit_date > first_deaths.death_evaluation_date, true) as dies_first
    from claims
    left join endings on claims.claim_id = endings.claim_id
    left join first_deaths on claims.claim_id = first_deaths.claim_id
),

dated as (
    select
        claims.*,
        case
            when claims.entry_date is not null then claims.entry_date
            when evaluations.lists_closed_claims then claims.injury_date
            else {{ add_days('claims.first_evaluation_date', 1) }}
        end as observed_from,
        case
            when exits.dies_first then exits.death_date
            when exits.closing_date is not null then exits.closing_date
            -- A file of spells dates the end of each one's observation, even if it is still open.
            when
                claims.status = 'open'
                and claims.reopen_date is null
                and claims.first_evaluation_date = claims.valuation_date
                and claims.close_date between claims.entry_date and claims.valuation_date
                then claims.close_date
            else claims.valuation_date
        end as observed_to,
        case when exits.dies_first then 'death' else exits.closing_cause end as exit_cause,
        case
            when exits.dies_first then exits.is_death_estimated
            else coalesce(exits.is_closing_estimated, false)
        end as is_exit_date_estimated
    from claims
    inner join exits on claims.claim_id = exits.claim_id
    inner join evaluations
        on
            claims.source = evaluations.source
            and claims.carrier = evaluations.carrier
            and claims.first_evaluation_date = evaluations.evaluation_date
),

timed as (
    select
        *,
        greatest({{ days_between('injury_date', 'observed_from') }}, 0) as entry_days,
        {{ days_between('injury_date', 'observed_to') }} + 1 as exit_days
    from dated
)

select
    timed.claim_id,
    timed.source,
    timed.carrier,
    timed.injury_date,
    timed.birth_date,
    timed.entry_days,
    timed.exit_days,
    timed.exit_days > timed.entry_days as is_observed,
    timed.exit_cause is not null as is_terminated,
    timed.exit_cause,
    timed.is_exit_date_estimated,
    cast(year(timed.injury_date) as integer) as injury_year,
    timed.age_at_injury,
    timed.years_employed,
    timed.sex,
    case
        when timed.exit_days > 0
            then cast(timed.medical_incurred as double) * 365.25 / timed.exit_days
    end as severity,
    case
        when ever_total.claim_id is not null then 'total'
        when timed.is_permanent_disability then 'partial'
        else 'none'
    end as disability,
    timed.state,
    timed.injury_kind,
    case
        when timed.occupation is not null then coalesce(occupations.group_name, 'Unknown or other')
    end as entity_group,
    case when timed.body_part is not null then coalesce(parts.code, '9') end as body_part_code,
    case
        when timed.body_part is not null then coalesce(parts.group_name, 'Multiple or other')
    end as body_part_group,
    case when timed.cause is not null then coalesce(causes.code, '10') end as cause_code,
    case
        when timed.cause is not null then coalesce(causes.group_name, 'Miscellaneous')
    end as cause_group,
    {{ attribute_columns('timed') }}
    timed.nature
from timed
left join ever_total on timed.claim_id = ever_total.claim_id
left join matches as occupations
    on timed.occupation = occupations.description and occupations.variable = 'occupation'
left join matches as parts on timed.body_part = parts.description and parts.variable = 'body_part'
left join matches as causes on timed.cause = causes.description and causes.variable = 'cause'
