version: 2

models:
  - name: int_claim_changes
    description: >-
      One row per report that differs from the claim's previous one in status, life or benefit
      type, with the dates and reasons that later reports add.
    config:
      materialized: view
    columns:
      - name: since_date
        description: The last day before the change could have happened.
      - name: was_closed
        description: True if the previous report was closed.
      - name: reopens
        description: True if the status or the dates show a reopening.
      - name: closes
        description: True if the claim has closed since the previous report, and stands closed.
      - name: closes_by_death
        description: True if the worker's death came before that closing, or is its reason.
      - name: dies
        description: True if the worker was alive on the previous report and is not on this.
      - name: stays_closed
        description: True if no reopening has followed.
      - name: stays_deceased
        description: True if no later report has shown the worker alive.
      - name: earlier_close_date
        description: The date of a closing that came before the reopening.
      - name: changes_benefit
        description: True if the benefit type differs from the previous report's.
      - name: previous_date
        description: The date of the claim's previous report.
      - name: previous_paid
        description: Paid to date on that report.
