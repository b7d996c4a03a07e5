-- One row per claim: what its reports say when taken together.
with reports as (
    select * from {{ ref('int_cleaned_reports') }}
),

patterned as (
    select
        *,
        -- One bit for each descriptor that the report leaves blank.
        cast(0 as bigint)
        {% for column in descriptors() %}
            {% set bit = 2 ** (loop.index0 % 50) %}
            + case when {{ adapter.quote(column) }} is null then {{ bit }} else 0 end
        {% endfor %} as blanks
    from reports
)

select
    claim_id,
    min(evaluation_date) as first_evaluation_date,
    max(evaluation_date) as last_evaluation_date,
    max(
        case
            when used_status != 'closed' and (is_kept or is_wrong_type) and not is_death
                then evaluation_date
            when used_status != 'closed' and used_benefit_type = 'death' then evaluation_date
        end
    ) as last_open_date,
    bool_or(is_permanent_disability) as is_permanent_disability,
    min(blanks) != max(blanks) as has_gaps
from patterned
group by claim_id
