version: 2

models:
  - name: rule_hole
    description: >-
      One row per evaluation that an open claim is missing from before it is listed again.

unit_tests:
  - name: a_claim_is_open_while_missing_and_in_a_year_that_its_carrier_skips
    model: rule_hole
    given:
      - input: ref('int_spells')
        format: csv
        rows: |
          claim_id,source,carrier,entry_evaluation_date,exit_evaluation_date
          1,call,a,1983-12-31,1986-12-31
          2,call,a,1983-12-31,1984-12-31
      - input: ref('int_cleaned_reports')
        format: csv
        rows: |
          claim_id,evaluation_date,is_kept
          1,1983-12-31,true
          1,1986-12-31,true
          2,1983-12-31,true
      - input: ref('dim_evaluations')
        format: csv
        rows: |
          source,carrier,evaluation_date
          call,a,1983-12-31
          call,a,1984-12-31
          call,a,1986-12-31
      - input: ref('int_study_years')
        format: csv
        rows: |
          source,carrier,year_end,is_skipped
          call,a,1985-12-31,true
    expect:
      format: csv
      rows: |
        claim_id,evaluation_date,used
        1,1984-12-31,open
        1,1985-12-31,open
