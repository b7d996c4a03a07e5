version: 2

models:
  - name: int_terminations
    description: >-
      One row per claim that has ended, with the closing, death or disappearance that ended it.
    config:
      materialized: view
