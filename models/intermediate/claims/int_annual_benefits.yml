version: 2

models:
  - name: int_annual_benefits
    description: One row per report at which a yearly benefit was known.
