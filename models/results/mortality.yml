version: 2

sources:
  - name: results
    tables:
      - name: actual_expected
        description: >-
          One row per life table, weight, variable and level. Actual deaths against the table's.
        config:
          meta:
            key: [life_table, weight, variable, level_order]
            sums: >-
              Each life table, weight and variable covers the whole study, so sum within one of each
              only.
        columns:
          - name: life_table
            data_type: string
            description: The table that gives the expected deaths.
          - name: weight
            data_type: string
            description: >-
              count, or amount if each life is weighted by its annual benefit. Claims with no known
              benefit are in the counts only.
          - name: variable
            data_type: string
            description: What the study is divided by, such as age_band; all for the whole study.
          - name: level
            data_type: string
            description: The group, such as 60-74.
          - name: level_order
            data_type: integer
            description: The place of the level within its variable, for sorting.
          - name: exposure
            data_type: double
            description: >-
              Lives under annual exposure; years lived under exact exposure. By amount, times the
              benefit.
          - name: actual
            data_type: double
            description: Deaths, or the annual benefits of those who died.
          - name: expected
            data_type: double
            description: What the table expects of actual.
          - name: variance
            data_type: double
            description: The variance of actual if the table is true.
          - name: observed_rate
            data_type: double
            description: >-
              Actual over exposure. This is q under annual exposure, and a force under exact
              exposure.
          - name: expected_rate
            data_type: double
            description: Expected over exposure.
          - name: ratio
            data_type: double
            description: Actual over expected.
          - name: ratio_lower
            data_type: double
            description: >-
              The lower confidence limit of the ratio. Exact Poisson by count; scaled Poisson, an
              approximation, by amount.
          - name: ratio_upper
            data_type: double
            description: The upper confidence limit of the ratio.
          - name: p_value
            data_type: double
            description: >-
              The two-sided Poisson test that the table is true, which agrees with the interval.
          - name: std_deviation
            data_type: double
            description: The standard deviation of the observed rate, estimated from that rate.
          - name: z
            data_type: double
            description: >-
              Gillam's test, observed less expected rate over std_deviation. Positive when deaths
              exceed the table's; null with no deaths.
          - name: z_on_table
            data_type: double
            description: Actual less expected, over the square root of variance.
          - name: limited_credibility
            data_type: double
            description: Limited-fluctuation credibility, by the square-root rule.
          - name: limited_ratio
            data_type: double
            description: The ratio blended with 1, the table itself, by limited_credibility.
          - name: limited_rate
            data_type: double
            description: The credibility-blended rate, limited_ratio times expected_rate.
          - name: buhlmann_credibility
            data_type: double
            description: >-
              Bühlmann-Straub credibility among the variable's levels. Null if it has only one.
          - name: buhlmann_ratio
            data_type: double
            description: >-
              The ratio blended with that of all the levels together, by buhlmann_credibility.
          - name: buhlmann_rate
            data_type: double
            description: The credibility-blended rate, buhlmann_ratio times expected_rate.

      - name: mortality_fits
        description: >-
          One row per law and method. Each graduation that was tried, and how well it fits. Its
          parameters are in curve_parameters.
        config:
          meta:
            key: [law, method]
            sums: Do not sum.
        columns:
          - name: law
            data_type: string
            description: >-
              The kind of curve: gompertz, makeham, logistic, table_multiple or whittaker_henderson.
          - name: method
            data_type: string
            description: >-
              How it was fitted: weighted_least_squares, unweighted_least_squares or
              maximum_likelihood.
          - name: life_table
            data_type: string
            description: The name by which a basis can use this fit as its table.
          - name: is_usable
            data_type: boolean
            description: False if the fit failed. It then has no rates, parameters or table.
          - name: reason
            data_type: string
            description: Why the fit failed.
          - name: first_age
            data_type: integer
            description: The youngest age fitted.
          - name: last_age
            data_type: integer
            description: The oldest age fitted.
          - name: parameter_count
            data_type: double
            description: The number of parameters; for Whittaker-Henderson, the effective number.
          - name: log_likelihood
            data_type: double
            description: >-
              Binomial under annual exposure and Poisson under exact exposure, at the fitted rates.
          - name: aic
            data_type: double
            description: >-
              Akaike's criterion. Lower is better; all fits share the same ages, so they compare.
          - name: age_groups
            data_type: integer
            description: The groups of ages tested, pooled until each expects five deaths.
          - name: chi_square
            data_type: double
            description: The sum of the groups' squared standardised residuals.
          - name: degrees_of_freedom
            data_type: double
            description: age_groups less parameter_count.
          - name: chi_square_p_value
            data_type: double
            description: Small if the residuals are too large for chance.
          - name: positive_signs
            data_type: integer
            description: Groups with more deaths than fitted.
          - name: signs_p_value
            data_type: double
            description: Small if too many residuals have one sign. Exact and two-sided.
          - name: runs
            data_type: integer
            description: Runs of residuals of one sign, in order of age.
          - name: runs_p_value
            data_type: double
            description: >-
              Small if there are too few runs, as when the curve has the wrong shape. Exact.
          - name: r_squared_centred
            data_type: double
            description: >-
              The share of the variation in observed q about its mean that the fit explains.
          - name: r_squared_uncentred
            data_type: double
            description: The same about zero, which is Gillam's rho squared.
          - name: extension
            data_type: string
            description: What the fit's life table holds beyond the ages observed.

      - name: mortality_rates
        description: One row per usable fit and age fitted. Observed and graduated rates.
        config:
          meta:
            key: [law, method, age]
            sums: Each fit repeats the study, so sum within one law and method only.
        columns:
          - name: law
            data_type: string
            description: >-
              The kind of curve: gompertz, makeham, logistic, table_multiple or whittaker_henderson.
          - name: method
            data_type: string
            description: >-
              How it was fitted: weighted_least_squares, unweighted_least_squares or
              maximum_likelihood.
          - name: age
            data_type: integer
            description: Age last birthday.
          - name: lives
            data_type: double
            description: Lives exposed.
          - name: deaths
            data_type: double
            description: Deaths observed.
          - name: q_observed
            data_type: double
            description: Deaths over lives.
          - name: q_fitted
            data_type: double
            description: >-
              The graduated chance of dying within a year of that age, or with centre_ages, of half
              a year older.
          - name: std_error
            data_type: double
            description: The standard error of q_fitted.
          - name: fitted_deaths
            data_type: double
            description: The deaths that the fit expects.
          - name: residual
            data_type: double
            description: Deaths less fitted deaths, over their standard deviation.

      - name: cleaning_sensitivity
        description: >-
          One row per cleaning rule, measure and table or basis. How far the results move under the
          rule's alternative. Empty unless the sensitivity setting asks for it.
        config:
          meta:
            key: [rule, measure, name]
            sums: Do not sum.
        columns:
          - name: rule
            data_type: string
            description: The cleaning rule, as in audit.adjustments.
          - name: alternative
            data_type: string
            description: What was assumed in its place.
          - name: claims
            data_type: integer
            description: The claims that the rule adjusted.
          - name: measure
            data_type: string
            description: actual_over_expected, by count; or pension_reserve, the total.
          - name: name
            data_type: string
            description: The life table of the ratio, or the basis of the reserve.
          - name: baseline_value
            data_type: double
            description: The measure under the usual rules.
          - name: alternative_value
            data_type: double
            description: The measure under the alternative. Null if the data then cannot support it.
          - name: change
            data_type: double
            description: alternative_value less baseline_value.
          - name: relative_change
            data_type: double
            description: change over baseline_value.
