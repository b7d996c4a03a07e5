version: 2

models:
  - name: fct_reopenings
    description: >-
      One row per reopening in the history as reported. The reserve rests on the rows whose
      exclusion is null.
    config:
      meta: {key: [claim_id, reopened_evaluation_date]}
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
      - name: source
        data_type: string
        description: The source's name in the settings.
      - name: carrier
        data_type: string
        description: The carrier within the source.
      - name: closed_date
        data_type: date
        description: >-
          The closing that the reopening follows. Null if it fell in an unknown year before the
          first evaluation.
      - name: reopened_date
        data_type: date
        description: The date of reopening.
      - name: is_closed_date_inferred
        data_type: boolean
        description: True unless closed_date is as reported.
      - name: is_reopened_date_inferred
        data_type: boolean
        description: True unless reopened_date is as reported.
      - name: closed_evaluation_date
        data_type: date
        description: The first evaluation to show the closing.
      - name: reopened_evaluation_date
        data_type: date
        description: The first evaluation to show the reopening.
      - name: closing_year
        data_type: integer
        description: The fiscal year of closing, named for the calendar year in which it ends.
      - name: reopening_year
        data_type: integer
        description: The year of reopening.
      - name: years_after_closing
        data_type: integer
        description: The year of reopening less the year of closing.
      - name: exclusion
        data_type: string
        description: >-
          Why the reopening does not count: within_year, closing_year_unknown or
          closed_claims_not_listed. Null if it counts.
      - name: paid_before
        data_type: decimal(18, 4)
        description: Cumulative paid at the last report before the reopening.
      - name: paid_after
        data_type: decimal(18, 4)
        description: >-
          Paid since then, up to the claim's next reopening across a year-end. Null for a
          reopening within the year of closing.
      - name: incurred_after
        data_type: decimal(18, 4)
        description: paid_after plus the case reserve that still stands, not developed.
