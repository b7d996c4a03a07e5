version: 2

models:
  - name: int_valuation_dates
    description: One row per claim and date at which it may be valued.
