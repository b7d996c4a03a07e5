version: 2

models:
  - name: int_claim_years
    description: >-
      One row per claim and evaluation: the claim as known that day, and the year that followed.
      Earlier evaluations of a large book are sampled.
    config:
      meta: {key: [claim_id, evaluation_date]}
    columns:
      - name: end_date
        description: The first evaluation one to two years later, if there is one.
      - name: step
        description: The claims that this one stands for in a sample.
      - name: share
        description: The part of a year's evidence that it adds, where years overlap.
      - name: duration
        description: Years since the injury.
      - name: years_closed
        description: Years since a closed claim was first seen closed.
      - name: may_reopen
        description: True for a closed claim, unless it ended in death or was a pension.
      - name: is_for_life
        description: True for permanent total and survivors' benefits.
      - name: is_lost_time
        description: True if the claim has or expects indemnity. Null if unknown.
      - name: is_reopened
        description: True if its status is reopened.
      - name: paid
        description: Paid to date.
      - name: has_payment_history
        description: False if paid_last_year is only an average since the injury.
      - name: paid_last_year
        description: What was paid in the year to this evaluation.
      - name: paid_lately
        description: The yearly rate since the evaluation before.
      - name: is_open_next
        description: True if it is open at end_date.
      - name: is_for_life_next
        description: True if it is permanent total or a survivors' benefit at end_date.
      - name: benefit_type_next
        description: Its benefit type at end_date.
      - name: has_disappeared
        description: True if it was open, and is missing at end_date.
      - name: has_died
        description: True if the claimant's death is first known at end_date.
      - name: medical_case_reserve
        description: The medical incurred less paid.
      - name: medical_paid_next
        description: The medical paid from here to end_date.
      - name: medical_case_reserve_next
        description: The medical case reserve at end_date.
      - name: indemnity_case_reserve
        description: The indemnity incurred less paid.
      - name: indemnity_paid_next
        description: The indemnity paid from here to end_date.
      - name: indemnity_case_reserve_next
        description: The indemnity case reserve at end_date.
      - name: expense_case_reserve
        description: The expense incurred less paid.
      - name: expense_paid_next
        description: The expense paid from here to end_date.
      - name: expense_case_reserve_next
        description: The expense case reserve at end_date.
      - name: case_reserve
        description: The total incurred less paid.
      - name: paid_next
        description: The total paid from here to end_date.
      - name: case_reserve_next
        description: The total case reserve at end_date.
