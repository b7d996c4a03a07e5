version: 2

models:
  - name: rule_after_death
    description: One row per report that follows the worker's first reported death.
