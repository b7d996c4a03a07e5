version: 2

models:
  - name: rule_conflicting_age
    description: One row per report whose age is overruled by a lower one.

unit_tests:
  - name: an_overruled_age_is_listed_but_one_that_fits_the_birth_date_is_not
    model: rule_conflicting_age
    given:
      - input: ref('int_reported_births')
        format: csv
        rows: |
          claim_id,evaluation_date,birth_date,is_kept,is_birth_date_estimated
          1,1984-12-31,1930-01-01,true,true
          1,1985-12-31,1932-01-01,true,true
          2,1984-12-31,1950-03-01,true,false
          2,1985-12-31,1950-06-01,true,true
      - input: ref('int_births')
        format: csv
        rows: |
          claim_id,birth_date,is_birth_date_estimated,is_disputed
          1,1932-01-01,true,true
          2,1950-03-01,false,true
    expect:
      format: csv
      rows: |
        claim_id,evaluation_date,reported,used
        1,1984-12-31,born 1930-01-01,born 1932-01-01
