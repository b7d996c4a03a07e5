version: 2

models:
  - name: int_later_payments
    description: >-
      One row per past year-end, claim injured by then, and later year in which it paid.
    config:
      meta: {key: [valuation_date, claim_id, future_year]}
    columns:
      - name: valuation_date
        description: The past year-end's evaluation.
      - name: was_reported
        description: False if the claim was in no file by then.
      - name: future_year
        description: 1 is the fiscal year that followed.
      - name: paid
        description: Paid in that year.
