-- A claim that is open, then missing, then listed again was open while it was missing. So was one
-- whose row could not be read, or whose carrier skipped a year.
with reports as (
    select * from {{ ref('int_study_states') }}
    where is_kept
),

evaluations_due as (
    select
        source,
        carrier,
        evaluation_date
    from {{ ref('int_evaluations') }}
    union all
    select
        source,
        carrier,
        year_end as evaluation_date
    from {{ ref('int_year_ends') }}
    where is_skipped
)

select
    spells.claim_id,
    evaluations_due.evaluation_date
from {{ ref('int_spells') }} as spells
inner join evaluations_due on {{ same_book('spells', 'evaluations_due') }}
left join reports
    on
        spells.claim_id = reports.claim_id
        and evaluations_due.evaluation_date = reports.evaluation_date
where
    evaluations_due.evaluation_date > spells.entry_evaluation_date
    and coalesce(evaluations_due.evaluation_date < spells.exit_evaluation_date, true)
    and reports.claim_id is null
