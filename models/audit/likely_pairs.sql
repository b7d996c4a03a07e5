-- One row per pair of claims that look like one. They are proposed, and never joined on this alone.
with claims as (
    select
        claims.claim_id,
        claims.source,
        claims.carrier,
        claims.claim_number,
        claims.injury_date,
        claims.sex,
        claims.{{ standard('is_open') }} as is_open,  -- noqa: AL09
        claims.is_disappeared,
        claims.first_evaluation_date,
        claims.last_evaluation_date,
        claims.valuation_date,
        claims.total_paid,
        case when not claims.is_birth_date_estimated then claims.birth_date end as birth_date
    from {{ ref('dim_claims') }} as claims
    where not claims.is_non_claim
),

books as (
    select * from {{ ref('int_books') }}
),

same_numbers as (
    select
        earlier.claim_id as old_claim_id,
        later.claim_id as new_claim_id,
        0 as rank_of_evidence,
        {{ days_between('earlier.last_evaluation_date', 'later.last_evaluation_date') }} as distance
    from claims as earlier
    inner join claims as later
        on
            upper(earlier.claim_number) = upper(later.claim_number)
            and earlier.injury_date = later.injury_date
    where
        case
            when earlier.last_evaluation_date > later.last_evaluation_date then false
            when
                earlier.last_evaluation_date = later.last_evaluation_date
                and earlier.first_evaluation_date >= later.first_evaluation_date
                then false
            when earlier.birth_date = later.birth_date then true
            when earlier.birth_date != later.birth_date then false
            -- Carriers that report side by side share some numbers and dates by chance.
            when earlier.valuation_date < later.valuation_date then true
            when earlier.last_evaluation_date = later.last_evaluation_date
                then nullif(earlier.total_paid, 0) = later.total_paid
            else
                earlier.is_disappeared
                and earlier.last_evaluation_date <= later.first_evaluation_date
        end
),

-- A claim leaves when its book goes on without it, or stops while others go on.
leavers as (
    select
        claims.*,
        evaluations.next_evaluation_date,
        evaluations.lists_closed_claims
    from claims
    inner join {{ ref('int_evaluations') }} as evaluations
        on
            {{ same_book('claims', 'evaluations') }}
            and claims.last_evaluation_date = evaluations.evaluation_date
    where claims.last_evaluation_date < (select max(books.valuation_date) from books)
),

-- An arrival is in question only if it was injured in time to have been listed sooner.
arrivals as (
    select
        claims.*,
        evaluations.previous_evaluation_date
    from claims
    inner join {{ ref('int_evaluations') }} as evaluations
        on
            {{ same_book('claims', 'evaluations') }}
            and claims.first_evaluation_date = evaluations.evaluation_date
    where
        claims.first_evaluation_date > (select min(books.first_evaluation_date) from books)
        and coalesce(claims.injury_date <= evaluations.previous_evaluation_date, true)
),

same_people as (
    select
        leavers.claim_id as old_claim_id,
        arrivals.claim_id as new_claim_id,
        case when {{ same_book('leavers', 'arrivals') }} then 1 else 2 end as rank_of_evidence,
        coalesce(abs(arrivals.total_paid - leavers.total_paid), 0) as distance
    from leavers
    inner join arrivals
        on
            leavers.injury_date = arrivals.injury_date
            and leavers.sex = arrivals.sex
            and coalesce(leavers.birth_date, leavers.injury_date)
            = coalesce(arrivals.birth_date, arrivals.injury_date)
    where
        arrivals.first_evaluation_date > leavers.first_evaluation_date
        and arrivals.first_evaluation_date >= leavers.last_evaluation_date
        and case
            -- With no birth date, it takes a list that should have kept the claim, or equal paid.
            when leavers.birth_date is null and not ({{ same_book('leavers', 'arrivals') }})
                then
                    leavers.next_evaluation_date is null
                    and leavers.total_paid > 0
                    and leavers.total_paid = arrivals.total_paid
            when not ({{ same_book('leavers', 'arrivals') }})
                then leavers.next_evaluation_date is null
            -- Nothing leaves a book at its last run.
            when leavers.next_evaluation_date is null then false
            when arrivals.first_evaluation_date > leavers.next_evaluation_date then false
            when leavers.birth_date is not null then true
            else leavers.lists_closed_claims and arrivals.total_paid >= leavers.total_paid
        end
),

