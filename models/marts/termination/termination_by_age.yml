version: 2

models:
  - name: termination_by_age
    description: One row per sex and age at which a claim of known age was observed.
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
      - name: claims
        data_type: bigint
        description: Claims at risk at some time during this age.
      - name: years
        data_type: double
        description: >-
          Time at risk at this age, each day as its share of the year between the birthdays.
      - name: lives_as_published
        data_type: double
        description: >-
          Duncan and others' denominator: the claims that exit at this age or later, less half of
          those that exit at it.
      - name: terminations
        data_type: bigint
        description: Claims that ended at this age, by any cause.
      - name: censored
        data_type: bigint
        description: Claims still open at this age when observation stopped.
      - name: q_observed
        data_type: double
        description: The chance of ending within the year of age, by the estimator in the settings.
      - name: q_table
        data_type: double
        description: The life table's rate of death.
      - name: expected_terminations
        data_type: double
        description: >-
          The terminations expected if only death, at the life table's force, ended a claim.
