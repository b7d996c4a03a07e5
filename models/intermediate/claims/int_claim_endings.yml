version: 2

models:
  - name: int_claim_endings
    description: One row per claim that is now closed, with when and why it last closed.

unit_tests:
  - name: a_death_after_the_close_date_ends_the_claim_only_if_the_file_says_so
    model: int_claim_endings
    given:
      - input: ref('dim_claims')
        format: csv
        rows: |
          claim_id,source,carrier,status,injury_date,close_date,death_date,last_evaluation_date
          1,tpa,a,closed,2010-01-01,2015-03-01,2019-07-01,2020-12-31
          2,tpa,a,closed,2010-01-01,2019-06-30,2019-07-01,2020-12-31
      - input: ref('int_claim_histories')
        rows: [{claim_id: 1}, {claim_id: 2}]
      - input: ref('int_cleaned_reports')
        format: csv
        rows: |
          claim_id,evaluation_date,used_status,is_death,close_reason
          1,2020-12-31,closed,true,
          2,2020-12-31,closed,true,death
      - input: ref('int_unreadable_reports')
        rows: []
      - input: ref('dim_evaluations')
        rows: [{source: tpa, carrier: a, evaluation_date: "2020-12-31"}]
    expect:
      rows: [{claim_id: 1, exit_cause: other}, {claim_id: 2, exit_cause: death}]
