version: 2

models:
  - name: int_outcomes
    description: >-
      One row per claim, with what has become of it, for comparing with a valuation made earlier.
    config:
      materialized: view
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim, in marts.dim_claims.
      - name: valuation_date
        data_type: date
        description: The book's latest evaluation.
      - name: is_closed
        data_type: boolean
        description: True if the claimant's own claim has ended, in any way.
      - name: has_died
        data_type: boolean
        description: True if it ended by the worker's death.
      - name: is_disappeared
        data_type: boolean
        description: True if it was open and is no longer listed.
      - name: is_unreported
        data_type: boolean
        description: True if it is open and its latest row was rejected.
      - name: indemnity_paid
        data_type: decimal(18, 4)
        description: Paid to date, with what was paid before any restart.
      - name: medical_paid
        data_type: decimal(18, 4)
        description: The same for medical.
