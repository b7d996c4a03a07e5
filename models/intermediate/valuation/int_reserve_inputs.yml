version: 2

models:
  - name: int_reserve_inputs
    description: >-
      One row per claim and valuation date, with all that a reserve is calculated from as it was
      known that day. It has each claim whose latest report is open, and the open claims at each
      past year-end of a book that reports payments.
    config:
      meta: {key: [claim_id, valuation_date]}
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim, in marts.dim_claims.
      - name: valuation_date
        data_type: date
        description: The evaluation at which the claim is valued.
      - name: listed_date
        data_type: date
        description: The date of the claim's last readable report by then.
      - name: is_latest
        data_type: boolean
        description: True at the book's latest evaluation.
      - name: is_out_of_date
        data_type: boolean
        description: True if that is over a week before another book's.
      - name: standing
        data_type: string
        description: Open; or, at the latest evaluation only, missing, lapsed or ended.
      - name: is_open
        data_type: boolean
        description: True if the standing is open.
      - name: is_disappeared
        data_type: boolean
        description: True if it was open and is no longer listed.
      - name: is_unobserved
        data_type: boolean
        description: True if its observation has lapsed, or its source has ended.
      - name: source
        data_type: string
        description: The book's source.
      - name: carrier
        data_type: string
        description: The book's carrier.
      - name: sex
        data_type: string
        description: The latest given so far, or else U.
      - name: birth_date
        data_type: date
        description: The birth date that is used.
      - name: injury_date
        data_type: date
        description: As the latest report gives it.
      - name: pension_date
        data_type: date
        description: The latest given so far.
      - name: is_permanent_total
        data_type: boolean
        description: True if the benefit type is permanent total.
      - name: is_permanent_disability
        data_type: boolean
        description: True if a report has shown permanent disability.
      - name: is_future_medical
        data_type: boolean
        description: True if a report has shown future medical.
      - name: is_survivors
        data_type: boolean
        description: True if the worker has died and the latest report is open.
      - name: is_pension
        data_type: boolean
        description: True of a permanent total disability or a survivors' benefit.
      - name: is_lifetime
        data_type: boolean
        description: True of a permanent disability or a survivors' benefit.
      - name: annual_benefit
        data_type: decimal(18, 4)
        description: The last benefit stated, or else a usual year's indemnity.
      - name: is_benefit_derived
        data_type: boolean
        description: True if no report states the benefit, and payments give it.
      - name: usual_indemnity
        data_type: double
        description: A usual year's indemnity payments. Null if no year is clearly usual.
      - name: last_indemnity
        data_type: double
        description: The indemnity paid in the last year.
      - name: medical_paid_0
        data_type: double
        description: Medical payments in the last year, net of voids.
      - name: medical_paid_1
        data_type: double
        description: The same for the year before.
      - name: medical_paid_2
        data_type: double
        description: The same for the year before that.
      - name: years_counted
        data_type: double
        description: How much of the last three years has known medical payments.
      - name: annual_medical
        data_type: double
        description: The mean yearly medical payment over the years counted.
      - name: recurring
        data_type: double
        description: >-
          The mean of those years that began two or more after the injury, less any that cost over
          three times the mean of the others. Null if there are none. It is of medical payments,
          or of all if they are unsplit.
      - name: is_unsplit
        data_type: boolean
        description: True if the last report tells neither medical nor indemnity from the total.
      - name: has_medical_fallen
        data_type: boolean
        description: True if medical paid fell within the three years.
      - name: is_medical_settled
        data_type: boolean
        description: >-
          True if the medical case reserve is gone, and payments have stopped or end in a lump
          sum.
      - name: is_indemnity_settled
        data_type: boolean
        description: The same for indemnity.
      - name: medical_paid
        data_type: decimal(18, 4)
        description: Paid to date, with what was paid before any restart.
      - name: medical_case_reserve
        data_type: decimal(18, 4)
        description: Medical incurred less paid.
      - name: indemnity_paid
        data_type: decimal(18, 4)
        description: Paid to date, with what was paid before any restart.
      - name: indemnity_case_reserve
        data_type: decimal(18, 4)
        description: Indemnity incurred less paid.
      - name: total_paid
        data_type: decimal(18, 4)
        description: Paid to date, with what was paid before any restart.
      - name: total_case_reserve
        data_type: decimal(18, 4)
        description: Total incurred less paid.
      - name: file_id
        data_type: integer
        description: The report's file, in audit.loads.
      - name: line
        data_type: bigint
        description: The report's line in that file.
      - name: reserved_benefit
        data_type: decimal(18, 4)
        description: The annual_benefit, unless indemnity is settled.
      - name: reserved_medical
        data_type: double
        description: The annual_medical, unless medical care is settled.
      - name: recurring_medical
        data_type: double
        description: The recurring medical payments, unless they look settled.
      - name: recurring_total
        data_type: double
        description: The recurring payments, where the file does not split them.
