version: 2

models:
  - name: stg_claim_reports
    description: >-
      One row per report, as loaded or as made from a ledger, with what the report says on its own.
    columns:
      - name: is_death
        description: >-
          True if the report shows the worker dead, by benefit type, reason for closing or date.
      - name: is_permanent_disability
        description: >-
          True if the report shows permanent disability, by benefit type, PD incurred or a future
          medical award.
