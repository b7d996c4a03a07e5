version: 2

models:
  - name: rule_conflicting_age
    description: One row per report whose age is overruled by a lower one.
