version: 2

models:
  - name: int_claim_endings
    description: One row per claim that is now closed, with when and why it last closed.
