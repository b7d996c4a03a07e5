version: 2

models:
  - name: fct_claim_periods
    description: >-
      One row per claim and evaluation at which it is listed or goes missing, with what moved
      since its last. The amounts may be summed over any dates. Opening balances and movements
      together make the amounts to date.
    config:
      materialized: view
      meta: {key: [claim_id, evaluation_date]}
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim, in marts.dim_claims.
      - name: evaluation_date
        data_type: date
        description: The last day of the period.
      - name: previous_evaluation_date
        data_type: date
        description: The day before it starts. Null on a claim's first row.
      - name: is_open
        data_type: boolean
        description: True if the claim was open at the end of the period.
      - name: is_opening_balance
        data_type: boolean
        description: >-
          True on the first row of a claim that is older than its place in the list, such as any
          in a book's first evaluation. When its amounts were paid is unknown.
      - name: paid_in_period
        data_type: decimal(18, 4)
        description: The change in total paid. Zero for an opening balance.
      - name: incurred_in_period
        data_type: decimal(18, 4)
        description: >-
          The change in total incurred. A claim that goes missing releases its case reserve.
      - name: medical_paid_in_period
        data_type: decimal(18, 4)
        description: The change in medical paid.
      - name: indemnity_paid_in_period
        data_type: decimal(18, 4)
        description: The change in indemnity paid.
      - name: expense_paid_in_period
        data_type: decimal(18, 4)
        description: The change in expense paid.
      - name: recoveries_in_period
        data_type: decimal(18, 4)
        description: The change in recoveries.
      - name: opening_paid
        data_type: decimal(18, 4)
        description: Total paid in an opening balance, and otherwise zero.
      - name: opening_incurred
        data_type: decimal(18, 4)
        description: Total incurred in an opening balance, and otherwise zero.
