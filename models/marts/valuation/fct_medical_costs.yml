version: 2

models:
  - name: fct_medical_costs
    description: >-
      One row per open permanent-disability claim whose medical payments are known for at least a
      year of the three before its last report. Payments are differences of cumulative paid.
    config:
      meta: {key: [claim_id]}
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim, in marts.dim_claims.
      - name: claim_key
        data_type: string
        description: Unique, readable text for the claim.
      - name: injury_year
        data_type: integer
        description: The fiscal year of the injury, named for the calendar year in which it ends.
      - name: is_open
        data_type: boolean
        description: True if the claim is open at its carrier's latest evaluation.
      - name: paid_last_year
        data_type: double
        description: Paid between reports, where the later is in the last twelve months.
      - name: paid_second_last_year
        data_type: double
        description: The same for the year before. Null if unknown, or if no report falls in it.
      - name: paid_third_last_year
        data_type: double
        description: The same for the year before that, less any share from over three years ago.
      - name: years_counted
        data_type: double
        description: >-
          The time that those payments cover, from 1 to 3. The year of injury counts as a whole one.
      - name: annual_medical
        data_type: double
        description: >-
          The payments over years_counted, before any adjustment. They are net of voids. Time
          across a recovery or a restart is left out.
      - name: has_recovery
        data_type: boolean
        description: Cumulative medical paid fell within the three years, for whatever reason.
