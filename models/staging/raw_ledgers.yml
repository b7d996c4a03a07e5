version: 2

sources:
  - name: raw
    tables:
      - name: transactions
        description: >-
          One row per transaction in a ledger, or claim in a ledger's undated list. It has the
          columns of claim_reports, in which money is a total to date that the row gives, and also
          those below. An attribute is in NAME__listed.
        columns:
          - name: arrival
            data_type: integer
            description: Counts the refreshes that took in files, up to the one that took in this.
          - name: transaction_date
            data_type: date
            description: The date of the transaction. Null for a claim in a list.
          - name: transaction_number
            data_type: string
            description: The number of the cheque or transaction.
          - name: extract_number
            data_type: integer
            description: Which file of a zip holds the row, from 1.
          - name: entry_order
            data_type: bigint
            description: Orders a file's transactions of one day.
          - name: is_void
            data_type: boolean
            description: True if the payment's status says that it was voided.
          - name: medical_payment
            data_type: decimal(18, 4)
            description: What the transaction pays, in medical benefits.
          - name: medical_incurred_change
            data_type: decimal(18, 4)
            description: What it adds to incurred, in medical benefits.
          - name: medical_outstanding
            data_type: decimal(18, 4)
            description: The case reserve after it, in medical benefits, if that alone is given.
          - name: indemnity_payment
            data_type: decimal(18, 4)
            description: What the transaction pays, in indemnity benefits.
          - name: indemnity_incurred_change
            data_type: decimal(18, 4)
            description: What it adds to incurred, in indemnity benefits.
          - name: indemnity_outstanding
            data_type: decimal(18, 4)
            description: The case reserve after it, in indemnity benefits, if that alone is given.
          - name: expense_payment
            data_type: decimal(18, 4)
            description: What the transaction pays, in expense.
          - name: expense_incurred_change
            data_type: decimal(18, 4)
            description: What it adds to incurred, in expense.
          - name: expense_outstanding
            data_type: decimal(18, 4)
            description: The case reserve after it, in expense, if that alone is given.
          - name: total_payment
            data_type: decimal(18, 4)
            description: What the transaction pays, in all.
          - name: total_incurred_change
            data_type: decimal(18, 4)
            description: What it adds to incurred, in all.
          - name: total_outstanding
            data_type: decimal(18, 4)
            description: The case reserve after it, in all, if that alone is given.
          - name: recovery
            data_type: decimal(18, 4)
            description: What it recovers, as a positive amount.

      - name: ledgers
        description: One row per source that has a ledger.
        columns:
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: start_date
            data_type: date
            description: The date of its first transaction.
          - name: end_date
            data_type: date
            description: The last date on which it is evaluated.

      - name: readings
        description: One row per thing that was said of how a file in force was read.
        columns:
          - name: file_id
            data_type: integer
            description: The file. See audit.loads.
          - name: evaluation_date
            data_type: date
            description: The file's latest evaluation in force, or its first transaction.
          - name: topic
            data_type: string
            description: A refresh tells each topic once for each source.
          - name: is_warning
            data_type: boolean
            description: False for what is only a finding.
          - name: message
            data_type: string
            description: What was said.
          - name: amount
            data_type: double
            description: The money at stake.
