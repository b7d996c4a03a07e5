-- No table has two rows of one key, or a blank in it. The keys are those in the models' YAML.
{# These are views of other tables, row for row, and would be sorted and joined for nothing. #}
{% set behind = {'fct_claim_periods': 'int_claim_states', 'fct_exposures': 'int_exposures'} %}
{% for name, key in var('keys', {'dim_claims': ['claim_id']}).items() %}
    select
        '{{ name }}' as repeated_or_blank_key_in,
        cast({{ 'claim_id' if 'claim_id' in key else 'null' }} as bigint) as claim_id
    from {{ ref(behind.get(name, name)) }}
    group by {{ key | join(', ') }}
    having count(*) > 1 or {{ key | join(' is null or ') }} is null
    union all
{% endfor %}
-- A blank year is a level of its own here.
select
    'fct_closing_years' as repeated_or_blank_key_in,
    cast(null as bigint) as claim_id
from {{ ref('fct_closing_years') }}
group by source, carrier, closing_year
having count(*) > 1
