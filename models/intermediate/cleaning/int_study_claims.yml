version: 2

models:
  - name: int_study_claims
    description: One row per claim in the mortality cohort.
    columns:
      - name: entry_evaluation_date
        description: The date of the claim's first report in the cohort.
      - name: last_open_date
        description: The date of the last report that shows the claim open.
