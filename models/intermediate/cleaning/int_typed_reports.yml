version: 2

models:
  - name: int_typed_reports
    description: One row per report, with the benefit-type rule applied.
    config:
      materialized: view
    columns:
      - name: used_benefit_type
        description: The benefit type after cleaning.
      - name: is_wrong_type
        description: True if the report is dropped for its benefit type.
