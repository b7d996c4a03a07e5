version: 2

models:
  - name: rule_disappeared
    description: One row per open claim that its carrier never lists again.

unit_tests:
  - name: a_claim_disappears_only_if_its_own_carrier_goes_on_without_it
    model: rule_disappeared
    given:
      - input: ref('int_study_claims')
        format: csv
        rows: |
          claim_id,last_open_date
          1,1984-12-31
          2,1984-12-31
          3,1984-12-31
          4,1984-12-31
      - input: ref('dim_claims')
        format: csv
        rows: |
          claim_id,source,carrier
          1,call,goes on
          2,call,stops
          3,call,goes on
          4,call,goes on
      - input: ref('int_reported_exits')
        format: csv
        rows: |
          claim_id
          3
      - input: ref('int_unreadable_reports')
        format: csv
        rows: |
          claim_id,last_unreadable_date
          4,1986-12-31
      - input: ref('dim_evaluations')
        format: csv
        rows: |
          source,carrier,evaluation_date,next_evaluation_date
          call,goes on,1984-12-31,1986-12-31
          call,goes on,1986-12-31,
          call,stops,1984-12-31,
    expect:
      format: csv
      rows: |
        claim_id,evaluation_date,used
        1,1986-12-31,closed
