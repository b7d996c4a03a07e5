version: 2

models:
  - name: rule_after_death
    description: One row per report that follows the worker's first reported death.

unit_tests:
  - name: every_report_after_the_first_death_is_dropped
    model: rule_after_death
    given:
      - input: ref('int_typed_reports')
        format: csv
        rows: |
          claim_id,evaluation_date,status,is_death,is_wrong_type
          1,1983-12-31,open,false,false
          1,1984-12-31,closed,true,false
          1,1985-12-31,open,false,false
          1,1986-12-31,closed,true,false
          2,1986-12-31,open,false,false
      - input: ref('int_deaths')
        format: csv
        rows: |
          claim_id,death_evaluation_date
          1,1984-12-31
    expect:
      format: csv
      rows: |
        claim_id,evaluation_date,reported
        1,1985-12-31,open
        1,1986-12-31,death
