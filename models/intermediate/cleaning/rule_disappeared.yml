version: 2

models:
  - name: rule_disappeared
    description: One row per open claim that its carrier never lists again.
