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
      - name: known_date
        description: The day as of which its benefit is taken.

unit_tests:
  - name: only_whole_years_inside_the_window_are_counted
    model: int_annual_exposures
    overrides:
      vars: {study_start: "1985-01-01", study_end: "1986-12-30"}
    given:
      - input: ref('int_spells')
        format: csv
        rows: |
          claim_id,source,carrier,injury_date,birth_date,nominal_entry_date,nominal_exit_date
          1,call,a,1970-05-01,1930-12-31,1983-12-31,1986-12-31
      - input: ref('int_year_ends')
        format: csv
        rows: |
          source,carrier,fiscal_year,previous_year_end,year_end
          call,a,1984,1983-12-31,1984-12-31
          call,a,1985,1984-12-31,1985-12-31
          call,a,1986,1985-12-31,1986-12-31
    expect:
      format: csv
      rows: |
        calendar_year,age,duration,lives
        1985,54,14,1
