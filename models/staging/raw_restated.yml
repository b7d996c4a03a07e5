version: 2

sources:
  - name: raw
    tables:
      - name: restated_claims
        description: >-
          The estimates between the roll-forward's opening and its closing, by claim: `restated`, the
          opening on today's files; `unchanged`, today's claims on the opening's assumptions; and
          `refitted`, the same with today's fitted tables. Each is here only if it was needed.
        config: {meta: {key: [estimate, claim_id]}}
        columns:
          - name: estimate
            data_type: string
            description: Which of the roll-forward's estimates the row belongs to.
          - name: claim_id
            data_type: bigint
            description: The claim.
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
            description: As in results.unpaid_claims.
          - name: method
            data_type: string
            description: As there.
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
          - name: next_year
            data_type: decimal(18, 4)
            description: The part of unpaid expected in the first twelve months.
          - name: excess_paid
            data_type: decimal(18, 4)
            description: The part of paid that lay in the excess layer.
          - name: retention_left
            data_type: decimal(18, 4)
            description: Its share of what was left of its occurrence's retention.
          - name: interest_rate
            data_type: double
            description: The rate at which discounted grows in the first year.

      - name: restated_by_year
        description: The same estimates, by source, injury year and component.
        config: {meta: {key: [estimate, source, injury_year, component]}}
        columns:
          - name: estimate
            data_type: string
            description: Which of the roll-forward's estimates the row belongs to.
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
          - name: claims
            data_type: double
            description: As there.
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

      - name: restated_payments
        description: The same estimates, by injury year, component and future year.
        config: {meta: {key: [estimate, injury_year, component, future_year]}}
        columns:
          - name: estimate
            data_type: string
            description: Which of the roll-forward's estimates the row belongs to.
          - name: injury_year
            data_type: integer
            description: >-
              The fiscal year of the injury, named for the calendar year in which it ends.
          - name: component
            data_type: string
            description: As in results.unpaid_payments.
          - name: future_year
            data_type: integer
            description: 1 is the twelve months after the estimate's date.
          - name: amount
            data_type: decimal(18, 4)
            description: Expected payments, undiscounted and gross.
          - name: retained
            data_type: decimal(18, 4)
            description: The same, net of excess cover.

      - name: restated_estimates
        description: >-
          Where the estimates of today's claims are to be found, since one may equal another. Empty
          if the opening's assumptions cannot be used.
        config: {meta: {key: [estimate]}}
        columns:
          - name: estimate
            data_type: string
            description: Either unchanged or refitted.
          - name: stored_as
            data_type: string
            description: Its name in the tables above, or closing if it is today's estimate.
