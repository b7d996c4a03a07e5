version: 2

sources:
  - name: results
    tables:
      - name: bookings
        description: One row per booking.
        config:
          meta:
            key: [valuation_date, revision]
            sums: Each row is a whole estimate, so do not sum.
        columns:
          - name: valuation_date
            data_type: date
            description: The date of the valuation that was booked.
          - name: revision
            data_type: integer
            description: 1 for a date's first booking, and one more for each that replaces it.
          - name: booked_at
            data_type: timestamp
            description: When it was booked, in UTC.
          - name: note
            data_type: string
            description: The note that it was booked with.
          - name: is_current
            data_type: boolean
            description: False if a later booking of the same date has replaced it.
          - name: is_opening
            data_type: boolean
            description: True if the roll-forward opens with it.
          - name: is_served
            data_type: boolean
            description: >-
              True if it is current, and this warehouse's estimate has its date and its amounts.
          - name: basis
            data_type: string
            description: The name of its first [[basis]].
          - name: case_reserve
            data_type: decimal(18, 4)
            description: Incurred less paid, as then reported.
          - name: paid
            data_type: decimal(18, 4)
            description: Paid to date, as then reported.
          - name: unpaid
            data_type: decimal(18, 4)
            description: The estimate as booked, undiscounted and gross of any excess cover.
          - name: discounted
            data_type: decimal(18, 4)
            description: The same, discounted and gross.
          - name: retained
            data_type: decimal(18, 4)
            description: The same, undiscounted and net of excess cover.
          - name: retained_discounted
            data_type: decimal(18, 4)
            description: The same, discounted and net of excess cover.
          - name: version
            data_type: string
            description: The release of claimlife that made it.
          - name: settings
            data_type: string
            description: >-
              Its settings, as JSON like that of audit.build, less publish, resources and spark.
          - name: file
            data_type: string
            description: >-
              Its valuation.json, from the project folder. The rest of it is in the same folder.

      - name: unpaid_roll_forward
        description: >-
          One row per step, source and injury year, from the opening estimate to this one, to which
          it sums. A step that moves nothing has no row.
        config: {meta: {key: [step, source, injury_year]}}
        columns:
          - name: opening_date
            data_type: date
            description: The date of the valuation that the roll-forward opens with.
          - name: closing_date
            data_type: date
            description: This valuation's date.
          - name: is_opening_booked
            data_type: boolean
            description: False if the opening was only kept, or has been recalculated.
          - name: step_order
            data_type: integer
            description: For sorting.
          - name: step
            data_type: string
            description: >-
              opening, corrected_files, transfers, payments, assumed_payments,
              actual_against_expected, interest, development, new_injuries, overrides,
              refitted_tables or changed_assumptions.
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: injury_year
            data_type: integer
            description: >-
              The fiscal year of the injury, named for the calendar year in which it ends.
          - name: claims
            data_type: bigint
            description: >-
              The claims that the step touches. A claim is in several steps, so sum within one only.
          - name: unpaid
            data_type: decimal(18, 4)
            description: >-
              The opening estimate or the step's change to it, undiscounted and gross of any excess
              cover.
          - name: discounted
            data_type: decimal(18, 4)
            description: The same, discounted and gross.
          - name: retained
            data_type: decimal(18, 4)
            description: The same, undiscounted and net of excess cover.
          - name: retained_discounted
            data_type: decimal(18, 4)
            description: The same, discounted and net of excess cover.

      - name: claim_steps
        description: One row per claim and step that moves it. It sums to results.unpaid_claims.
        config: {meta: {key: [claim_id, step]}}
        columns:
          - name: claim_id
            data_type: bigint
            description: The claim, in marts.dim_claims unless it has left the files.
          - name: claim_key
            data_type: string
            description: Unique, readable text for the claim.
          - name: claim_number
            data_type: string
            description: The carrier's own number for the claim.
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: injury_year
            data_type: integer
            description: >-
              The fiscal year of the injury, named for the calendar year in which it ends.
          - name: is_open
            data_type: boolean
            description: True if the claim is open now.
          - name: step_order
            data_type: integer
            description: For sorting.
          - name: step
            data_type: string
            description: >-
              opening, corrected_files, transfers, payments, assumed_payments,
              actual_against_expected, interest, development, new_injuries, overrides,
              refitted_tables or changed_assumptions.
          - name: unpaid
            data_type: decimal(18, 4)
            description: >-
              The claim's opening estimate or the step's change to it, undiscounted and gross of any
              excess cover.
          - name: discounted
            data_type: decimal(18, 4)
            description: The same, discounted and gross.
          - name: retained
            data_type: decimal(18, 4)
            description: The same, undiscounted and net of excess cover.
          - name: retained_discounted
            data_type: decimal(18, 4)
            description: The same, discounted and net of excess cover.

      - name: claim_movements
        description: >-
          One row per claim that had or has anything unpaid, or was paid, with the steps from its
          opening estimate to its closing one. All are undiscounted and gross: results.claim_steps
          has the other measures.
        config: {meta: {key: [claim_id]}}
        columns:
          - name: claim_id
            data_type: bigint
            description: The claim, in marts.dim_claims unless it has left the files.
          - name: claim_key
            data_type: string
            description: Unique, readable text for the claim.
          - name: claim_number
            data_type: string
            description: The carrier's own number for the claim.
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: injury_year
            data_type: integer
            description: >-
              The fiscal year of the injury, named for the calendar year in which it ends.
          - name: is_open
            data_type: boolean
            description: True if the claim is open now.
          - name: opening_date
            data_type: date
            description: The date of the valuation that the roll-forward opens with.
          - name: closing_date
            data_type: date
            description: This valuation's date.
          - name: outcome
            data_type: string
            description: >-
              What became of it: open, settled, closed, died, reopened, stayed_closed, new,
              late_reported, brought_in, left or removed.
          - name: opening
            data_type: decimal(18, 4)
            description: Its estimate at the opening date.
          - name: corrected_files
            data_type: decimal(18, 4)
            description: What files corrected since would have changed that by.
          - name: transfers
            data_type: decimal(18, 4)
            description: >-
              The cost of an old claim that has joined the files, or less what was held for one that
              has left them.
          - name: payments
            data_type: decimal(18, 4)
            description: What was paid since, as a negative amount.
          - name: assumed_payments
            data_type: decimal(18, 4)
            description: Less the expected payments, where the files give no paid amounts.
          - name: actual_against_expected
            data_type: decimal(18, 4)
            description: What was paid, less what was expected.
          - name: development
            data_type: decimal(18, 4)
            description: >-
              Its estimate now on the opening assumptions, less what was expected to be left.
          - name: new_injuries
            data_type: decimal(18, 4)
            description: Paid and unpaid together, if the injury was after the opening date.
          - name: overrides
            data_type: decimal(18, 4)
            description: In place of development, where the actuary gave its amount at either date.
          - name: refitted_tables
            data_type: decimal(18, 4)
            description: The effect of life tables that were fitted again.
          - name: changed_assumptions
            data_type: decimal(18, 4)
            description: The effect of changed settings.
          - name: closing
            data_type: decimal(18, 4)
            description: >-
              Its estimate now: the sum of opening and the steps.
          - name: expected_payments
            data_type: decimal(18, 4)
            description: What the opening estimate expected to be paid since.
          - name: change_in_cost
            data_type: decimal(18, 4)
            description: >-
              Paid since, plus closing, less opening. Negative for a saving, such as a settlement
              for less than was held.

      - name: valuation_claims
        description: >-
          One row per booked or kept valuation and claim. One kept by release 1.0.0 has only its
          lifetime reserves, as discounted.
        config:
          meta:
            sums: Sum within one valuation.
        columns:
          - name: valuation_date
            data_type: date
            description: The date of the valuation.
          - name: is_booked
            data_type: boolean
            description: True for a booking, and false for a valuation that a refresh kept.
          - name: revision
            data_type: integer
            description: From 1 for each date. Bookings and kept valuations are numbered apart.
          - name: is_current
            data_type: boolean
            description: >-
              True for the one valuation that stands for its date: its latest booking, or else the
              last kept.
          - name: claim_id
            data_type: bigint
            description: The claim, in marts.dim_claims unless it has left the files.
          - name: claim_key
            data_type: string
            description: Unique, readable text for the claim.
          - name: claim_number
            data_type: string
            description: The carrier's own number for the claim.
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: injury_year
            data_type: integer
            description: >-
              The fiscal year of the injury, named for the calendar year in which it ends.
          - name: is_open
            data_type: boolean
            description: True if the claim was open then.
          - name: component
            data_type: string
            description: One of lifetime, future_medical, open and closed.
          - name: method
            data_type: string
            description: How unpaid was found, as in results.unpaid_claims.
          - name: paid
            data_type: decimal(18, 4)
            description: Paid to date, as then reported.
          - name: case_reserve
            data_type: decimal(18, 4)
            description: Incurred less paid, as then reported.
          - name: unpaid
            data_type: decimal(18, 4)
            description: The claim's estimate, undiscounted and gross of any excess cover.
          - name: discounted
            data_type: decimal(18, 4)
            description: The same, discounted and gross.
          - name: retained
            data_type: decimal(18, 4)
            description: The same, undiscounted and net of excess cover.
          - name: retained_discounted
            data_type: decimal(18, 4)
            description: The same, discounted and net of excess cover.

      - name: valuation_years
        description: >-
          One row per booked or kept valuation, source, injury year and component. The rows of one
          valuation sum to its estimate.
        config:
          meta:
            key: [valuation_date, is_booked, revision, source, injury_year, component]
            sums: Sum within one valuation.
        columns:
          - name: valuation_date
            data_type: date
            description: The date of the valuation.
          - name: is_booked
            data_type: boolean
            description: True for a booking, and false for a valuation that a refresh kept.
          - name: revision
            data_type: integer
            description: From 1 for each date. Bookings and kept valuations are numbered apart.
          - name: is_current
            data_type: boolean
            description: >-
              True for the one valuation that stands for its date: its latest booking, or else the
              last kept.
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: injury_year
            data_type: integer
            description: >-
              The fiscal year of the injury, named for the calendar year in which it ends.
          - name: component
            data_type: string
            description: As in results.unpaid_by_year.
          - name: paid
            data_type: decimal(18, 4)
            description: Paid to date, as then reported.
          - name: case_reserve
            data_type: decimal(18, 4)
            description: Incurred less paid, as then reported.
          - name: unpaid
            data_type: decimal(18, 4)
            description: The estimate, undiscounted and gross of any excess cover.
          - name: discounted
            data_type: decimal(18, 4)
            description: The same, discounted and gross.
          - name: retained
            data_type: decimal(18, 4)
            description: The same, undiscounted and net of excess cover.
          - name: retained_discounted
            data_type: decimal(18, 4)
            description: The same, discounted and net of excess cover.
