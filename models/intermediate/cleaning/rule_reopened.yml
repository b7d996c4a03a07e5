version: 2

models:
  - name: rule_reopened
    description: One row per closed report of a claim that is later open.

unit_tests:
  - name: a_closure_is_overruled_only_within_the_study_and_before_an_open_report
    model: rule_reopened
    given:
      - input: ref('int_cleaned_reports')
        format: csv
        rows: |
          claim_id,evaluation_date,used_status,used_benefit_type,is_kept,is_open_in_study
          1,1982-12-31,closed,temporary,true,false
          1,1983-12-31,closed,permanent_total,true,false
          1,1984-12-31,open,permanent_partial,true,false
          1,1985-12-31,open,permanent_total,true,true
          1,1986-12-31,closed,permanent_total,true,false
      - input: ref('int_study_claims')
        format: csv
        rows: |
          claim_id,entry_evaluation_date,last_open_date
          1,1983-12-31,1985-12-31
    expect:
      format: csv
      rows: |
        evaluation_date,reported,used
        1983-12-31,closed,open
        1984-12-31,permanent_partial,open
