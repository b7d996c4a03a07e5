version: 2

sources:
  - name: results
    tables:
      - name: cox_models
        description: One row per Cox model of claim termination.
        config:
          meta:
            key: [model]
            sums: Do not sum.
        columns:
          - name: model
            data_type: string
            description: >-
              One of complete_case, imputed (missing sex filled in), without_outliers (complete_case
              less results.cox_outliers) and without_severity (fitted for forecasts if the formula
              has severity).
          - name: formula
            data_type: string
            description: The model's terms.
          - name: strata
            data_type: string
            description: Its strata, joined by commas.
          - name: claims
            data_type: bigint
            description: The training claims that it was fitted to.
          - name: terminations
            data_type: bigint
            description: Those that ended.
          - name: log_likelihood
            data_type: double
            description: The log partial likelihood. Null for a pooled model.
          - name: holdout_claims
            data_type: bigint
            description: The held-out claims that it was judged on.
          - name: concordance
            data_type: double
            description: >-
              The share of pairs of claims, within a stratum, whose order of ending it gets right:
              on the held-out claims, or on the training claims if holdout is 0.
          - name: concordance_std_error
            data_type: double
            description: Its standard error.
          - name: is_used_for_forecasts
            data_type: boolean
            description: True of the model behind results.claim_forecasts.

      - name: cox_coefficients
        description: One row per model and term. A positive estimate means that claims end sooner.
        config:
          meta:
            key: [model, term]
            sums: Do not sum.
        columns:
          - name: model
            data_type: string
            description: The Cox model. See results.cox_models.
          - name: term
            data_type: string
            description: A number's name, or a factor's name and level; colons join an interaction.
          - name: term_order
            data_type: integer
            description: The term's place in the model.
          - name: estimate
            data_type: double
            description: The log hazard ratio; null if the term was dropped.
          - name: std_error
            data_type: double
            description: Its standard error.
          - name: p_value
            data_type: double
            description: Of the Wald test that it is 0.
          - name: hazard_ratio
            data_type: double
            description: The hazard's multiple for one more unit, or against the reference level.
          - name: hazard_ratio_lower
            data_type: double
            description: The lower limit of its 95% interval.
          - name: hazard_ratio_upper
            data_type: double
            description: The upper limit of its 95% interval.
          - name: centre
            data_type: double
            description: >-
              The term's mean. A risk score is the sum of estimate times (value less centre).
          - name: reason
            data_type: string
            description: Why the term was dropped, if it was.

      - name: cox_tests
        description: One row per model, test and term.
        config:
          meta:
            key: [model, test, term]
            sums: Do not sum.
        columns:
          - name: model
            data_type: string
            description: The Cox model. See results.cox_models.
          - name: test
            data_type: string
            description: >-
              One of likelihood_ratio, wald and score, which test that every coefficient is 0, and
              proportional_hazards, which is Grambsch and Therneau's.
          - name: term
            data_type: string
            description: The term tested; all for all together.
          - name: chi_square
            data_type: double
            description: The test statistic.
          - name: degrees_of_freedom
            data_type: integer
            description: Its degrees of freedom.
          - name: p_value
            data_type: double
            description: The chance of a result this extreme if there were no difference.

      - name: cox_baselines
        description: One row per model, stratum and day on which a training claim ends.
        config:
          meta:
            key: [model, stratum, days]
            sums: Do not sum.
        columns:
          - name: model
            data_type: string
            description: The Cox model. See results.cox_models.
          - name: stratum
            data_type: string
            description: The levels of the strata, joined by commas; all if there are none.
          - name: days
            data_type: integer
            description: Days since injury. The day of injury is day 1.
          - name: at_risk
            data_type: bigint
            description: Training claims at risk on that day.
          - name: cumulative_hazard
            data_type: double
            description: The hazard, summed to that day, of a claim whose risk score is 0.

      - name: cox_calibration
        description: >-
          One row per model and tenth of the held-out claims by risk score, or of the training
          claims if holdout is 0.
        config:
          meta:
            key: [model, risk_group]
            sums: Each model counts the same claims, so sum within one model only.
        columns:
          - name: model
            data_type: string
            description: The Cox model. See results.cox_models.
          - name: risk_group
            data_type: integer
            description: From 1, the slowest to end. There are fewer than ten where scores tie.
          - name: claims
            data_type: bigint
            description: Claims in the group.
          - name: terminations
            data_type: bigint
            description: Those that ended.
          - name: expected_terminations
            data_type: double
            description: The terminations that the model expects over the days they were observed.
          - name: ratio
            data_type: double
            description: Actual over expected.
          - name: ratio_lower
            data_type: double
            description: The lower limit of its exact 95% interval.
          - name: ratio_upper
            data_type: double
            description: The upper limit of its exact 95% interval.

      - name: cox_exclusions
        description: >-
          One row per model and reason for leaving out observed claims, whether training or held
          out.
        config:
          meta:
            key: [model, reason]
            sums: Each model counts the same claims, so sum within one model only.
        columns:
          - name: model
            data_type: string
            description: The Cox model. See results.cox_models.
          - name: reason
            data_type: string
            description: >-
              The first obstacle met, such as a missing value or a level with no terminations.
          - name: claims
            data_type: bigint
            description: The claims left out for it.

      - name: level_groups
        description: One row per level of each regrouped factor, as learned on the training claims.
        config:
          meta:
            key: [variable, level]
            sums: Each variable counts the same claims, so sum within one variable only.
        columns:
          - name: variable
            data_type: string
            description: The factor.
          - name: level
            data_type: string
            description: The factor's value; (blank) where it is missing.
          - name: claims
            data_type: bigint
            description: Training claims at this level.
          - name: median_days
            data_type: double
            description: Their Kaplan-Meier median; null if it is not reached.
          - name: level_group
            data_type: integer
            description: From 1, the quickest quarter of the levels to end, to 4.

      - name: imputed_sex
        description: One row per claim in the termination cohort whose missing sex was imputed.
        config:
          meta: {key: [claim_id]}
        columns:
          - name: claim_id
            data_type: bigint
            description: The claim. See marts.dim_claims.
          - name: chance_male
            data_type: double
            description: The chance that the claimant is male, from the other covariates alone.
          - name: share_imputed_male
            data_type: double
            description: >-
              The share of the imputations that made it so; null outside the training claims.
