version: 2

models:
  - name: int_reported_exits
    description: One row per claim reported to have left the study.
    columns:
      - name: exit_evaluation_date
        description: The evaluation that shows the exit.
      - name: exit_cause
        description: Either death or other. Null if there is no exit.
      - name: exit_date
        description: The last day at risk.
