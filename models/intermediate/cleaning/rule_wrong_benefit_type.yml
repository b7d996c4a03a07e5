version: 2

models:
  - name: rule_wrong_benefit_type
    description: One row per call report whose benefit type is not 1 to 4.
