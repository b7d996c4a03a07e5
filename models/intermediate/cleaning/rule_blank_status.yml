version: 2

models:
  - name: rule_blank_status
    description: One row per report with no status.
