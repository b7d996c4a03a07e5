version: 2

models:
  - name: int_transactions
    description: >-
      One row per transaction that counts: once, however many extracts hold it, and unless it is
      void.
