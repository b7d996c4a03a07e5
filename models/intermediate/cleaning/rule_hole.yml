version: 2

models:
  - name: rule_hole
    description: >-
      One row per evaluation that an open claim is missing from before it is listed again.
