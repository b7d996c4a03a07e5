version: 2

models:
  - name: int_claim_histories
    description: One row per claim, with what its reports say when taken together.
    columns:
      - name: has_gaps
        description: True if some reports leave blank a description that others give.
