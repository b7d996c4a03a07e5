version: 2

models:
  - name: int_study_years
    description: One row per carrier and study year that ends within its evaluations.
    columns:
      - name: previous_year_end
        description: The day before the study year starts.
      - name: year_end
        description: The last day of the study year.
      - name: is_skipped
        description: True if the year ends in a gap of over 18 months between evaluations.

unit_tests:
  - name: a_carrier_that_reports_in_june_has_years_that_end_in_june
    model: int_study_years
    overrides:
      vars: {year_end_month: null}
    given:
      - input: ref('dim_evaluations')
        format: csv
        rows: |
          source,carrier,evaluation_date,next_evaluation_date
          tpa,a,2015-06-30,2017-06-30
          tpa,a,2017-06-30,
    expect:
      format: csv
      rows: |
        calendar_year,previous_year_end,year_end,is_skipped
        2016,2015-06-30,2016-06-30,true
        2017,2016-06-30,2017-06-30,false
