version: 2

models:
  - name: int_deaths
    description: One row per worker reported dead.
    columns:
      - name: death_evaluation_date
        description: The first evaluation that shows the death.
