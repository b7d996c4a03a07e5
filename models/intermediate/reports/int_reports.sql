-- One row per report, under its linked claim and book, with the rules that judge a single report.
with judged as (
    select
        *,
        -- A call report whose benefit type is not 1 to 4 is a minor claim sent by mistake.
        coalesce(benefit_code not in ('1', '2', '3', '4'), false) as has_wrong_code,
        coalesce(
            close_date <= evaluation_date and close_date > coalesce(reopen_date, date '0001-01-01'),
            false
        ) as is_closed_by_dates,
        case
            when birth_date is null then age_at_injury
            else {{ whole_years('birth_date', 'injury_date') }}
        end as implied_age
    from {{ ref('stg_claim_reports') }}
)

select
    coalesce(claim_links.claim_id, judged.claim_id) as claim_id,
    coalesce(book_links.book_source, judged.source) as source,
    coalesce(book_links.book_carrier, judged.carrier) as carrier,
    judged.source as reported_source,
    judged.carrier as reported_carrier,
    {% for column in [
        'claim_number', 'evaluation_date', 'injury_date', 'report_date', 'status', 'close_reason',
        'benefit_code', 'sex', 'entry_date', 'pension_date', 'close_date', 'reopen_date',
        'death_date', 'is_death', 'is_non_claim', 'is_closed_by_dates', 'implied_age',
        'gives_future_medical', 'weekly_benefit', 'weekly_wage', 'file_id', 'line'
    ] + descriptors() %}
        judged.{{ adapter.quote(column) }},
    {% endfor %}
    {{ money_columns('judged') }}
    cast(
        coalesce(
            nullif(judged.annual_benefit, 0), 52 * judged.weekly_benefit, judged.annual_benefit
        ) as decimal(18, 4)
    ) as annual_benefit,
    {% if uses_alternative('wrong_benefit_type') %}
        case when judged.has_wrong_code then 'permanent_total' else judged.benefit_type end
            as benefit_type,
        judged.is_permanent_disability or judged.has_wrong_code as is_permanent_disability,
        false as is_wrong_type,
    {% else %}
        judged.benefit_type,
        judged.is_permanent_disability,
        judged.has_wrong_code as is_wrong_type,
    {% endif %}
    -- Any other age is a keying error or a placeholder.
    case when judged.implied_age between 14 and 100 then judged.birth_date end as birth_date,
    case
        when judged.birth_date is null and judged.implied_age between 14 and 100
            -- On average an injury falls six months after a birthday.
            then {{ add_months('judged.injury_date', '-12 * judged.implied_age - 6') }}
    end as estimated_birth_date
from judged
left join {{ source('raw', 'claim_links') }} as claim_links
    on judged.claim_id = claim_links.alias_id
left join {{ source('raw', 'book_links') }} as book_links on {{ same_book('judged', 'book_links') }}
-- Once a claim is reported under its new number, the old one is no longer heard.
where judged.evaluation_date < coalesce(claim_links.replaced_date, date '9999-12-31')
