version: 2

models:
  - name: int_reported_births
    description: >-
      One row per report that gives a birth date or an age, with the birth date that it implies.
    config:
      materialized: view
