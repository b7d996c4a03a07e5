version: 2

models:
  - name: int_claim_details
    description: >-
      One row per claim: its latest report, with blanks filled from earlier ones.
    config:
      materialized: view
