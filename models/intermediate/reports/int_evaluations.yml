version: 2

models:
  - name: int_evaluations
    description: >-
      One row per book and evaluation. A book is a carrier within a source, with any that it
      continues.
    config:
      meta: {key: [source, carrier, evaluation_date]}
    columns:
      - name: source
        data_type: string
        description: The book's source.
      - name: carrier
        data_type: string
        description: The book's carrier.
      - name: evaluation_date
        data_type: date
        description: The date of the evaluation.
      - name: previous_evaluation_date
        data_type: date
        description: The evaluation before this one.
      - name: next_evaluation_date
        data_type: date
        description: The evaluation after this one.
      - name: lists_closed_claims
        data_type: boolean
        description: True if closed claims stay on the list.
      - name: year_end_month
        data_type: integer
        description: The month whose last day ends the book's fiscal year.
      - name: is_year_end
        data_type: boolean
        description: True if the evaluation stands for a fiscal year-end.
      - name: nominal_date
        data_type: date
        description: That year-end, or else the evaluation's own date.

unit_tests:
  - name: years_end_in_the_usual_month_and_the_nearest_run_stands_for_the_day
    model: int_evaluations
    overrides:
      vars: {year_end_month: null}
    given:
      - input: ref('int_runs')
        format: csv
        rows: |
          book_source,book_carrier,evaluation_date
          tpa,a,2021-06-30
          tpa,a,2021-12-31
          tpa,a,2022-07-04
          tpa,a,2023-06-23
          tpa,a,2023-06-29
          tpa,b,2021-06-30
          tpa,b,2021-12-31
          tpa,b,2022-06-30
    expect:
      format: csv
      rows: |
        carrier,year_end_month,is_year_end,nominal_date
        a,6,true,2021-06-30
        a,6,false,2021-12-31
        a,6,true,2022-06-30
        a,6,false,2023-06-23
        a,6,true,2023-06-30
        b,12,false,2021-06-30
        b,12,true,2021-12-31
        b,12,false,2022-06-30
