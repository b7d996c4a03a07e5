version: 2

models:
  - name: int_occurrences
    description: >-
      One row per claim that shares its occurrence number with another in its book. Placeholders,
      such as 0 and N/A, are no numbers.
    config:
      materialized: view
    columns:
      - name: occurrence_id
        description: The least claim_id among the claims with that number.
      - name: doubt
        description: >-
          Null if the claims are one occurrence. Otherwise why each stands alone: catastrophe_code,
          rounded, too_many_claims or different_dates.
