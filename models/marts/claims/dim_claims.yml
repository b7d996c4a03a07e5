version: 2

models:
  - name: dim_claims
    description: >-
      One row per claim, as it stands at its carrier's latest evaluation. Each attribute in the
      settings adds a column.
    config:
      meta: {key: [claim_id], extra_columns: [attributes]}
    columns:
      - name: claim_id
        data_type: bigint
        description: >-
          Identifies a source, carrier and claim number. It is the same in every refresh. A linked
          claim keeps its first id: see marts.claim_aliases. A spreadsheet rounds its 19 digits, so
          use claim_key there.
      - name: claim_key
        data_type: string
        description: >-
          The source, any carrier and the latest claim number, joined by colons. It is unique.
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
      - name: injury_date
        data_type: date
        description: The date of the injury.
      - name: injury_year
        data_type: integer
        description: The fiscal year of the injury, named for the calendar year in which it ends.
      - name: birth_date
        data_type: date
        description: >-
          The latest date of birth given, or else the injury date less the age at injury less
          six months. Null where the age is unknown or implausible.
      - name: is_birth_date_estimated
        data_type: boolean
        description: True if the birth date comes from the age at injury.
      - name: age_at_injury
        data_type: integer
        description: The worker's age at the injury, in completed years.
      - name: sex
        data_type: string
        description: M, F, or U where unknown.
      - name: state
        data_type: string
        description: >-
          The postal code of the state of jurisdiction, in every layout. What is no state's code,
          name or NCCI number stands as written.
      - name: injury_kind
        data_type: string
        description: Either trauma or disease.
      - name: benefit_type
        data_type: string
        description: >-
          One of death, permanent_total, permanent_partial, temporary, future_medical,
          medical_only and other.
      - name: is_open
        data_type: boolean
        description: True unless the status is closed. It follows the latest report.
      - name: status
        data_type: string
        description: >-
          The claim's status now: open, reopened or closed. A claim that has disappeared, or whose
          observation or source has ended, is closed.
      - name: close_reason
        data_type: string
        description: >-
          Why the claim closed: death or other.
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
      - name: is_deceased
        data_type: boolean
        description: True if the worker has been reported dead, and not since reported alive.
      - name: is_disappeared
        data_type: boolean
        description: >-
          True if the claim was open when last seen and is in none of its carrier's later
          evaluations.
      - name: is_permanent_disability
        data_type: boolean
        description: >-
          True if any report shows permanent disability, by benefit type, PD incurred or a future
          medical award.
      - name: is_non_claim
        data_type: boolean
        description: True if the file marks the record as a duplicate or for information only.
      - name: years_employed
        data_type: double
        description: Years with the employer at the injury.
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
        description: >-
          The file's number for the accident, as written. results.occurrences shows which claims are
          taken to share one.
      - name: first_evaluation_date
        data_type: date
        description: The date of the claim's first report.
      - name: last_evaluation_date
        data_type: date
        description: The date of the claim's latest readable report.
      - name: valuation_date
        data_type: date
        description: The date of the carrier's latest evaluation, at which its claims are valued.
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
        description: Benefits and expense paid to date, as last given.
      - name: total_incurred
        data_type: decimal(18, 4)
        description: Benefits and expense paid to date plus the case reserve.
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
      - name: annual_benefit
        data_type: decimal(18, 4)
        description: >-
          The yearly indemnity benefit: the last one stated, or else derived from payments: for an
          open claim a usual year's, and for any other its last year's.
      - name: is_benefit_derived
        data_type: boolean
        description: True if the annual benefit comes from payments rather than from the file.
