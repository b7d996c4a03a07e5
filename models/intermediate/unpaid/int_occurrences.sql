-- One row per claim whose occurrence number is also another's, with any reason to doubt it.
{% set placeholders = [
    '[0 ]*', '9{4,}', 'x+', 'n ?a', 'no?', 'none', 'nil', 'null', 'blank', 'missing', 'tbd',
    'pending', 'unk(nown)?', 'not (applicable|available|assigned)'
] %}

with given as (
    select
        claim_id,
        upper({{ latest_given('occurrence_number') }}) as occurrence_number
    from {{ ref('int_reports') }}
    where occurrence_number is not null
    group by claim_id
),

numbered as (
    select
        claims.claim_id,
        claims.source,
        claims.carrier,
        claims.injury_date,
        given.occurrence_number,
        {{ plain_words('given.occurrence_number') }} as words
    from given
    inner join {{ ref('int_claims') }} as claims on given.claim_id = claims.claim_id
    where not claims.is_non_claim
),

shared as (
    select
        source,
        carrier,
        occurrence_number,
        min(claim_id) as occurrence_id,
        case
            when {{ is_matched('min(words)', '(cat|catastrophe|pcs)[ 0-9]*|covid.*') }}
                then 'catastrophe_code'
            when {{ is_matched('min(words)', '[0-9]( [0-9]+)?e [0-9]+') }} then 'rounded'
            when count(*) > 100 then 'too_many_claims'
            -- A night shift's accident may be dated either side of midnight.
            when {{ days_between('min(injury_date)', 'max(injury_date)') }} > 1
                then 'different_dates'
        end as doubt
    from numbered
    where
        occurrence_number != '-1'
        and not {{ is_matched('words', placeholders | join('|')) }}
    group by source, carrier, occurrence_number
    having count(*) > 1
)

select
    numbered.claim_id,
    shared.occurrence_id,
    shared.occurrence_number,
    shared.doubt
from numbered
inner join shared
    on
        {{ same_book('numbered', 'shared') }}
        and numbered.occurrence_number = shared.occurrence_number
