-- A claim that is open, then missing, then listed again was open while it was missing. So was one
-- whose row could not be read, or whose carrier skipped a year.
with spells as (
    select * from {{ ref('int_spells') }}
),

reports as (
    select * from {{ ref('int_cleaned_reports') }}
    where is_kept
),

evaluations as (
    select * from {{ ref('dim_evaluations') }}
),

study_years as (
    select * from {{ ref('int_study_years') }}
),

evaluations_due as (
    select
        source,
        carrier,
        evaluation_date
    from evaluations
    union all
    select
        source,
        carrier,
        year_end as evaluation_date
    from study_years
    where is_skipped
),

reports_due as (
    select
        spells.claim_id,
        evaluations_due.evaluation_date
    from spells
    inner join evaluations_due
        on spells.source = evaluations_due.source and spells.carrier = evaluations_due.carrier
    where
        evaluations_due.evaluation_date > spells.entry_evaluation_date
        and coalesce(evaluations_due.evaluation_date < spells.exit_evaluation_date, true)
)

select
    reports_due.claim_id,
    reports_due.evaluation_date,
    'missing' as reported,
    '{{ "not exposed" if uses_alternative("hole") else "open" }}' as used
from reports_due
left join reports
    on
        reports_due.claim_id = reports.claim_id
        and reports_due.evaluation_date = reports.evaluation_date
where reports.claim_id is null
