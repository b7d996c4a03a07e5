-- Nobody dies twice or comes back: drop every report that follows the first death.
with reports as (
    select * from {{ ref('int_typed_reports') }}
),

deaths as (
    select * from {{ ref('int_deaths') }}
)

select
    reports.claim_id,
    reports.evaluation_date,
    case when reports.is_death then 'death' else coalesce(reports.status, 'blank') end as reported,
    'dropped' as used
from reports
inner join deaths on reports.claim_id = deaths.claim_id
where reports.evaluation_date > deaths.death_evaluation_date and not reports.is_wrong_type
