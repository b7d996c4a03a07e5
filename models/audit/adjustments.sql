-- One row for each thing that a cleaning rule changed.
{% set rules = [
    'wrong_benefit_type', 'blank_status', 'after_death', 'reopened', 'disappeared', 'hole',
    'conflicting_age', 'implausible_age'
] %}

{% for rule in rules %}
    select
        claim_id,
        evaluation_date,
        '{{ rule }}' as rule,
        reported,
        used
    from {{ ref('rule_' ~ rule) }}
    {% if not loop.last %}union all{% endif %}
{% endfor %}
