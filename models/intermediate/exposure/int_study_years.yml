version: 2

models:
  - name: int_study_years
    description: One row per carrier and study year that ends within its evaluations.
    columns:
      - name: previous_year_end
        description: The day before the study year starts.
      - name: year_end
        description: The last day of the study year.
      - name: is_skipped
        description: True if the year ends in a gap of over 18 months between evaluations.
