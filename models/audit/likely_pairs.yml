version: 2

models:
  - name: likely_pairs
    description: >-
      One row per pair of claims that look like one. They stay two until the settings link them.
    config:
      meta: {key: [old_claim_id, new_claim_id]}
    columns:
      - name: old_claim_id
        data_type: bigint
        description: The claim that was reported first, in marts.dim_claims.
      - name: new_claim_id
        data_type: bigint
        description: The claim that seems to continue or repeat it.
      - name: kind
        data_type: string
        description: >-
          Moved to another source or carrier; renumbered within one; or duplicate, if both are
          open with the same dates of injury and birth.
      - name: old_source
        data_type: string
        description: The first claim's source.
      - name: old_carrier
        data_type: string
        description: Its carrier.
      - name: old_claim_number
        data_type: string
        description: Its number.
      - name: new_source
        data_type: string
        description: The second claim's source.
      - name: new_carrier
        data_type: string
        description: Its carrier.
      - name: new_claim_number
        data_type: string
        description: Its number.
      - name: injury_date
        data_type: date
        description: The date of injury that they share.
      - name: injury_year
        data_type: integer
        description: The fiscal year of the injury, named for the calendar year in which it ends.
      - name: old_claim_key
        data_type: string
        description: Unique, readable text for the first claim.
      - name: old_is_open
        data_type: boolean
        description: True if it is open at its carrier's latest evaluation.
      - name: new_claim_key
        data_type: string
        description: Unique, readable text for the second claim.
      - name: new_is_open
        data_type: boolean
        description: True if it is open at its carrier's latest evaluation.
