version: 2

models:
  - name: int_status_changes
    description: >-
      One row per report that shows a closing or a reopening since the claim's previous report. A
      report with a blank status is passed over.
    columns:
      - name: since_date
        description: The last day before the change could have happened.
      - name: was_closed
        description: True if the previous report was closed.
      - name: reopens
        description: True if the status or the dates show a reopening.
      - name: closes
        description: True if the claim has closed since the previous report, and stands closed.
      - name: previous_date
        description: The date of the claim's previous report.
      - name: previous_status
        description: Its status then.
      - name: previous_paid
        description: Its total paid then.
      - name: is_first_evaluation
        description: True at the carrier's first evaluation.
