version: 2

sources:
  - name: raw
    tables:
      - name: claim_reports
        description: >-
          One row per claim and evaluation in force, typed and decoded but not cleaned.
        config:
          meta: {extra_columns: [raw_attributes]}
        columns:
          - name: file_id
            data_type: integer
            description: The file that the row came from. See audit.loads.
          - name: line
            data_type: bigint
            description: >-
              The row's line in that file, counting from 1. In a file of several tables, the lines
              of the second count from 100,000,001, and so on.
          - name: claim_id
            data_type: bigint
            description: >-
              Identifies a source, carrier and claim number. It is the same in every refresh.
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: carrier
            data_type: string
            description: >-
              The insurer or administrator, or the source's name where the file gives none.
          - name: claim_number
            data_type: string
            description: The carrier's own number for the claim, as text.
          - name: evaluation_date
            data_type: date
            description: The date as of which the claim was reported.
          - name: injury_date
            data_type: date
            description: The date of the injury.
          - name: report_date
            data_type: date
            description: The date on which the claim was reported to the carrier.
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
          - name: benefit_code
            data_type: string
            description: The call's benefit type as written. Null for a loss run.
          - name: state
            data_type: string
            description: The state of jurisdiction, as the file gives it.
          - name: sex
            data_type: string
            description: M or F. Null where unknown.
          - name: birth_date
            data_type: date
            description: The worker's date of birth.
          - name: age_at_injury
            data_type: integer
            description: The worker's age at the injury, in completed years.
          - name: years_employed
            data_type: double
            description: Years with the employer at the injury.
          - name: injury_kind
            data_type: string
            description: Either trauma or disease.
          - name: entry_date
            data_type: date
            description: >-
              The first day on which the claim was under observation, where the file gives one.
          - name: pension_date
            data_type: date
            description: The date on which the claim was recognised as a pension.
          - name: close_date
            data_type: date
            description: The date of closing, as reported.
          - name: reopen_date
            data_type: date
            description: The date of reopening, as reported.
          - name: death_date
            data_type: date
            description: The date of the worker's death, as reported.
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
          - name: expense_paid
            data_type: decimal(18, 4)
            description: Allocated expense paid to date.
          - name: expense_incurred
            data_type: decimal(18, 4)
            description: Allocated expense paid to date plus the case reserve.
          - name: total_paid
            data_type: decimal(18, 4)
            description: All benefits and expense paid to date, gross of recoveries.
          - name: total_incurred
            data_type: decimal(18, 4)
            description: Total paid plus the case reserve.
          - name: recoveries
            data_type: decimal(18, 4)
            description: Money recovered to date, as a positive amount.
          - name: annual_benefit
            data_type: decimal(18, 4)
            description: The yearly indemnity benefit, as reported.
          - name: weekly_benefit
            data_type: decimal(18, 4)
            description: The weekly indemnity benefit, as reported.
          - name: weekly_wage
            data_type: decimal(18, 4)
            description: The worker's average weekly wage.
          - name: pd_incurred
            data_type: decimal(18, 4)
            description: Permanent-disability indemnity paid to date plus its case reserve.
          - name: future_medical_award
            data_type: boolean
            description: True if future medical care was awarded.
          - name: is_non_claim
            data_type: boolean
            description: >-
              True if the file marks the record as a duplicate or for information only.
          - name: occupation
            data_type: string
            description: The worker's occupation, as written.
          - name: body_part
            data_type: string
            description: The part of the body injured, as written.
          - name: cause
            data_type: string
            description: The cause of the injury, as written.
          - name: nature
            data_type: string
            description: The nature of the injury, as written.
          - name: occurrence_number
            data_type: string
            description: The file's number for the accident, as written.

      - name: stored_reports
        description: The rows of claim_reports as they are stored, less the columns that no file fills.

      - name: files
        description: One row per archived file in force.
        columns:
          - name: file_id
            data_type: integer
            description: Numbers the file within this warehouse.
          - name: file
            data_type: string
            description: The file's path within the project when it arrived.
          - name: sha256
            data_type: string
            description: The SHA-256 hash of the file's bytes, which is its name in the archive.
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: layout
            data_type: string
            description: The layout that the file was read with.
          - name: rows_read
            data_type: bigint
            description: >-
              Rows of data in the file: loaded plus filtered plus rejected.
          - name: rows_loaded
            data_type: bigint
            description: Rows that were read as reports.
          - name: rows_filtered
            data_type: bigint
            description: Rows left out on purpose, such as by the source's `where`.
          - name: rows_rejected
            data_type: bigint
            description: Rows that could not be read. See audit.rejects.
          - name: rows_superseded
            data_type: bigint
            description: >-
              Loaded rows that are not used, because another file corrects or repeats them or they
              are later than the as-of date.
          - name: paid_control
            data_type: decimal(38, 4)
            description: Total paid over the file's rows in use, for reconciling.
          - name: incurred_control
            data_type: decimal(38, 4)
            description: Total incurred over the file's rows in use, for reconciling.
          - name: archived_at
            data_type: timestamp
            description: When the file was archived, in UTC.
          - name: superseded_by
            data_type: string
            description: The later files that replace some or all of this one.

      - name: rejects
        description: One row per line that could not be loaded.
        columns:
          - name: file_id
            data_type: integer
            description: The file that the row came from. See audit.loads.
          - name: line
            data_type: bigint
            description: The row's line in that file, counting from 1.
          - name: reason
            data_type: string
            description: What is wrong with the line.
          - name: claim_id
            data_type: bigint
            description: >-
              Identifies a source, carrier and claim number. It is the same in every refresh.
          - name: evaluation_date
            data_type: date
            description: The date as of which the claim was reported.

      - name: evaluations
        description: One row per evaluation in force that a carrier supplied.
        columns:
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: carrier
            data_type: string
            description: >-
              The insurer or administrator, or the source's name where the file gives none.
          - name: evaluation_date
            data_type: date
            description: The date as of which the claim was reported.
          - name: report_count
            data_type: bigint
            description: The number of claims in the evaluation. Null at a ledger's period end.
          - name: lists_closed_claims
            data_type: boolean
            description: >-
              True if closed claims stay on the list, so that it shows every claim from injury.
          - name: open_only
            data_type: boolean
            description: True if the source declares that it lists open claims only.

      - name: expected_rates
        description: One row per study table, sex, age and calendar year.
        columns:
          - name: life_table
            data_type: string
            description: The table's name, in lower snake case.
          - name: sex
            data_type: string
            description: >-
              The sex of the claims that the rate is for: M, F or U.
          - name: age
            data_type: integer
            description: Age last birthday.
          - name: calendar_year
            data_type: integer
            description: >-
              The calendar year. For annual exposure, that in which the study year ends.
          - name: q
            data_type: double
            description: The chance of dying within the year of age.

      - name: built_objects
        description: >-
          One row per object that the refresh made. Any other is carried over to the next.
        columns:
          - name: kind
            data_type: string
            description: The kind of object, such as table or view.
          - name: schema_name
            data_type: string
            description: Its schema.
          - name: name
            data_type: string
            description: Its name.
