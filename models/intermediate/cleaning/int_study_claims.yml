version: 2

models:
  - name: int_study_claims
    description: One row per claim in the mortality cohort.
    columns:
      - name: entry_evaluation_date
        description: The date of the claim's first report in the cohort.
      - name: last_open_date
        description: The date of the last report that shows the claim open.

unit_tests:
  - name: a_claim_later_marked_as_a_duplicate_is_never_in_the_study
    model: int_study_claims
    given:
      - input: ref('dim_claims')
        rows: [{claim_id: 1, is_non_claim: true}, {claim_id: 2, is_non_claim: false}]
      - input: ref('int_cleaned_reports')
        format: csv
        rows: |
          claim_id,evaluation_date,is_kept,is_non_claim,is_in_cohort
          1,2020-12-31,true,false,true
          1,2021-12-31,true,true,true
          2,2020-12-31,true,false,true
    expect:
      rows: [{claim_id: 2}]
