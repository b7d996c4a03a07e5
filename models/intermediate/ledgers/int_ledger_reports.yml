version: 2

models:
  - name: int_ledger_reports
    description: >-
      One row per claim and evaluation of a source with a ledger. What a loss run says on its date
      stands, and the transactions carry it to the other dates.
