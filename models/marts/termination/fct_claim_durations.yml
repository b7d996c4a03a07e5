version: 2

models:
  - name: fct_claim_durations
    description: >-
      One row per claim in the termination cohort. A claim that reopened or was missing for a time
      is open throughout, and one that disappeared has ended. It is at risk on the days after
      entry_days, up to and including exit_days.
    config:
      meta: {key: [claim_id], extra_columns: [attributes]}
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim. See marts.dim_claims.
      - name: claim_key
        data_type: string
        description: Unique, readable text for the claim.
      - name: is_open
        data_type: boolean
        description: True if the claim is open at its carrier's latest evaluation.
      - name: source
        data_type: string
        description: The name of the source in the settings.
      - name: carrier
        data_type: string
        description: The carrier that reports the claim.
      - name: injury_date
        data_type: date
        description: The date of injury.
      - name: birth_date
        data_type: date
        description: The claimant's date of birth, reported or estimated.
      - name: entry_days
        data_type: integer
        description: Days from the injury to the start of observation.
      - name: exit_days
        data_type: integer
        description: Days from the injury to the end of observation, counting both ends.
      - name: is_observed
        data_type: boolean
        description: >-
          False if the claim was never at risk under observation. It then counts in no estimate, but
          is given a forecast if it is open.
      - name: is_terminated
        data_type: boolean
        description: True if the claim has ended, and false if it is censored.
      - name: exit_cause
        data_type: string
        description: >-
          Why it ended: death or other. Null if it is censored.
      - name: is_exit_date_estimated
        data_type: boolean
        description: True if the ending is undated, and so put midway between evaluations.
      - name: injury_year
        data_type: integer
        description: The fiscal year of the injury, named for the calendar year in which it ends.
      - name: age_at_injury
        data_type: integer
        description: Completed years of age at the injury.
      - name: years_employed
        data_type: double
        description: Years with the employer at the injury.
      - name: sex
        data_type: string
        description: M, F, or U where unknown.
      - name: severity
        data_type: double
        description: >-
          Incurred medical per year open. It contains the duration, so it cannot be used to predict
          it.
      - name: disability
        data_type: string
        description: >-
          The gravest permanent disability on any report: total, partial or none.
      - name: state
        data_type: string
        description: The state of jurisdiction, as in marts.dim_claims.
      - name: injury_kind
        data_type: string
        description: Trauma or disease.
      - name: entity_group
        data_type: string
        description: The occupation's group, by keyword map. Null if no occupation is given.
      - name: body_part_code
        data_type: string
        description: The body part's code, by keyword map. Null if no body part is given.
      - name: body_part_group
        data_type: string
        description: The region of the body, by keyword map.
      - name: cause_code
        data_type: string
        description: The cause's number, by keyword map. Null if no cause is given.
      - name: cause_group
        data_type: string
        description: The cause's group, by keyword map.
      - name: nature
        data_type: string
        description: The nature of the injury, as reported.
