version: 2

seeds:
  - name: life_tables
    description: >
      The standard tables as published. One row per table, sex and age. The rates that
      a refresh used, with unisex rates blended where none are published, are in
      results.life_table_rates.
    config:
      enabled: true
      column_types: {life_table: string, sex: string, age: integer, q: double, life_expectancy: double}
      meta: {key: [life_table, sex, age]}
    columns:
      - name: life_table
        description: The name by which settings refer to the table.
      - name: sex
        description: M, F, or U for the total population.
      - name: age
        description: Exact age at the start of the year of age.
      - name: q
        description: Chance of dying within the year. A rate of 1 stands for that age and over.
      - name: life_expectancy
        description: Complete expectation of life as published; null where it was not transcribed.

  - name: life_table_sources
    description: Where each standard table comes from and how it ends. One row per table.
    config:
      enabled: true
      column_types: {life_table: string, all_cause: boolean, source: string, closing_rule: string}
      meta: {key: [life_table]}
    columns:
      - name: life_table
        description: The name by which settings refer to the table.
      - name: all_cause
        description: False for a table of accidental deaths only.
      - name: source
        description: The publication, and the copy from which the rates were taken.
      - name: closing_rule
        description: The rates used beyond the last published age.
