-- One row per claim and evaluation at which it is listed or goes missing, with what moved since.
{% set flows = {
    'paid': 'total_paid', 'incurred': 'total_incurred', 'medical_paid': 'medical_paid',
    'indemnity_paid': 'indemnity_paid', 'expense_paid': 'expense_paid', 'recoveries': 'recoveries'
} %}

with states as (
    select
        *,
        {% for amount in flows.values() %}
            {{ last_known(amount, 'earlier') }} as {{ amount }}_before,
        {% endfor %}
        max(evaluation_date) over earlier as previous_date
    from {{ ref('int_claim_states') }}
    window earlier as (
        partition by claim_id order by evaluation_date
        rows between unbounded preceding and 1 preceding
    )
),

-- A first report's amounts belong to its period only if the claim is new. One that is merely new to
-- the list, such as any in a book's first run, brings a balance paid at times unknown.
periods as (
    select
        states.*,
        states.previous_date is null and case
            when evaluations.previous_evaluation_date is null then true
            else
                coalesce(states.report_date, states.injury_date) <= case
                    when evaluations.lists_closed_claims and states.report_date is null
                        then {{ add_months('evaluations.previous_evaluation_date', -24) }}
                    when evaluations.lists_closed_claims
                        then {{ add_months('evaluations.previous_evaluation_date', -3) }}
                    else evaluations.previous_evaluation_date
                end
        end as is_opening_balance
    from states
    inner join {{ ref('int_evaluations') }} as evaluations
        on
            {{ same_book('states', 'evaluations') }}
            and states.evaluation_date = evaluations.evaluation_date
)

select
    claim_id,
    evaluation_date,
    previous_date as previous_evaluation_date,
    is_open,
    is_opening_balance,
    {% for name, amount in flows.items() %}
        cast(
            {{ amount }}
            - coalesce({{ amount }}_before, case when is_opening_balance then {{ amount }} end, 0)
            as decimal(18, 4)
        ) as {{ name }}_in_period,
    {% endfor %}
    cast(case when is_opening_balance then total_paid else 0 end as decimal(18, 4)) as opening_paid,
    cast(case when is_opening_balance then total_incurred else 0 end as decimal(18, 4))
        as opening_incurred
from periods
