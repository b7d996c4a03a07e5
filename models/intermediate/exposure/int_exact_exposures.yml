version: 2

models:
  - name: int_exact_exposures
    description: One row per claim, calendar year and age, counted in days.
    config:
      materialized: view
