version: 2

models:
  - name: fct_reopening_costs
    description: >-
      One row per reopening across a year-end and year-end since, for carriers that list their
      closed claims.
    config:
      meta:
        key: [claim_id, reopened_date, years_after_reopening]
        sums: Money is cumulative, so sum within one value of years_after_reopening only.
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim. See marts.dim_claims.
      - name: claim_key
        data_type: string
        description: Unique, readable text for the claim.
      - name: injury_year
        data_type: integer
        description: The fiscal year of the injury, named for the calendar year in which it ends.
      - name: is_open
        data_type: boolean
        description: True if the claim is open at its carrier's latest evaluation.
      - name: reopened_date
        data_type: date
        description: The date of reopening.
      - name: reopening_year
        data_type: integer
        description: The year of reopening.
      - name: years_after_reopening
        data_type: integer
        description: 0 at the end of the year of reopening, 1 a year later, and so on.
      - name: paid_after
        data_type: decimal(18, 4)
        description: Paid since the reopening.
      - name: incurred_after
        data_type: decimal(18, 4)
        description: paid_after plus the case reserve.
