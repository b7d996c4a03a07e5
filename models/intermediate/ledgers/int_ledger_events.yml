version: 2

models:
  - name: int_ledger_events
    description: >-
      One row per transaction, listing, report or period end of each claim in a source with a
      ledger.
    columns:
      - name: event_date
        description: The date of the transaction or evaluation. A list with none has the ledger's end.
      - name: kind
        description: One of transaction, list, report and period_end.
      - name: is_evaluation
        description: True of a report or a period end, each of which becomes a report.
      - name: event_number
        description: Counts the claim's events in order, from 1.
