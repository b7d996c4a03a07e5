version: 2

models:
  - name: int_unreadable_reports
    description: One row per claim with a rejected row.
    columns:
      - name: last_unreadable_date
        description: The latest evaluation at which its row was rejected.
