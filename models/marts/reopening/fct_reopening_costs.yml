version: 2

models:
  - name: fct_reopening_costs
    description: >-
      One row per reopening across a year-end and year-end since, for carriers that list their
      closed claims. Money is cumulative.
    config:
      meta: {key: [claim_id, reopened_date, years_after_reopening]}
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim. See marts.dim_claims.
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
