version: 2

models:
  - name: mortality_by_age
    description: One row per age in the mortality study.
    config:
      meta: {key: [age]}
    columns:
      - name: age
        data_type: integer
        description: Age last birthday.
      - name: lives
        data_type: double
        description: >-
          Initial exposure, the denominator of q: a death counts to the end of its year of age.
      - name: years
        data_type: double
        description: >-
          Central exposure, the denominator of the force of mortality: time actually observed.
      - name: deaths
        data_type: bigint
        description: The number of deaths.
      - name: closures
        data_type: bigint
        description: The number of claims that left for a reason other than death.
      - name: q_observed
        data_type: double
        description: Deaths over lives.
