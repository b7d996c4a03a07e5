version: 2

models:
  - name: int_exact_exposures
    description: One row per claim, calendar year and age, counted in days.
    config:
      materialized: view

unit_tests:
  - name: a_leap_day_birthday_falls_on_the_28th_in_other_years
    model: int_exact_exposures
    overrides:
      vars: {study_start: null, study_end: null}
    given:
      - input: ref('int_spells')
        format: csv
        rows: |
          claim_id,injury_date,entry_date,exit_date,exit_cause,birth_date
          1,2000-01-01,2019-01-01,2021-12-31,,1960-02-29
    expect:
      format: csv
      rows: |
        age,start_date,end_date
        58,2019-01-01,2019-02-27
        59,2019-02-28,2019-12-31
        59,2020-01-01,2020-02-28
        60,2020-02-29,2020-12-31
        60,2021-01-01,2021-02-27
        61,2021-02-28,2021-12-31

  - name: a_death_after_the_study_ends_is_censored
    model: int_exact_exposures
    overrides:
      vars: {study_start: "2021-08-01", study_end: "2021-12-10"}
    given:
      - input: ref('int_spells')
        format: csv
        rows: |
          claim_id,injury_date,entry_date,exit_date,exit_cause,birth_date
          1,2000-01-01,2021-07-01,2022-02-01,death,1950-06-15
    expect:
      format: csv
      rows: |
        start_date,end_date,exit_cause
        2021-08-01,2021-12-10,

  - name: a_study_that_ends_on_27_february_has_58_days_of_that_year
    model: int_exact_exposures
    overrides:
      vars: {study_start: null, study_end: "2019-02-27"}
    given:
      - input: ref('int_spells')
        format: csv
        rows: |
          claim_id,injury_date,entry_date,exit_date,exit_cause,birth_date
          1,2000-01-01,2019-01-01,2020-12-31,,1950-06-15
    expect:
      format: csv
      rows: |
        calendar_year,years
        2019,0.1589041095890411
