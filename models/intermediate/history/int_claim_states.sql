-- One row per claim and evaluation at which something is heard of it: its state as known that day.
-- Nothing here looks ahead but until_date and due_date.
{% set copied = [
    'claim_id', 'source', 'carrier', 'reported_source', 'reported_carrier', 'injury_date',
    'report_date', 'status', 'close_reason', 'benefit_type', 'sex', 'birth_date',
    'estimated_birth_date', 'entry_date', 'pension_date', 'close_date', 'reopen_date', 'death_date',
    'is_death', 'is_non_claim', 'is_permanent_disability', 'gives_future_medical',
    'is_closed_by_dates', 'annual_benefit'
] %}
{% set never = "date '9999-12-31'" %}

with rejects as (
    select
        coalesce(claim_links.claim_id, rejects.claim_id) as claim_id,
        rejects.evaluation_date,
        rejects.file_id,
        rejects.line
    from {{ source('raw', 'rejects') }} as rejects
    left join {{ source('raw', 'claim_links') }} as claim_links
        on rejects.claim_id = claim_links.alias_id
),

-- A rejected row shows that the claim was listed, so the report before it stands again.
repeated as (
    select
        reports.{{ copied | join(', reports.') }},
        {{ money_columns('reports') }}
        reports.evaluation_date as listed_date,
        rejects.evaluation_date,
        rejects.file_id,
        rejects.line
    from {{ ref('int_reports') }} as reports
    inner join rejects
        on
            reports.claim_id = rejects.claim_id
            and reports.evaluation_date <= rejects.evaluation_date
    qualify row_number() over (
        partition by rejects.claim_id, rejects.evaluation_date
        order by reports.evaluation_date desc, rejects.file_id asc, rejects.line asc
    ) = 1
),

heard as (
    select
        reports.{{ copied | join(', reports.') }},
        {{ money_columns('reports') }}
        reports.evaluation_date as listed_date,
        reports.evaluation_date,
        reports.file_id,
        reports.line
    from {{ ref('int_reports') }} as reports
    union all
    select * from repeated
    where listed_date < evaluation_date
),

-- What each report says on its own. A blank status with no other sign says nothing.
judged as (
    select
        heard.*,
        runs.due_date,
        {{ days_between("date '1900-01-01'", 'heard.evaluation_date') }} as day_number,
        case
            when heard.status is not null then heard.status != 'closed'
            when heard.is_closed_by_dates then false
            when heard.is_death and coalesce(heard.benefit_type, '') != 'death' then false
            {% if uses_alternative('blank_status') %}when not heard.is_death then false{% endif %}
            when heard.total_incurred > heard.total_paid then true
            when heard.reopen_date <= heard.evaluation_date then true
        end as says_open
    from heard
    left join {{ ref('int_runs') }} as runs
        on
            heard.reported_source = runs.source
            and heard.reported_carrier = runs.carrier
            and heard.evaluation_date = runs.evaluation_date
),

carried as (
    select
        claim_id,
        source,
        carrier,
        evaluation_date,
        listed_date,
        due_date,
        injury_date,
        close_date,
        reopen_date,
        close_reason,
        is_death,
        is_non_claim,
        file_id,
        line,
        {{ money_columns() }}
        {{ last_known('total_paid', 'so_far') }} as known_paid,
        {{ last_known('total_incurred', 'so_far') }} as known_incurred,
        {% for column in [
            'benefit_type', 'sex', 'birth_date', 'estimated_birth_date', 'report_date',
            'entry_date', 'pension_date'
        ] %}
            {{ last_known(column, 'so_far') }} as {{ column }},
        {% endfor %}
        -- A report of the worker alive withdraws the date with the death.
        {{ last_known(
            'coalesce(death_date, case when says_open and not is_death then ' ~ never ~ ' end)',
            'so_far'
        ) }} as death_date,
        {{ last_known('case when annual_benefit > 0 then annual_benefit end', 'so_far') }}
            as stated_benefit,
        {{ last_known('status', 'so_far') }} as stated_status,
        says_open,
        {{ last_known('case when is_death then true when says_open then false end', 'so_far') }}
            as was_said_dead,
        bool_or(is_permanent_disability) over so_far as is_permanent_disability,
        bool_or(gives_future_medical) over so_far as is_future_medical,
        first_value(evaluation_date) over so_far as first_date,
        lead(evaluation_date) over in_order as next_date,
        {% for part in ['medical', 'indemnity', 'total'] %}
            {{ part }}_paid < lag({{ part }}_paid) over in_order {{ 'or' if not loop.last }}
        {% endfor %} as has_paid_fallen,
        cast(indemnity_paid - last_value(indemnity_paid) over a_year_before as double) * 12
        / round((day_number - last_value(day_number) over a_year_before) / 30.4375)
            as indemnity_rate
    from judged
    window
        in_order as (partition by claim_id order by day_number),
        so_far as (partition by claim_id order by day_number rows unbounded preceding),
        a_year_before as (
            partition by claim_id order by day_number
            range between unbounded preceding and {{ 365 - days_of_grace() | int }} preceding
        )
),

