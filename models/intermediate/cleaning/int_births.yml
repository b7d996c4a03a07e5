version: 2

models:
  - name: int_births
    description: One row per claim of known age.
    columns:
      - name: is_disputed
        description: True if the claim's reports imply more than one birth date.

unit_tests:
  - name: the_lowest_age_stands_and_a_given_birth_date_beats_an_estimate
    model: int_births
    given:
      - input: ref('int_reported_births')
        format: csv
        rows: |
          claim_id,birth_date,is_kept,is_birth_date_estimated
          1,1930-01-01,true,true
          1,1932-01-01,true,true
          1,1940-01-01,false,true
          2,1950-03-01,true,false
          2,1950-06-01,true,true
    expect:
      format: csv
      rows: |
        claim_id,birth_date,is_birth_date_estimated
        1,1932-01-01,true
        2,1950-03-01,false
