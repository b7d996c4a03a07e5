-- One row per claim and evaluation at which it is listed or goes missing, with what moved since.
{# Each movement, the amount that moves, and what a book must give before that amount is known. #}
{% set flows = {
    'paid': ('total_paid', 'paid'),
    'incurred': ('total_incurred', 'incurred'),
    'medical_paid': ('medical_paid', 'parts'),
    'indemnity_paid': ('indemnity_paid', 'parts'),
    'expense_paid': ('expense_paid', 'parts'),
    'recoveries': ('recoveries', 'paid')
} %}

with states as (
    select
        *,
        {% for amount, _ in flows.values() %}
            {{ last_known(amount, 'earlier') }} as {{ amount }}_before,
        {% endfor %}
        max(evaluation_date) over earlier as previous_date
    from {{ ref('int_claim_states') }}
    window earlier as (
        partition by claim_id order by evaluation_date
        rows between unbounded preceding and 1 preceding
    )
),

first_given as (
    select
        source,
        carrier,
        min(case when total_paid is not null then evaluation_date end) as paid_date,
        min(case when total_incurred is not null then evaluation_date end) as incurred_date,
        min(
            case
                when coalesce(medical_paid, indemnity_paid, expense_paid) is not null
                    then evaluation_date
            end
        ) as parts_date
    from {{ ref('int_claim_states') }}
    group by source, carrier
),

-- A first report's amounts belong to its period only if the claim is new. One that is merely new to
-- the list, such as any in a book's first run, brings a balance paid at times unknown.
periods as (
    select
        states.*,
        first_given.paid_date,
        first_given.incurred_date,
        first_given.parts_date,
        {{ fiscal_year('evaluations.nominal_date', 'evaluations.year_end_month') }} as fiscal_year,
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
        end as is_new_to_list
    from states
    inner join {{ ref('int_evaluations') }} as evaluations
        on
            {{ same_book('states', 'evaluations') }}
            and states.evaluation_date = evaluations.evaluation_date
    inner join first_given on {{ same_book('states', 'first_given') }}
),

-- So does every claim when its book's files begin to give an amount that they had left out.
balances as (
    select
        {% for given in ['paid', 'incurred', 'parts'] %}
            is_new_to_list or coalesce(
                previous_date < {{ given }}_date and {{ given }}_date <= evaluation_date, false
            ) as opens_{{ given }},
        {% endfor %}
        *
    from periods
)

select
    balances.claim_id,
    labels.claim_key,
    labels.injury_year,
    balances.is_open,
    balances.evaluation_date,
    balances.previous_date as previous_evaluation_date,
    balances.fiscal_year,
    balances.opens_paid or balances.opens_incurred as is_opening_balance,
    {% for name, (amount, given) in flows.items() %}
        cast(
            balances.{{ amount }} - coalesce(
                balances.{{ amount }}_before,
                case when balances.opens_{{ given }} then balances.{{ amount }} end,
                0
            ) as decimal(18, 4)
        ) as {{ name }}_in_period,
    {% endfor %}
    cast(case when balances.opens_paid then balances.total_paid else 0 end as decimal(18, 4))
        as opening_paid,
    cast(
        case when balances.opens_incurred then balances.total_incurred else 0 end as decimal(18, 4)
    ) as opening_incurred
from balances
left join {{ claim_labels() }} as labels on balances.claim_id = labels.claim_id
