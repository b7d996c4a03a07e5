version: 2

models:
  - name: int_births
    description: One row per claim of known age.
    columns:
      - name: is_disputed
        description: True if the claim's reports imply more than one birth date.
