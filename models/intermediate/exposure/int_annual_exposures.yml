version: 2

models:
  - name: int_annual_exposures
    description: One row per claim and study year, counted from year-ends.
    config:
      materialized: view
    columns:
      - name: start_date
        description: The first day of the cell.
      - name: end_date
        description: The last day of the cell.
