version: 2

models:
  - name: claim_aliases
    description: >-
      One row per id that any source, carrier and claim number has given, with the claim that it
      now belongs to. Join an id of your own to alias_id.
    config:
      materialized: view
      meta: {key: [alias_id]}
    columns:
      - name: alias_id
        data_type: bigint
        description: The id as first issued.
      - name: claim_id
        data_type: bigint
        description: The claim, in marts.dim_claims. It is the same id unless the claim is linked.
      - name: claim_key
        data_type: string
        description: Unique, readable text for the claim.
      - name: injury_year
        data_type: integer
        description: The fiscal year of the injury, named for the calendar year in which it ends.
      - name: is_open
        data_type: boolean
        description: True if the claim is open at its carrier's latest evaluation.
      - name: source
        data_type: string
        description: The source that used this number.
      - name: carrier
        data_type: string
        description: The carrier that used it.
      - name: claim_number
        data_type: string
        description: The number.
      - name: replaced_date
        data_type: date
        description: The first evaluation under a later number. Null for the present one.
