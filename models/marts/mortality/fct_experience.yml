version: 2

models:
  - name: fct_experience
    description: >-
      One row per combination of year, age, duration, sex, source, carrier, state, injury kind and
      attributes. Every measure may be summed in any direction. Each attribute in the settings
      adds a column, and each study table T adds expected_deaths_T, variance_T, expected_benefit_T
      and benefit_variance_T.
    config:
      meta: {extra_columns: [attributes, tables]}
    columns:
      - name: calendar_year
        data_type: integer
        description: The calendar year. For annual exposure, that in which the study year ends.
      - name: age
        data_type: integer
        description: Age last birthday.
      - name: duration
        data_type: integer
        description: Completed years since the injury when the cell starts.
      - name: sex
        data_type: string
        description: M, F, or U where unknown.
      - name: source
        data_type: string
        description: The name of the source in the settings.
      - name: carrier
        data_type: string
        description: >-
          The insurer or administrator, or the source's name where the file gives none.
      - name: state
        data_type: string
        description: The state of jurisdiction, as in marts.dim_claims.
      - name: injury_kind
        data_type: string
        description: Either trauma or disease.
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
      - name: benefit_lives
        data_type: double
        description: Lives times annual benefit, over the cells whose benefit was known.
      - name: benefit_years
        data_type: double
        description: Years times annual benefit, over the same cells.
      - name: benefit_deaths
        data_type: double
        description: The annual benefit of those who died, over the same cells.
