version: 2

models:
  - name: int_study_claims
    description: >-
      One row per claim, with the age that Gillam's rules give it and its time in the mortality
      cohort.
    columns:
      - name: entry_evaluation_date
        description: The date of the claim's first report in the cohort. Null if it has none.
      - name: last_open_date
        description: The date of the last report that shows the claim open in the cohort.
      - name: birth_date
        description: Of several, the latest, which gives the lowest age. A date outranks an age.
