version: 2

sources:
  - name: results
    tables:
      - name: claim_forecasts
        description: >-
          One row per open claim in the termination cohort: how much longer it will stay open after
          its valuation date.
        config:
          meta: {key: [claim_id]}
        columns:
          - name: claim_id
            data_type: bigint
            description: The claim. See marts.dim_claims.
          - name: model
            data_type: string
            description: The Cox model. See results.cox_models.
          - name: stratum
            data_type: string
            description: The levels of the strata, joined by commas; all if there are none.
          - name: risk_score
            data_type: double
            description: The log of the claim's hazard relative to its stratum's baseline.
          - name: days_open
            data_type: integer
            description: Days from the injury to the valuation date, counting both.
          - name: exact_age
            data_type: double
            description: The claimant's age at the end of the valuation date.
          - name: is_sex_imputed
            data_type: boolean
            description: True if the risk score averages over both sexes.
          - name: closes_within_1_year
            data_type: double
            description: The chance that it ends within a year, by any cause.
          - name: closes_within_5_years
            data_type: double
            description: The chance that it ends within five years.
          - name: closes_within_10_years
            data_type: double
            description: The chance that it ends within ten years.
          - name: expected_years
            data_type: double
            description: The expected years until it ends.
          - name: expected_years_beyond_data
            data_type: double
            description: >-
              The part of those that lies past the longest durations observed, and so rests on the
              life table.
          - name: life_expectancy
            data_type: double
            description: The claimant's complete expectation of life on the study's table.
          - name: reason
            data_type: string
            description: Why the forecast is missing, in whole or in part.