-- The new administrator may have another day of injury, as `continues` allows.
redated as (
    select
        leavers.claim_id as old_claim_id,
        arrivals.claim_id as new_claim_id,
        3 as rank_of_evidence,
        0 as distance
    from leavers
    inner join arrivals
        on
            upper(leavers.claim_number) = upper(arrivals.claim_number)
            and leavers.birth_date = arrivals.birth_date
    where
        leavers.last_evaluation_date < arrivals.last_evaluation_date
        and abs({{ days_between('leavers.injury_date', 'arrivals.injury_date') }}) between 1 and 31
),

-- The old number may stay on the list, closed in the run in which the new one brings its paid.
closed_for_another as (
    select
        claims.claim_id as old_claim_id,
        arrivals.claim_id as new_claim_id,
        4 as rank_of_evidence,
        0 as distance
    from arrivals
    inner join {{ ref('int_claims') }} as claims
        on
            {{ same_book('arrivals', 'claims') }}
            and arrivals.previous_evaluation_date = claims.last_open_date
            and arrivals.injury_date = claims.injury_date
            and arrivals.birth_date = claims.birth_date
            and arrivals.sex = claims.sex
    where
        claims.standing = 'closed'
        and arrivals.injury_date < {{ add_months('arrivals.previous_evaluation_date', -3) }}
        and coalesce(arrivals.total_paid >= claims.total_paid, true)
),

candidates as (
    select * from same_numbers
    union all
    select * from redated
    union all
    select * from closed_for_another
    union all
    select * from same_people
),

-- Each claim is the other's best match.
successions as (
    select * from candidates
    qualify
        row_number() over (
            partition by old_claim_id order by rank_of_evidence, distance, new_claim_id
        ) = 1
        and row_number() over (
            partition by new_claim_id order by rank_of_evidence, distance, old_claim_id
        ) = 1
),

-- Two open claims of one injury and one birth date. More than two is a default, not a person.
twins as (
    select
        min(claim_id) as old_claim_id,
        max(claim_id) as new_claim_id
    from claims
    where is_open and birth_date is not null
    group by injury_date, birth_date, sex
    having count(*) = 2
),

pairs as (
    select
        old_claim_id,
        new_claim_id,
        true as is_succession
    from successions
    union all
    select
        twins.old_claim_id,
        twins.new_claim_id,
        false as is_succession
    from twins
    left join successions
        on
            twins.old_claim_id = least(successions.old_claim_id, successions.new_claim_id)
            and twins.new_claim_id = greatest(successions.old_claim_id, successions.new_claim_id)
    where successions.old_claim_id is null
)

select
    pairs.old_claim_id,
    pairs.new_claim_id,
    case
        when not pairs.is_succession then 'duplicate'
        when {{ same_book('earlier', 'later') }} then 'renumbered'
        else 'moved'
    end as kind,
    earlier.source as old_source,
    earlier.carrier as old_carrier,
    earlier.claim_number as old_claim_number,
    later.source as new_source,
    later.carrier as new_carrier,
    later.claim_number as new_claim_number,
    later.injury_date,
    later.injury_year,
    earlier.{{ standard('claim_key') }} as old_claim_key,
    earlier.{{ standard('is_open') }} as old_is_open,
    later.{{ standard('claim_key') }} as new_claim_key,
    later.{{ standard('is_open') }} as new_is_open
from pairs
inner join {{ ref('dim_claims') }} as earlier on pairs.old_claim_id = earlier.claim_id
inner join {{ ref('dim_claims') }} as later on pairs.new_claim_id = later.claim_id
