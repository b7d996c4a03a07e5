version: 2

sources:
  - name: results
    tables:
      - name: unpaid_by_year
        description: >-
          One row per source, injury year and component. The sum of unpaid is the estimate.
        config: {meta: {key: [source, injury_year, component]}}
        columns:
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: injury_year
            data_type: integer
            description: >-
              The fiscal year of the injury, named for the calendar year in which it ends.
          - name: component
            data_type: string
            description: >-
              One of lifetime, future_medical, open, closed, unreported, override, selection and
              unallocated_expense.
          - name: claims
            data_type: double
            description: >-
              The claims reported, or for unreported the number expected. Null for the other
              components.
          - name: paid
            data_type: decimal(18, 4)
            description: Paid to date, as last reported.
          - name: case_reserve
            data_type: decimal(18, 4)
            description: Incurred less paid, as last reported.
          - name: unpaid
            data_type: decimal(18, 4)
            description: Expected future payments, undiscounted and gross of any excess cover.
          - name: discounted
            data_type: decimal(18, 4)
            description: The present value of unpaid, at the first basis's rates.
          - name: retained
            data_type: decimal(18, 4)
            description: The part of unpaid that excess cover will not pay. All of it without cover.
          - name: excess
            data_type: decimal(18, 4)
            description: unpaid less retained, which the excess insurer is expected to pay.
          - name: retained_discounted
            data_type: decimal(18, 4)
            description: The present value of retained.

      - name: unpaid_claims
        description: >-
          One row per reported claim, open or closed. It sums to the components lifetime,
          future_medical, open and closed.
        config: {meta: {key: [claim_id]}}
        columns:
          - name: claim_id
            data_type: bigint
            description: The claim, in marts.dim_claims.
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
            description: True if the claim is open at its carrier's latest evaluation.
          - name: component
            data_type: string
            description: One of lifetime, future_medical, open and closed.
          - name: method
            data_type: string
            description: >-
              How unpaid was found: lifetime, weighted_lifetime, regression, case_development,
              payments_per_claim, late_payments, balcarek, case_reserve, override, or none.
          - name: segment
            data_type: string
            description: The claim's segments on the basis, joined by " + ". Null if it has none.
          - name: reason
            data_type: string
            description: >-
              Why the claim or a part of it did not get its usual method, or an override's reason.
          - name: paid
            data_type: decimal(18, 4)
            description: Paid to date, as last reported.
          - name: case_reserve
            data_type: decimal(18, 4)
            description: Incurred less paid, as last reported.
          - name: unpaid
            data_type: decimal(18, 4)
            description: Expected future payments, undiscounted and gross of any excess cover.
          - name: discounted
            data_type: decimal(18, 4)
            description: The present value of unpaid, at the first basis's rates.
          - name: retained
            data_type: decimal(18, 4)
            description: The part of unpaid that excess cover will not pay. All of it without cover.
          - name: excess
            data_type: decimal(18, 4)
            description: unpaid less retained, which the excess insurer is expected to pay.
          - name: retained_discounted
            data_type: decimal(18, 4)
            description: The present value of retained.
          - name: excess_paid
            data_type: decimal(18, 4)
            description: >-
              The claim's share of what its occurrence has paid above the retention and within the
              limit. It is no part of unpaid.
          - name: retention_left
            data_type: decimal(18, 4)
            description: >-
              What is left of its occurrence's retention, shared among its claims as their next_year
              is. Null if it has no retention.
          - name: occurrence_key
            data_type: string
            description: >-
              The claim's occurrence, as in results.occurrences. Null if it has no retention.
          - name: next_year
            data_type: decimal(18, 4)
            description: The part of unpaid expected in the twelve months after the valuation date.
          - name: medical_unpaid
            data_type: decimal(18, 4)
            description: The medical part of unpaid. Null where the file does not split it.
          - name: indemnity_unpaid
            data_type: decimal(18, 4)
            description: The indemnity part of unpaid. Null where the file does not split it.
          - name: expense_unpaid
            data_type: decimal(18, 4)
            description: The expense part of unpaid. Null where the file does not split it.
          - name: beyond_observed
            data_type: decimal(18, 4)
            description: >-
              The part of unpaid that falls when the claim is older than any that its source has
              followed for a year. Zero for what is valued on a life table or held at case.
          - name: interest_rate
            data_type: double
            description: The rate at which discounted grows in the first year. Do not sum.
          - name: years_open
            data_type: double
            description: >-
              The years that an open claim is expected to stay open, where its history is modelled.
              Do not sum.

      - name: unpaid_payments
        description: One row per injury year, component and future year. It sums to the estimate.
        config: {meta: {key: [injury_year, component, future_year]}}
        columns:
          - name: injury_year
            data_type: integer
            description: >-
              The fiscal year of the injury, named for the calendar year in which it ends.
          - name: component
            data_type: string
            description: >-
              One of lifetime, future_medical, open, closed, unreported, override, selection and
              unallocated_expense.
          - name: future_year
            data_type: integer
            description: 1 is the twelve months after the valuation date.
          - name: amount
            data_type: decimal(18, 4)
            description: Expected payments, undiscounted and gross.
          - name: retained
            data_type: decimal(18, 4)
            description: The part of amount that excess cover will not pay.

      - name: unpaid_bridge
        description: >-
          One row per component and step from the files' case reserves to the estimate, to which it
          sums.
        config: {meta: {key: [component, step]}}
        columns:
          - name: step_order
            data_type: integer
            description: The order of the rows.
          - name: component
            data_type: string
            description: >-
              One of lifetime, future_medical, open, closed, unreported, override, selection and
              unallocated_expense.
          - name: step
            data_type: string
            description: >-
              in_latest_files for the case reserves as given; in_earlier_files for those carried
              because a claim's latest row was rejected or left paid blank; then what each method,
              or component without claims, adds to them.
          - name: claims
            data_type: bigint
            description: >-
              The claims in the step. Each is in a case-reserve step and a method, so do not sum.
          - name: amount
            data_type: decimal(18, 4)
            description: The step, undiscounted.

      - name: unpaid_development
        description: >-
          One row per source and whole year since injury, with the ratios that its claims are run
          off by.
        config:
          meta:
            key: [source, duration]
            sums: Do not sum.
        columns:
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: duration
            data_type: integer
            description: Completed years since the injury, at the start of a year.
          - name: is_tail
            data_type: boolean
            description: >-
              True for the last row, which is beyond those observed and holds for all later years.
          - name: base
            data_type: string
            description: >-
              What the ratios are of: case_reserve, or open_claims in a source with no case
              reserves.
          - name: claims
            data_type: double
            description: >-
              The years of open claims that the ratios come from. Thin durations share theirs.
          - name: paid_ratio
            data_type: double
            description: Paid in the year over the case reserve at its start.
          - name: case_ratio
            data_type: double
            description: The case reserve at the end of the year over that at its start.
          - name: life_ratio
            data_type: double
            description: The same for the reserves of claims that become ones for life in the year.
          - name: ultimate_ratio
            data_type: double
            description: All future payments, while the claim has a case reserve, over that reserve.
          - name: stays_open
            data_type: double
            description: The share of open claims that are open a year later.
          - name: unreserved_cost
            data_type: double
            description: >-
              All future payments, up to closing, on an open claim with no case reserve or only a
              token one. Null if the source has had too few to measure.
          - name: cost_after_closing
            data_type: double
            description: >-
              All later payments on a claim that has just closed at this duration, by reopening or
              not.
          - name: regression_weight
            data_type: double
            description: The regression's weight in an open claim's first year.
          - name: size_power
            data_type: double
            description: >-
              What a reserve pays after the first year, for each 1 of it, goes as its size to this
              power. Below zero, large reserves have overstated. Blank without the regression.
          - name: size_delay
            data_type: double
            description: Above zero, large reserves have been paid later than small ones.

      - name: unpaid_overrides
        description: One row per [[override]] in the settings, with its reason and effect.
        config: {meta: {key: [position]}}
        columns:
          - name: position
            data_type: integer
            description: Its order in the settings.
          - name: applies_to
            data_type: string
            description: The claim, injury year or source, in words.
          - name: claim_id
            data_type: bigint
            description: The claim, if it is for one.
          - name: source
            data_type: string
            description: The source that it names, or its claim's.
          - name: injury_year
            data_type: integer
            description: The injury year that it names, or its claim's.
          - name: method
            data_type: string
            description: The method asked for.
          - name: unpaid
            data_type: decimal(18, 4)
            description: The amount given. Do not sum.
          - name: valuation_date
            data_type: date
            description: The one valuation that it is for, if it names one.
          - name: is_applied
            data_type: boolean
            description: False if it is for another valuation date.
          - name: claims
            data_type: bigint
            description: The claims that it covers.
          - name: change
            data_type: decimal(18, 4)
            description: What an amount adds to the estimate. Null for a method.
          - name: reason
            data_type: string
            description: The actuary's reason.
