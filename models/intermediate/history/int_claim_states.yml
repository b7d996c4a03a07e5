version: 2

models:
  - name: int_claim_states
    description: >-
      One row per claim and evaluation at which it is reported, has its row rejected, or goes
      missing while open: its state as known that day. Later files change only until_date and
      due_date.
    config:
      meta: {key: [claim_id, evaluation_date]}
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim, in marts.dim_claims.
      - name: source
        data_type: string
        description: The book's source.
      - name: carrier
        data_type: string
        description: The book's carrier.
      - name: evaluation_date
        data_type: date
        description: The date of the evaluation.
      - name: until_date
        data_type: date
        description: The date of the claim's next state. Null for the last.
      - name: listed_date
        data_type: date
        description: The date of the readable report that the state rests on.
      - name: due_date
        data_type: date
        description: The evaluation in which the claim should next appear.
      - name: is_listed
        data_type: boolean
        description: True if the claim has a readable report at this evaluation.
      - name: is_first
        data_type: boolean
        description: True for the claim's first state, which is always a report.
      - name: standing
        data_type: string
        description: >-
          Open; closed; missing, if it was open and is not listed; or lapsed, if its one report is
          open but dates the end of its observation.
      - name: is_open
        data_type: boolean
        description: True if the standing is open. Every mart and reserve takes it from here.
      - name: status
        data_type: string
        description: >-
          The latest report's status. A blank is read from its dates and reserve, or else is as
          before.
      - name: close_reason
        data_type: string
        description: As the report gives it.
      - name: is_death
        data_type: boolean
        description: True if the report itself shows a death.
      - name: is_deceased
        data_type: boolean
        description: >-
          True if a death has been reported, and no open report since has been without one.
      - name: is_survivors
        data_type: boolean
        description: True if the worker has died and the latest report is open.
      - name: is_non_claim
        data_type: boolean
        description: True of a duplicate, or a record for information only.
      - name: benefit_type
        data_type: string
        description: The latest given so far.
      - name: is_permanent_total
        data_type: boolean
        description: True if that is permanent total.
      - name: is_permanent_disability
        data_type: boolean
        description: True if any report so far shows permanent disability.
      - name: is_future_medical
        data_type: boolean
        description: True if any report so far shows a future medical award or benefit type.
      - name: sex
        data_type: string
        description: The latest given so far, or else U.
      - name: birth_date
        data_type: date
        description: The latest birth date given so far, or else that which the latest age implies.
      - name: is_birth_date_estimated
        data_type: boolean
        description: True if the birth date comes from an age.
      - name: injury_date
        data_type: date
        description: As the latest report gives it.
      - name: report_date
        data_type: date
        description: The latest given so far.
      - name: entry_date
        data_type: date
        description: The latest given so far.
      - name: pension_date
        data_type: date
        description: The latest given so far.
      - name: close_date
        data_type: date
        description: As the report gives it.
      - name: reopen_date
        data_type: date
        description: As the report gives it.
      - name: death_date
        data_type: date
        description: The latest given, if the worker is deceased.
      - name: medical_paid
        data_type: decimal(18, 4)
        description: Paid to date.
      - name: medical_incurred
        data_type: decimal(18, 4)
        description: Paid and case reserve. Only paid, if the claim is missing.
      - name: indemnity_paid
        data_type: decimal(18, 4)
        description: Paid to date.
      - name: indemnity_incurred
        data_type: decimal(18, 4)
        description: Paid and case reserve. Only paid, if the claim is missing.
      - name: expense_paid
        data_type: decimal(18, 4)
        description: Paid to date.
      - name: expense_incurred
        data_type: decimal(18, 4)
        description: Paid and case reserve. Only paid, if the claim is missing.
      - name: total_paid
        data_type: decimal(18, 4)
        description: Paid to date.
      - name: total_incurred
        data_type: decimal(18, 4)
        description: Paid and case reserve. Only paid, if the claim is missing.
      - name: recoveries
        data_type: decimal(18, 4)
        description: Recovered to date.
      - name: is_paid_carried
        data_type: boolean
        description: True if the report leaves total paid blank, and an earlier one's stands for it.
      - name: is_incurred_carried
        data_type: boolean
        description: The same for incurred, on an open claim whose report gives neither.
      - name: has_paid_fallen
        data_type: boolean
        description: True if an amount paid is less than on the report before.
      - name: stated_benefit
        data_type: decimal(18, 4)
        description: The latest yearly benefit above zero that a report has given.
      - name: indemnity_rate
        data_type: decimal(18, 4)
        description: Indemnity paid a year, since the latest state a year or more before.
      - name: file_id
        data_type: integer
        description: The report's file, in audit.loads.
      - name: line
        data_type: bigint
        description: The report's line in that file.
