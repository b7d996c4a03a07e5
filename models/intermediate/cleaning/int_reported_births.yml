version: 2

models:
  - name: int_reported_births
    description: >-
      One row per report that gives a birth date or an age, with the birth date that it implies.
    config:
      materialized: view

unit_tests:
  - name: birth_is_the_injury_less_the_age_less_six_months_for_ages_14_to_100
    model: int_reported_births
    given:
      - input: ref('int_cleaned_reports')
        format: csv
        rows: |
          claim_id,injury_date,age_at_injury,birth_date
          1,1980-08-31,14,
          2,1980-08-31,100,
          3,1980-08-31,13,
          4,1980-08-31,101,
          5,1980-08-31,30,1979-01-01
    expect:
      format: csv
      rows: |
        claim_id,birth_date
        1,1966-02-28
        2,1880-02-29
        3,
        4,
        5,
