-- One row per claim: its latest report, with blanks in its description filled from earlier ones.
with reports as (
    select * from {{ ref('int_cleaned_reports') }}
),

evaluations as (
    select * from {{ ref('dim_evaluations') }}
),

histories as (
    select * from {{ ref('int_claim_histories') }}
),

carriers as (
    select
        source,
        carrier,
        max(evaluation_date) as valuation_date
    from evaluations
    group by source, carrier
),

gappy as (
    select claim_id from histories
    where has_gaps
),

-- Few claims have gaps. It reads the model again because a CTE used twice is held in memory whole.
earlier as (
    select
        {% for column in descriptors() %}
            {{ latest_given(adapter.quote(column)) }} as {{ adapter.quote(column) }},
        {% endfor %}
        claim_id
    from {{ ref('int_cleaned_reports') }}
    where claim_id in (select gappy.claim_id from gappy)
    group by claim_id
)

select
    reports.claim_id,
    reports.source,
    reports.carrier,
    reports.claim_number,
    reports.injury_date,
    reports.used_status,
    reports.close_reason,
    reports.close_date,
    reports.reopen_date,
    reports.is_non_claim,
    reports.medical_paid,
    reports.medical_incurred,
    reports.indemnity_paid,
    reports.indemnity_incurred,
    reports.total_paid,
    reports.total_incurred,
    {% for column in descriptors() %}
        coalesce(reports.{{ adapter.quote(column) }}, earlier.{{ adapter.quote(column) }})
            as {{ adapter.quote(column) }},
    {% endfor %}
    histories.first_evaluation_date,
    histories.last_evaluation_date,
    histories.is_permanent_disability,
    carriers.valuation_date
from reports
inner join histories
    on
        reports.claim_id = histories.claim_id
        and reports.evaluation_date = histories.last_evaluation_date
inner join carriers on reports.source = carriers.source and reports.carrier = carriers.carrier
left join earlier on reports.claim_id = earlier.claim_id
