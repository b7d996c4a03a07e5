-- One row per fall in a claim's cumulative paid, for each part that fell, with its kind.
{% set level %}
    case
        when others.evaluation_date < falls.evaluation_date and others.paid <= falls.paid
            then others.evaluation_date
    end
{% endset %}

with states as (
    select states.*
    from {{ ref('int_claim_states') }} as states
    inner join {{ ref('int_claims') }} as claims on states.claim_id = claims.claim_id
    -- A report from before the injury is of another claim that had the same number.
    where
        claims.has_paid_fallen and states.is_listed and states.evaluation_date >= claims.injury_date
),

parts as (
    {% for part in ['medical', 'indemnity', 'total'] %}
        select
            claim_id,
            '{{ part }}' as part,
            evaluation_date,
            injury_date,
            file_id,
            line,
            {{ part }}_paid as paid,
            {{ part }}_paid - lag({{ part }}_paid, 1, 0) over by_{{ part }} as payment,
            coalesce(recoveries - lag(recoveries, 1, 0) over by_{{ part }}, 0) as recovered
        from states
        where {{ part }}_paid is not null
        window by_{{ part }} as (partition by claim_id order by evaluation_date)
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

falls as (
    select
        *,
        {{ add_days(add_months('evaluation_date', -36), '-' ~ days_of_grace()) }} as window_date
    from parts
    where payment < 0
),

surrounded as (
    select
        falls.*,
        coalesce(max({{ level }}), falls.injury_date) as level_date,
        max_by(others.paid, {{ level }}) as level_paid,
        max(
            case
                when others.evaluation_date between falls.window_date and falls.evaluation_date
                    then others.payment
            end
        ) as largest_payment,
        -- A misreport is put right by a jump, in one step or two. Years later, a jump is a payment.
        min(
            case
                when
                    others.paid >= falls.paid - falls.payment
                    and {{ days_between('falls.evaluation_date', 'others.evaluation_date') }}
                    between 1 and case
                        when others.payment >= -falls.payment then 1110
                        when others.payment >= -falls.payment / 2 then 740
                    end
                    then others.evaluation_date
            end
        ) as restored_date
    from falls
    inner join parts as others on falls.claim_id = others.claim_id and falls.part = others.part
    group by
        falls.claim_id, falls.part, falls.evaluation_date, falls.injury_date, falls.file_id,
        falls.line, falls.paid, falls.payment, falls.recovered, falls.window_date
),

-- A void takes back a recent payment or two. A recovery takes back more, or is reported as one.
judged as (
    select
        *,
        recovered >= -payment / 2 as is_recovered,
        level_date >= window_date and -payment <= 3 * largest_payment as could_be_void,
        (-payment <= largest_payment and level_paid > 0.75 * paid) is true as undoes_a_spike,
        cast(paid as double) / nullif(cast(paid - payment as double), 0) as share_left
    from surrounded
)

select
    claim_id,
    part,
    evaluation_date,
    paid - payment as paid_before,
    paid,
    case
        when is_recovered then 'recovery'
        when could_be_void and undoes_a_spike then 'void'
        when count(case when part != 'total' and share_left <= 0.75 then 1 end) over by_report = 2
            then 'restart'
        when bool_or(part = 'total' and share_left <= 0.5 and not could_be_void) over by_report
            then 'restart'
        when could_be_void then 'void'
        else 'recovery'
    end as kind,
    level_date,
    case when not is_recovered then restored_date end as restored_date,
    file_id,
    line
from judged
window by_report as (partition by claim_id, evaluation_date)
