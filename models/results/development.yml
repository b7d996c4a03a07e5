version: 2

sources:
  - name: results
    tables:
      - name: development_by_year
        description: >-
          One row per source and injury year, with its ultimate by each method. Amounts are
          undiscounted, and limited for each claim if the settings give a claim_limit.
        config:
          meta:
            key: [source, injury_year]
            sums: A method with nothing to go on is null, so sum it only where it has no nulls.
        columns:
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: injury_year
            data_type: integer
            description: The fiscal year of the injury.
          - name: development_months
            data_type: integer
            description: Months from the start of the year to the valuation.
          - name: paid
            data_type: decimal(18, 4)
            description: Paid to date.
          - name: incurred
            data_type: decimal(18, 4)
            description: Paid plus case reserves.
          - name: reported_claims
            data_type: bigint
            description: Claims reported so far.
          - name: open_claims
            data_type: bigint
            description: Those that are open.
          - name: ultimate_claims
            data_type: double
            description: Reported claims, developed by chain ladder to the last lag.
          - name: paid_chain_ladder
            data_type: decimal(18, 4)
            description: The ultimate by the paid chain ladder.
          - name: incurred_chain_ladder
            data_type: decimal(18, 4)
            description: The ultimate by the incurred chain ladder.
          - name: case_development
            data_type: decimal(18, 4)
            description: The ultimate by developing case reserves.
          - name: paid_bornhuetter_ferguson
            data_type: decimal(18, 4)
            description: The ultimate by Bornhuetter-Ferguson on paid. It needs exposure.
          - name: incurred_bornhuetter_ferguson
            data_type: decimal(18, 4)
            description: The same on incurred.
          - name: paid_cape_cod
            data_type: decimal(18, 4)
            description: The ultimate by Cape Cod on paid. It needs exposure.
          - name: incurred_cape_cod
            data_type: decimal(18, 4)
            description: The same on incurred.
          - name: blend
            data_type: decimal(18, 4)
            description: The mean of the two chain ladders and case development.
          - name: tail
            data_type: decimal(18, 4)
            description: The part of blend that is paid after the last lag. It is an assumption.
          - name: claim_level
            data_type: decimal(18, 4)
            description: The ultimate claim by claim, before any selection or unallocated expense.
          - name: selected
            data_type: decimal(18, 4)
            description: >-
              The ultimate by the selected weights, with overrides left standing, or else
              claim_level. The difference is the estimate's selection component.
          - name: excess_unpaid
            data_type: decimal(18, 4)
            description: >-
              What the claim-level estimate holds above claim_limit, and no method here counts.

      - name: development_factors
        description: One row per measure and lag of the triangles.
        config:
          meta:
            key: [measure, lag]
            sums: Do not sum.
        columns:
          - name: measure
            data_type: string
            description: One of paid, incurred and reported_claims.
          - name: lag
            data_type: integer
            description: The triangle's column, from 1.
          - name: development_months
            data_type: integer
            description: That column's age, from the start of the injury year.
          - name: volume
            data_type: double
            description: The total at this lag of the years that were also seen at the next.
          - name: observed
            data_type: double
            description: Their total at the next lag, over volume.
          - name: factor
            data_type: double
            description: The factor used, to the next lag. At the last lag, the tail.
          - name: source
            data_type: string
            description: >-
              Where factor comes from: observed, interpolated, curve, assumed, selected, unknown or
              tail.
          - name: to_ultimate
            data_type: double
            description: The product of this factor and all later ones.

      - name: development_diagnostics
        description: One row per injury year and age, over the sources in the triangles.
        config:
          meta:
            key: [injury_year, development_months]
            sums: The amounts are cumulative, so sum only where is_latest, or within one age.
        columns:
          - name: injury_year
            data_type: integer
            description: The fiscal year of the injury.
          - name: development_months
            data_type: integer
            description: Months from the start of the injury year.
          - name: is_latest
            data_type: boolean
            description: True at a carrier's valuation.
          - name: paid
            data_type: decimal(18, 4)
            description: Paid to date.
          - name: incurred
            data_type: decimal(18, 4)
            description: Paid plus case reserves.
          - name: reported_claims
            data_type: bigint
            description: Claims reported so far.
          - name: open_claims
            data_type: bigint
            description: Those that are open.
          - name: closed_claims
            data_type: bigint
            description: Those that are not.
          - name: paid_to_incurred
            data_type: double
            description: Paid over incurred.
          - name: earlier_paid_to_incurred
            data_type: double
            description: The same for the three injury years before, at this age.
          - name: closure_rate
            data_type: double
            description: Closed over reported claims.
          - name: earlier_closure_rate
            data_type: double
            description: The same for the three injury years before, at this age.
          - name: average_paid
            data_type: double
            description: Paid for each reported claim.
          - name: earlier_average_paid
            data_type: double
            description: The same for the three injury years before, at this age.
          - name: average_incurred
            data_type: double
            description: Incurred for each reported claim.
          - name: earlier_average_incurred
            data_type: double
            description: The same for the three injury years before, at this age.
          - name: average_case_reserve
            data_type: double
            description: Case reserve for each open claim.
          - name: earlier_average_case_reserve
            data_type: double
            description: The same for the three injury years before, at this age.

      - name: development_summary
        description: One row, on the triangles as a whole. None if they cannot be developed.
        columns:
          - name: last_lag
            data_type: integer
            description: The number of the triangles' last column.
          - name: claim_limit
            data_type: decimal(18, 4)
            description: The most counted of any one claim, if the settings limit it.
          - name: tail_factor
            data_type: double
            description: Ultimate over paid at the last lag.
          - name: tail_source
            data_type: string
            description: One of selected, lifetime_claims, curve, case_reserves and unmeasured.
          - name: tail
            data_type: decimal(18, 4)
            description: The blend's payments after the last lag. It is an assumption.
          - name: chance_variation
            data_type: double
            description: Mack's process error, over the paid chain ladder's unpaid to the last lag.
          - name: parameter_variation
            data_type: double
            description: Mack's parameter error, over the same.
          - name: disagreement
            data_type: double
            description: >-
              The standard deviation of unpaid by the three blended methods and claim by claim, over
              their mean.

      - name: development_exposure
        description: One row per line of the exposure file, if the triangles were developed.
        config: {meta: {key: [injury_year]}}
        columns:
          - name: injury_year
            data_type: integer
            description: The fiscal year of the injury.
          - name: exposure
            data_type: double
            description: The whole year's payroll or premium.
          - name: is_used
            data_type: boolean
            description: False if it was set aside as doubtful.

      - name: development_selections
        description: One row per line of the selections file that applies to this valuation.
        config: {meta: {key: [line]}}
        columns:
          - name: line
            data_type: integer
            description: The line in the file.
          - name: item
            data_type: string
            description: One of paid_factor, incurred_factor, tail, expected_loss_ratio and weight.
          - name: injury_year
            data_type: integer
            description: The year that it is for. Null for every year with no line of its own.
          - name: lag
            data_type: integer
            description: The lag from which a factor develops.
          - name: method
            data_type: string
            description: The method that a weight is for.
          - name: value
            data_type: double
            description: What was selected. Do not sum.
          - name: reason
            data_type: string
            description: The actuary's reason.

      - name: unpaid_range
        description: >-
          One row per level of confidence, with the amount that the whole estimate needs at it. The
          rows for 0.05 and 0.95 are the 90% range.
        config:
          meta:
            key: [confidence]
            sums: Do not sum.
        columns:
          - name: confidence
            data_type: double
            description: The chance that the amount is enough.
          - name: unpaid
            data_type: decimal(18, 4)
            description: The amount needed, undiscounted and gross of any excess cover.
          - name: discounted
            data_type: decimal(18, 4)
            description: The same, discounted in the estimate's own proportion.
          - name: retained
            data_type: decimal(18, 4)
            description: >-
              What is retained of unpaid, if every claim's remaining cost moves in proportion to
              reach it. The confidence was measured for unpaid, and not for this.
          - name: retained_discounted
            data_type: decimal(18, 4)
            description: The same, discounted in the retained estimate's own proportion.
          - name: margin
            data_type: decimal(18, 4)
            description: unpaid less the estimate.

      - name: unpaid_range_parts
        description: >-
          One row per part of the estimate, with its errors. An error is a scale for Student's t, in
          money: about half the distance to either end of a 90% range.
        config: {meta: {key: [part]}}
        columns:
          - name: part
            data_type: string
            description: One of for_life, running_off, beyond_observed and at_case.
          - name: unpaid
            data_type: decimal(18, 4)
            description: The part of the estimate.
          - name: median
            data_type: decimal(18, 4)
            description: The centre of its range. It is above unpaid for bare case reserves.
          - name: chance
            data_type: decimal(18, 4)
            description: The error from chance. It adds in quadrature, so do not sum.
          - name: parameters
            data_type: decimal(18, 4)
            description: The error from estimated factors and mortality.
          - name: model
            data_type: decimal(18, 4)
            description: The error from the methods themselves.
