version: 2

models:
  - name: fct_evaluations
    description: One row per claim and evaluation, as reported and before any cleaning.
    config:
      materialized: view
      meta:
        key: [claim_id, evaluation_date]
        sums: >-
          Money is cumulative, so sum within one evaluation_date only. For what was paid in a year,
          read fct_claim_periods.
    columns:
      - name: claim_id
        data_type: bigint
        description: >-
          Identifies a source, carrier and claim number. It is the same in every refresh.
      - name: claim_key
        data_type: string
        description: Unique, readable text for the claim.
      - name: injury_year
        data_type: integer
        description: The fiscal year of the injury, named for the calendar year in which it ends.
      - name: is_open
        data_type: boolean
        description: >-
          True if the claim was open at this evaluation, even where its status is blank. Count
          within one evaluation_date only.
      - name: evaluation_date
        data_type: date
        description: The date as of which the claim was reported.
      - name: status
        data_type: string
        description: >-
          As reported: open, closed or reopened. Null where it was left blank.
      - name: close_reason
        data_type: string
        description: >-
          Why the claim closed: death or other.
      - name: benefit_type
        data_type: string
        description: >-
          One of death, permanent_total, permanent_partial, temporary, future_medical,
          medical_only and other.
      - name: close_date
        data_type: date
        description: The date of closing, as reported.
      - name: reopen_date
        data_type: date
        description: The date of reopening, as reported.
      - name: medical_paid
        data_type: decimal(18, 4)
        description: Medical benefits paid to date.
      - name: medical_incurred
        data_type: decimal(18, 4)
        description: Medical benefits paid to date plus the case reserve.
      - name: indemnity_paid
        data_type: decimal(18, 4)
        description: Indemnity benefits paid to date.
      - name: indemnity_incurred
        data_type: decimal(18, 4)
        description: Indemnity benefits paid to date plus the case reserve.
      - name: total_paid
        data_type: decimal(18, 4)
        description: Benefits and expense paid to date.
      - name: total_incurred
        data_type: decimal(18, 4)
        description: Benefits and expense paid to date plus the case reserve.
      - name: annual_benefit
        data_type: decimal(18, 4)
        description: The yearly indemnity benefit as reported, or else 52 times the weekly one.
      - name: report_date
        data_type: date
        description: The date on which the claim was reported to the administrator.
      - name: expense_paid
        data_type: decimal(18, 4)
        description: Allocated expense paid to date.
      - name: expense_incurred
        data_type: decimal(18, 4)
        description: Allocated expense paid to date plus its case reserve.
      - name: recoveries
        data_type: decimal(18, 4)
        description: Recoveries to date. Paid and incurred are before them.
      - name: weekly_benefit
        data_type: decimal(18, 4)
        description: The weekly indemnity benefit, as reported.
      - name: weekly_wage
        data_type: decimal(18, 4)
        description: The worker's weekly wage, as reported.
      - name: file_id
        data_type: integer
        description: The file that the row came from. See audit.loads.
      - name: line
        data_type: bigint
        description: The row's line in that file, counting from 1.
