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
      - name: carrier
        data_type: string
      - name: evaluation_date
        data_type: date
      - name: previous_evaluation_date
        data_type: date
      - name: next_evaluation_date
        data_type: date
      - name: lists_closed_claims
        data_type: boolean
      - name: year_end_month
        data_type: integer
        description: The month whose last day ends the book's fiscal year.
      - name: is_year_end
        data_type: boolean
        description: True if the evaluation stands for a fiscal year-end.
      - name: nominal_date
        data_type: date
        description: That year-end, or else the evaluation's own date.
