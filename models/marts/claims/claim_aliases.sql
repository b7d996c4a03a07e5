-- One row per claim_id that any file has given, with the claim that it now belongs to.
with links as (
    select * from {{ source('raw', 'claim_links') }}
),

aliases as (
    select
        alias_id,
        claim_id,
        source,
        carrier,
        claim_number,
        replaced_date
    from links
    union all
    select
        claims.claim_id as alias_id,
        claims.claim_id,
        latest.reported_source as source,
        latest.reported_carrier as carrier,
        latest.claim_number,
        cast(null as date) as replaced_date
    from {{ ref('int_claims') }} as claims
    inner join {{ ref('int_reports') }} as latest
        on
            claims.claim_id = latest.claim_id
            and claims.last_evaluation_date = latest.evaluation_date
    where claims.claim_id not in (select links.claim_id from links)
)

select
    aliases.alias_id,
    aliases.claim_id,
    labels.claim_key,
    labels.injury_year,
    labels.is_open,
    aliases.source,
    aliases.carrier,
    aliases.claim_number,
    aliases.replaced_date
from aliases
left join {{ claim_labels() }} as labels on aliases.claim_id = labels.claim_id
