version: 2

models:
  - name: int_unpaid_dates
    description: >-
      One row per book and evaluation, with its neighbours a year away and its sampling.
    config:
      meta: {key: [source, carrier, evaluation_date]}
    columns:
      - name: year_before_date
        description: The latest evaluation 350 to 400 days earlier.
      - name: end_date
        description: The first evaluation 350 to 800 days later.
      - name: is_latest
        description: True for the book's latest evaluation.
      - name: fiscal_year
        description: The year whose end it stands for, if any.
      - name: share
        description: One over the evaluations in the twelve months to it.
      - name: open_step
        description: Open claims are kept if their claim_id is a multiple of this.
      - name: closed_step
        description: The same for closed claims.
      - name: lifetime_step
        description: The sample_step of the reserve inputs at that date.
