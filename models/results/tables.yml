version: 2

sources:
  - name: results
    tables:
      - name: life_tables
        description: >-
          The life tables that this refresh used, and every [[table]] in the settings. One row per
          table.
        config:
          meta:
            key: [life_table]
            sums: Do not sum.
        columns:
          - {name: life_table, data_type: string, description: The name by which the settings refer to the table.}
          - {name: source, data_type: string, description: Where its rates come from and how they were adjusted.}
          - {name: all_cause, data_type: boolean, description: "False if it covers only some causes of death, such as accidents."}
          - {name: first_age, data_type: integer, description: The youngest age with a rate.}
          - {name: last_age, data_type: integer, description: The oldest age that its source states.}
          - {name: steps_per_year, data_type: integer, description: "How often the force of mortality changes in a year of age: 1, or more for a fitted curve."}
          - {name: closing_rule, data_type: string, description: The rates used beyond the last age.}
          - {name: base_year, data_type: integer, description: The year from which a generational table improves; null for any other table.}
          - {name: recipe, data_type: string, description: The text of the recipe from which it was built; null for any other table.}
          - {name: per, data_type: integer, description: "The unit of the rates in its recipe and in results.life_table_steps, such as 1000 for rates per 1,000."}

      - name: life_table_rates
        description: >-
          The rates of each table in results.life_tables, after any adjustment. One row per table,
          sex and age.
        config:
          meta:
            key: [life_table, sex, age]
            sums: Do not sum.
        columns:
          - {name: life_table, data_type: string, description: The table.}
          - {name: sex, data_type: string, description: "M, F, or U for both together."}
          - {name: age, data_type: integer, description: Exact age at the start of the year of age.}
          - {name: q, data_type: double, description: "Chance of dying within the year, per 1. For a generational table, in its base year."}
          - {name: life_expectancy, data_type: double, description: "Complete expectation of life. For a generational table, of those who reach the age in its base year. Null unless the table is all-cause."}

      - name: life_table_steps
        description: >-
          Every value on the way from a recipe's inputs to its table. One row per table, step, sex
          and age group.
        config:
          meta:
            key: [life_table, step_order, sex, age_from]
            sums: Do not sum.
        columns:
          - {name: life_table, data_type: string, description: The table that was built.}
          - {name: step_order, data_type: integer, description: The order of the steps.}
          - {name: step, data_type: string, description: "What the value is, such as population_rate, percent, basic_rate, loading or final_rate."}
          - {name: sex, data_type: string, description: "M, F, or U for both together."}
          - {name: age_from, data_type: integer, description: "The first age of the group, or the single age."}
          - {name: age_to, data_type: integer, description: The last age of the group; null if it has no end.}
          - {name: value, data_type: double, description: "The value. Rates and loadings are in the recipe's unit, results.life_tables.per."}