statuses as (
    select
        *,
        case
            when not coalesce(says_open, stated_status != 'closed', true) then 'closed'
            when stated_status = 'reopened' then 'reopened'
            else 'open'
        end as status
    from carried
),

-- A file of spells dates the end of each one's observation, even if it was still open then.
standings as (
    select
        *,
        case
            when status = 'closed' then 'closed'
            when
                status = 'open'
                and listed_date = first_date
                and reopen_date is null
                and close_date >= entry_date
                and close_date < listed_date
                then 'lapsed'
            else 'open'
        end as standing,
        is_death
        or coalesce(benefit_type = 'death', false)
        or (status = 'closed' and was_said_dead is true) as is_deceased,
        -- A total that is left blank after being given is unknown, and stands as it was.
        total_paid is null and known_paid is not null as is_paid_carried,
        case
            when total_paid is null and status = 'closed' and known_paid < total_incurred
                then total_incurred
            else known_paid
        end as paid,
        case
            when total_paid is null and status != 'closed' then known_incurred
            else total_incurred
        end as incurred
    from statuses
),

-- An open claim that is not heard of when next due gets a second row, at that evaluation.
absences as (
    select cases.*
    from (values (false, false), (true, false), (true, true)) as cases (is_due, is_missing)
),

states as (
    select
        standings.*,
        absences.is_missing,
        case when absences.is_due and not absences.is_missing then standings.due_date end
            as missing_date
    from standings
    inner join absences
        on absences.is_due = coalesce(
            standings.standing = 'open'
            and standings.due_date < coalesce(standings.next_date, {{ never }}),
            false
        )
)

select
    claim_id,
    source,
    carrier,
    case when is_missing then due_date else evaluation_date end as evaluation_date,
    coalesce(missing_date, next_date) as until_date,
    listed_date,
    case when not is_missing then due_date end as due_date,
    listed_date = evaluation_date and not is_missing as is_listed,
    first_date = evaluation_date and not is_missing as is_first,
    case when is_missing then 'missing' else standing end as standing,
    standing = 'open' and not is_missing as is_open,
    status,
    close_reason,
    is_death,
    is_deceased,
    is_deceased and status != 'closed' as is_survivors,
    is_non_claim,
    benefit_type,
    coalesce(benefit_type = 'permanent_total', false) as is_permanent_total,
    is_permanent_disability,
    is_future_medical,
    coalesce(sex, 'U') as sex,
    coalesce(birth_date, estimated_birth_date) as birth_date,
    birth_date is null and estimated_birth_date is not null as is_birth_date_estimated,
    injury_date,
    report_date,
    entry_date,
    pension_date,
    close_date,
    reopen_date,
    case when is_deceased then nullif(death_date, {{ never }}) end as death_date,
    {% for part in money_parts() %}
        {% set prefix = '' if part == 'total' else part ~ '_' %}
        cast({{ prefix }}paid as decimal(18, 4)) as {{ part }}_paid,
        cast(
            case when is_missing then {{ prefix }}paid else {{ prefix }}incurred end
            as decimal(18, 4)
        ) as {{ part }}_incurred,
    {% endfor %}
    is_paid_carried,
    total_incurred is null and incurred is not null as is_incurred_carried,
    recoveries,
    has_paid_fallen is true and not is_missing as has_paid_fallen,
    stated_benefit,
    case when indemnity_rate > 0 then {{ to_cents('indemnity_rate') }} end as indemnity_rate,
    file_id,
    line
from states
