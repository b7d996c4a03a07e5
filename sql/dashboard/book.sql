-- One row: what every figure on the dashboard must be read with.
with book as (
    select
        build.built_at,
        (select max(runs.evaluation_date) from marts.dim_evaluations as runs) as valuation_date,
        (select max(steps.opening_date) from results.unpaid_roll_forward as steps) as opening_date,
        (select bool_or(bookings.is_served) from results.bookings) as is_booked,
        cast(build.settings as json) as settings,
        cast(build.settings as json) -> 'basis' -> 0 as basis
    from audit.build
),

terms as (
    select
        *,
        settings ->> 'currency' as currency,
        settings ->> 'made_up' as made_up,
        basis ->> 'yield_curve' as yield_curve,
        basis ->> 'segment' as segments,
        basis ->> 'discount_medical' as discount_medical,
        100 * cast(basis ->> 'interest' as decimal(9, 6)) as interest,
        100 * cast(basis ->> 'medical_interest' as decimal(9, 6)) as medical_interest
    from book
)

select
    case when made_up = 'true' then 'Made up' else 'As reported' end as claims,
    cast(valuation_date as text) as valued_at,
    coalesce(currency, 'As in the claim files') as amounts_in,
    case when is_booked then 'Yes' else 'No: it may change' end as booked,
    concat(
        case
            when yield_curve is not null then 'On the yield curve'
            else concat('At ', cast(interest as double precision), '%')
        end,
        case
            when discount_medical = 'true' then ''
            when medical_interest = interest and yield_curve is null then ''
            when medical_interest = 0 then ', but not medical costs'
            else concat(', medical costs at ', cast(medical_interest as double precision), '%')
        end,
        case when segments is not null then '; segments may differ' end
    ) as discounted,
    coalesce(cast(opening_date as text), 'Nothing yet') as movement_since,
    substring(cast(built_at as text), 1, 16) as built_at
from terms
