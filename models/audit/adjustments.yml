version: 2

models:
  - name: adjustments
    description: One row per claim, evaluation and cleaning rule that changed something.
    config:
      meta: {key: [claim_id, evaluation_date, rule]}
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
      - name: evaluation_date
        data_type: date
        description: The date as of which the claim was reported.
      - name: rule
        data_type: string
        description: >-
          The rule: wrong_benefit_type, blank_status, after_death, reopened, disappeared, hole,
          conflicting_age or implausible_age.
      - name: reported
        data_type: string
        description: What the file said.
      - name: used
        data_type: string
        description: What the study uses instead.
