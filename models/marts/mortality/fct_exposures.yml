version: 2

models:
  - name: fct_exposures
    description: >-
      One row per claim, calendar year and age in the mortality study. A claim of unknown age has
      none.
    config:
      materialized: view
      meta: {key: [claim_id, calendar_year, age]}
    columns:
      - name: claim_id
        data_type: bigint
        description: >-
          Identifies a source, carrier and claim number. It is the same in every refresh.
      - name: claim_key
        data_type: string
        description: Unique, readable text for the claim.
      - name: injury_year
        data_type: integer
        description: The fiscal year of the injury, named for the calendar year in which it ends.
      - name: is_open
        data_type: boolean
        description: True if the claim is open at its carrier's latest evaluation.
      - name: calendar_year
        data_type: integer
        description: The calendar year. For annual exposure, that in which the study year ends.
      - name: age
        data_type: integer
        description: Age last birthday.
      - name: duration
        data_type: integer
        description: Completed years since the injury when the cell starts.
      - name: lives
        data_type: double
        description: >-
          Initial exposure, the denominator of q: a death counts to the end of its year of age.
      - name: years
        data_type: double
        description: >-
          Central exposure, the denominator of the force of mortality: time actually observed.
      - name: deaths
        data_type: integer
        description: 1 if the worker died in the cell.
      - name: closures
        data_type: integer
        description: 1 if the claim left the study in the cell for a reason other than death.
      - name: is_exit_date_estimated
        data_type: boolean
        description: >-
          True if the exit is placed in the middle of its interval, not on a reported date.
      - name: annual_benefit
        data_type: decimal(18, 4)
        description: >-
          The yearly benefit as known when the cell starts. Null if none was known. It repeats from
          cell to cell, so do not sum.
