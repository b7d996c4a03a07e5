version: 2

sources:
  - name: results
    tables:
      - name: termination_rates
        description: One row per sex and age. Observed termination rates beside the life table's.
        config:
          meta:
            key: [sex, age]
            sums: The rows for all repeat those for M and F, so sum within one sex only.
        columns:
          - name: sex
            data_type: string
            description: M, F, or all for every claim, those of unknown sex included.
          - name: age
            data_type: integer
            description: Age last birthday.
          - name: terminations
            data_type: bigint
            description: Claims that ended at this age, by any cause.
          - name: expected_terminations
            data_type: double
            description: >-
              The terminations expected if only death, at the life table's force, ended a claim.
          - name: q_observed
            data_type: double
            description: >-
              The chance of ending within the year of age, by the estimator in the settings.
          - name: q_lower
            data_type: double
            description: The lower limit of its exact 95% interval.
          - name: q_upper
            data_type: double
            description: The upper limit of its exact 95% interval.
          - name: q_table
            data_type: double
            description: The life table's rate of death.
          - name: q_fitted
            data_type: double
            description: The rate in the table named termination, where one was fitted.
          - name: p_value
            data_type: double
            description: Of the exact two-sided test of terminations against those expected.

      - name: termination_tests
        description: One row per sex. Terminations at all ages against the life table.
        config:
          meta:
            key: [sex]
            sums: The rows for all repeat those for M and F, so sum within one sex only.
        columns:
          - name: sex
            data_type: string
            description: M, F, or all for every claim, those of unknown sex included.
          - name: life_table
            data_type: string
            description: The table that they are compared with.
          - name: terminations
            data_type: bigint
            description: Claims that ended at ages that the table covers.
          - name: expected_terminations
            data_type: double
            description: >-
              The terminations expected if only death, at the life table's force, ended a claim.
          - name: ratio
            data_type: double
            description: Actual over expected.
          - name: ratio_lower
            data_type: double
            description: The lower limit of its exact 95% interval.
          - name: ratio_upper
            data_type: double
            description: The upper limit of its exact 95% interval.
          - name: p_value
            data_type: double
            description: Of the exact two-sided test. The verdict rests on this.
          - name: ks_statistic
            data_type: double
            description: >-
              The one-sided Kolmogorov-Smirnov statistic for observed rates above the table's.
          - name: ks_p_value
            data_type: double
            description: Its p-value, which treats the rates at each age as a random sample.

      - name: termination_fits
        description: >-
          One row per curve fitted to termination rates by age. Its parameters are in
          results.curve_parameters, under the study termination.
        config:
          meta:
            key: [law, method]
            sums: Do not sum.
        columns:
          - name: law
            data_type: string
            description: >-
              The curve: quadratic or gompertz.
          - name: method
            data_type: string
            description: >-
              The weights: claim_share or interval_width.
          - name: first_age
            data_type: integer
            description: The youngest age fitted.
          - name: last_age
            data_type: integer
            description: The oldest age fitted.
          - name: aic
            data_type: double
            description: Akaike's criterion, on the scale of q. Lower is better.
          - name: aic_rank
            data_type: integer
            description: The rank by AIC. The first is the table named termination.
          - name: actual_over_fitted
            data_type: double
            description: Observed over fitted rates at the ages fitted, weighted by years at risk.

      - name: survival_curves
        description: >-
          One row per factor, level and day on which a claim exits. The Kaplan-Meier curve, with
          death and other closure as competing risks. Each value holds until the next row.
        config:
          meta:
            key: [variable, level, days]
            sums: Do not sum.
        columns:
          - name: variable
            data_type: string
            description: The factor, such as sex or entity_group; all for the whole study.
          - name: level
            data_type: string
            description: The factor's value; (blank) where it is missing.
          - name: days
            data_type: integer
            description: Days since injury. The day of injury is day 1.
          - name: at_risk
            data_type: bigint
            description: Claims open and under observation on that day.
          - name: terminations
            data_type: bigint
            description: Claims that ended on that day.
          - name: deaths
            data_type: bigint
            description: Those of them that ended by death.
          - name: censored
            data_type: bigint
            description: Open claims last observed on that day.
          - name: survival
            data_type: double
            description: The chance of still being open after that day.
          - name: std_error
            data_type: double
            description: Greenwood's standard error of that chance.
          - name: survival_lower
            data_type: double
            description: The lower limit of its 95% interval, taken on the log scale.
          - name: survival_upper
            data_type: double
            description: The upper limit of its 95% interval.
          - name: death_incidence
            data_type: double
            description: The chance of having ended by death.
          - name: death_std_error
            data_type: double
            description: Its standard error.
          - name: closure_incidence
            data_type: double
            description: The chance of having closed for another reason.
          - name: closure_std_error
            data_type: double
            description: Its standard error.

      - name: survival_medians
        description: One row per factor and level. How long half of the claims stay open.
        config:
          meta:
            key: [variable, level]
            sums: Each variable counts the same claims, so sum within one variable only.
        columns:
          - name: variable
            data_type: string
            description: The factor, such as sex or entity_group; all for the whole study.
          - name: level
            data_type: string
            description: The factor's value; (blank) where it is missing.
          - name: claims
            data_type: bigint
            description: Claims observed.
          - name: terminations
            data_type: bigint
            description: Those that ended.
          - name: median_days
            data_type: double
            description: The day on which the curve falls to a half; null if it never does.
          - name: median_lower
            data_type: double
            description: The lower limit of its 95% interval.
          - name: median_upper
            data_type: double
            description: The upper limit of its 95% interval.

      - name: log_rank_tests
        description: >-
          One row per factor and cause. The test that the factor's levels share one hazard. Claims
          with a blank level are left out.
        config:
          meta:
            key: [variable, exit_cause]
            sums: Do not sum.
        columns:
          - name: variable
            data_type: string
            description: The factor.
          - name: exit_cause
            data_type: string
            description: >-
              The endings tested: any, and death and other where both occur.
          - name: chi_square
            data_type: double
            description: The test statistic.
          - name: degrees_of_freedom
            data_type: integer
            description: Its degrees of freedom.
          - name: p_value
            data_type: double
            description: The chance of a result this extreme if there were no difference.
