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
      - name: claim_key
        data_type: string
        description: Unique, readable text for the claim.
      - name: injury_year
        data_type: integer
        description: The fiscal year of the injury, named for the calendar year in which it ends.
      - name: is_open
        data_type: boolean
        description: >-
          True if the claim was open at the end of the period. Count within one evaluation_date
          only.
      - name: evaluation_date
        data_type: date
        description: The last day of the period.
      - name: previous_evaluation_date
        data_type: date
        description: The day before it starts. Null on a claim's first row.
      - name: fiscal_year
        data_type: integer
        description: >-
          The fiscal year in which the period ends, named for the calendar year in which that ends.
          An evaluation within a week after a year-end stands for it.
      - name: is_opening_balance
        data_type: boolean
        description: >-
          True on the first row of a claim that is older than its place in the list, such as any
          in a book's first evaluation, and when a book first gives paid or incurred. When its
          amounts were paid is unknown.
      - name: paid_in_period
        data_type: decimal(18, 4)
        description: >-
          Paid since the claim's previous evaluation. Its sum by fiscal_year is what was paid in
          each year. Zero for an opening balance.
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
