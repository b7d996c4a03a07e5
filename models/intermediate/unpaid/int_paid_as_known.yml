version: 2

models:
  - name: int_paid_as_known
    description: >-
      One row per book, year-end and injury year, with no later correction in it.
    config:
      meta: {key: [source, carrier, fiscal_year, injury_year]}
    columns:
      - name: paid
        description: Paid to that year-end on that year's injuries.
