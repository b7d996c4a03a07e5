version: 2

models:
  - name: int_annual_exposures
    description: One row per claim and study year, counted from year-ends.
    config:
      materialized: view
    columns:
      - name: start_date
        description: The first day of the cell.
      - name: end_date
        description: The last day of the cell.

unit_tests:
  - name: only_whole_years_inside_the_window_are_counted
    model: int_annual_exposures
    overrides:
      vars: {study_start: "1985-01-01", study_end: "1986-12-30"}
    given:
      - input: ref('int_spells')
        format: csv
        rows: |
          claim_id,source,carrier,injury_date,entry_evaluation_date,exit_date,is_exit_date_estimated
          1,call,a,1970-05-01,1983-12-31,1986-12-31,false
      - input: ref('int_births')
        format: csv
        rows: |
          claim_id,birth_date
          1,1930-12-31
      - input: ref('int_study_years')
        format: csv
        rows: |
          source,carrier,calendar_year,previous_year_end,year_end
          call,a,1984,1983-12-31,1984-12-31
          call,a,1985,1984-12-31,1985-12-31
          call,a,1986,1985-12-31,1986-12-31
    expect:
      format: csv
      rows: |
        calendar_year,age,duration,lives
        1985,54,14,1
