version: 2

models:
  - name: int_study_states
    description: >-
      One row per report, as Gillam's rules use it. They look ahead, and serve the mortality study
      only.
    config:
      materialized: view
    columns:
      - name: used_status
        description: The status after cleaning.
      - name: is_after_death
        description: True if an earlier report shows a death.
      - name: is_kept
        description: False if a rule drops the report from the study.
      - name: is_in_cohort
        description: >-
          Whether the report puts the claim in the mortality cohort. Null if it does not say.
      - name: is_open_in_study
        description: >-
          True if the report shows the worker alive and the claim open, and does not take it out
          of the cohort.
      - name: implied_birth_date
        description: The report's birth date, or else that which its age implies.
      - name: gives_future_medical
        description: True if the report shows a future medical award or benefit type.
