version: 2

models:
  - name: rule_wrong_benefit_type
    description: One row per call report whose benefit type is not 1 to 4.

unit_tests:
  - name: call_types_outside_one_to_four_are_dropped_and_loss_runs_are_not
    model: rule_wrong_benefit_type
    given:
      - input: ref('stg_claim_reports')
        format: csv
        rows: |
          claim_id,benefit_code
          1,0
          2,1
          3,4
          4,5
          5,
    expect:
      format: csv
      rows: |
        claim_id,reported,used
        1,0,dropped
        4,5,dropped
