version: 2

models:
  - name: int_arrivals
    description: >-
      One row per book, first evaluation, day of injury and day of report.
    columns:
      - name: claims
        description: The claims first listed at that evaluation with those dates.
