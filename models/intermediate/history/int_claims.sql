-- One row per claim: its latest report, and what its states say when taken together.
{% set closed_from %}
    coalesce(
        max(case when status != 'closed' then coalesce(until_date, evaluation_date) end),
        min(evaluation_date)
    )
{% endset %}

with histories as (
    select
        claim_id,
        min(evaluation_date) as first_evaluation_date,
        max(listed_date) as last_evaluation_date,
        max(case when standing = 'open' then evaluation_date end) as last_open_date,
        max(case when not is_deceased then listed_date end) as last_alive_date,
        bool_or(standing = 'missing' and until_date is null) as is_disappeared,
        bool_or(is_permanent_total) as was_permanent_total,
        bool_or(has_paid_fallen) as has_paid_fallen,
        -- Most reports only repeat that a claim is open, or that it is closed.
        case
            when
                bool_or(is_deceased)
                or min(benefit_type) != max(benefit_type)
                or max(greatest(close_date, reopen_date)) > {{ closed_from }}
                then max(evaluation_date)
            when bool_or(status != 'open' or reopen_date is not null) then {{ closed_from }}
        end as unchanged_after_date
    from {{ ref('int_claim_states') }}
    group by claim_id
),

claims as (
    select
        histories.*,
        {% for column in [
            'source', 'carrier', 'status', 'close_reason', 'is_deceased', 'is_survivors',
            'is_non_claim', 'benefit_type', 'is_permanent_disability', 'sex', 'birth_date',
            'is_birth_date_estimated', 'injury_date', 'report_date', 'entry_date', 'pension_date',
            'close_date', 'reopen_date', 'death_date', 'stated_benefit', 'indemnity_rate',
            'file_id', 'line'
        ] %}
            latest.{{ column }},
        {% endfor %}
        {{ money_columns('latest') }}
        books.valuation_date,
        {{ fiscal_year('latest.injury_date', 'books.year_end_month') }} as injury_year,
        case
            when histories.is_disappeared then 'missing'
            when latest.is_open and books.has_ended then 'ended'
            else latest.standing
        end as standing
    from {{ ref('int_claim_states') }} as latest
    inner join histories
        on
            latest.claim_id = histories.claim_id
            and latest.evaluation_date = histories.last_evaluation_date
    inner join {{ ref('int_books') }} as books on {{ same_book('latest', 'books') }}
)

select
    *,
    standing = 'open' as is_open,
    case when standing = 'lapsed' then close_date else valuation_date end as observed_until_date
from claims
