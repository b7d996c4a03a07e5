version: 2

models:
  - name: int_yearly_payments
    description: >-
      One row per claim and valuation date, with what was paid in each of the three years before
      its last report, and how much of each year is known. Year 0 is the latest.
    config:
      materialized: view
