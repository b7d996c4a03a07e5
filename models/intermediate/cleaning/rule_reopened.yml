version: 2

models:
  - name: rule_reopened
    description: One row per closed report of a claim that is later open.
