-- One row per sex and age last birthday: terminations, time at risk, and the life table's rate.
with claims as (
    select
        sex,
        birth_date,
        is_terminated,
        {{ add_days('injury_date', 'entry_days') }} as first_day,
        {{ add_days('injury_date', 'exit_days - 1') }} as last_day
    from {{ ref('fct_claim_durations') }}
    where is_observed and birth_date is not null
),

-- A claim counts as a whole year at each age from entry until exit, less the part of its first age
-- before it entered, plus the part of its last. So two rows a claim give every age's exposure.
moves as (
    select
        sex,
        birth_date,
        first_day as move_date,
        1 as entries,
        0 as exits,
        false as is_terminated
    from claims
    union all
    select
        sex,
        birth_date,
        last_day as move_date,
        0 as entries,
        1 as exits,
        is_terminated
    from claims
),

aged as (
    select
        *,
        {{ whole_years('birth_date', 'move_date') }} as age
    from moves
),

placed as (
    select
        *,
        {{ add_months('birth_date', '12 * age') }} as last_birthday,
        {{ add_months('birth_date', '12 * (age + 1)') }} as next_birthday
    from aged
),

-- Parts of a year are counted in 1 / (365 * 366), so that their sum is exact.
by_sex as (
    select
        sex,
        age,
        sum(entries) as entries,
        sum(exits) as exits,
        count(case when is_terminated then 1 end) as terminations,
        sum(
            (exits - entries)
            * ({{ days_between('last_birthday', 'move_date') }} + exits)
            * (365 + 366 - {{ days_between('last_birthday', 'next_birthday') }})
        ) as parts
    from placed
    group by sex, age
),

totals as (
    select
        rates.sex,
        rates.age,
        rates.q,
        coalesce(sum(by_sex.entries), 0) as entries,
        coalesce(sum(by_sex.exits), 0) as exits,
        coalesce(sum(by_sex.terminations), 0) as terminations,
        coalesce(sum(by_sex.parts), 0) as parts
    from {{ source('raw', 'termination_table_rates') }} as rates
    left join by_sex on rates.age = by_sex.age and rates.sex in (by_sex.sex, 'all')
    group by rates.sex, rates.age, rates.q
),

exposed as (
    select
        *,
        sum(entries - exits) over younger + exits as claims,
        cast(sum(entries - exits) over younger as double)
        + cast(parts as double) / (365 * 366) as years,
        -- The paper takes every claim to be at risk from birth, and halves all exits.
        cast(sum(exits) over older as double) - cast(exits as double) / 2 as lives_as_published
    from totals
    window
        younger as (partition by sex order by age),
        older as (partition by sex order by age desc)
)

select
    sex,
    age,
    cast(claims as bigint) as claims,
    years,
    lives_as_published,
    cast(terminations as bigint) as terminations,
    cast(exits - terminations as bigint) as censored,
    {% if var('termination_estimator', 'late_entry') == 'as_published' %}
        least(terminations / lives_as_published, 1) as q_observed,
    {% else %}
        1 - exp(-terminations / years) as q_observed,
    {% endif %}
    q as q_table,
    -years * ln(1 - q) as expected_terminations
from exposed
where claims > 0
