version: 2

models:
  - name: rule_implausible_age
    description: One row per report whose age at injury is outside 14 to 100.
