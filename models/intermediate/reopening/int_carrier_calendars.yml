version: 2

models:
  - name: int_carrier_calendars
    description: One row per carrier, with the years that its evaluations cover.
    columns:
      - name: year_end_month
        description: The month whose last day ends the carrier's years.
      - name: first_whole_year
        description: The first year that starts after the first evaluation.
      - name: last_whole_year
        description: The last year that has ended by the latest evaluation.
