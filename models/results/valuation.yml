version: 2

sources:
  - name: results
    tables:
      - name: claim_reserves
        description: >-
          One row per permanent-disability claim, basis and method of the papers. It omits what
          basis_totals does.
        config:
          meta:
            key: [claim_id, basis, method]
            sums: >-
              Bases and methods are alternatives, so sum within one basis only, where is_in_total.
              For the estimate, sum unpaid in unpaid_claims.
        columns:
          - name: claim_id
            data_type: bigint
            description: The claim, in marts.dim_claims.
          - name: basis
            data_type: string
            description: The name of the [[basis]].
          - name: method
            data_type: string
            description: >-
              pension, medical_formula or medical_projected. The two medical methods are
              alternatives.
          - name: is_in_total
            data_type: boolean
            description: >-
              False for the medical method that the basis shows only for comparison. Filter on it
              before adding across methods.
          - name: valuation_date
            data_type: date
            description: The latest evaluation of the claim's carrier.
          - name: age
            data_type: double
            description: Exact age at the valuation date.
          - name: segment
            data_type: string
            description: The claim's segments on the basis, joined by " + ". Null if it has none.
          - name: life_table
            data_type: string
            description: The table that it is valued on, or cox for the claim's own curve.
          - name: interest
            data_type: double
            description: Its yearly effective rate of discount. Null on a curve that is not flat.
          - name: rated_age
            data_type: double
            description: The age at which the table is read, where the adjustments file gives one.
          - name: annual_amount
            data_type: double
            description: >-
              The yearly benefit, or the yearly medical cost after adjustments, at today's level.
              With trend_past_payments, medical_projected has it at next year's prices.
          - name: annuity_factor
            data_type: double
            description: >-
              reserve over annual_amount. For the medical formula with no procedures, the life
              expectancy.
          - name: reserve
            data_type: double
            description: Expected present value of future payments, gross of any excess cover.
          - name: undiscounted
            data_type: double
            description: Expected future payments.
          - name: retained
            data_type: double
            description: >-
              reserve less excess. Null if no claim has a retention on the basis, or the method is
              not in its total.
          - name: excess
            data_type: double
            description: The part of reserve above the retention, up to any limit.
          - name: excess_undiscounted
            data_type: double
            description: The part of undiscounted above the retention.
          - name: case_reserve
            data_type: double
            description: >-
              The adjuster's incurred less paid: indemnity for a pension, otherwise medical.
          - name: is_benefit_derived
            data_type: boolean
            description: The pension's benefit was derived from a usual year's indemnity payments.
          - name: is_beyond_table
            data_type: boolean
            description: >-
              The claimant is older than the table's last age, so its closing rule applies.
          - name: is_out_of_date
            data_type: boolean
            description: Another carrier was evaluated over a week after this claim's was.
          - name: is_adjusted
            data_type: boolean
            description: The adjustments file has a line in force for this claim.

      - name: reserve_parts
        description: >-
          One row per part of a reserve that is more than one amount for life. A claim's parts sum
          to its reserve; a claim with no rows here is annual_amount times a whole-life annuity.
        config:
          meta:
            key: [claim_id, basis, method, part]
            sums: Bases and methods are alternatives, so sum within one of each only.
        columns:
          - name: claim_id
            data_type: bigint
            description: The claim, in marts.dim_claims.
          - name: basis
            data_type: string
            description: The name of the [[basis]].
          - name: method
            data_type: string
            description: >-
              pension, medical_formula or medical_projected. The two medical methods are
              alternatives.
          - name: part
            data_type: string
            description: benefit, stepped_down, spouse, care, or procedure_1, procedure_2 and so on.
          - name: amount
            data_type: double
            description: The yearly amount at today's level, or a procedure's one cost.
          - name: growth
            data_type: double
            description: The yearly cost-of-living increase or medical trend.
          - name: start_years
            data_type: double
            description: Years from the valuation date until it is first payable.
          - name: end_years
            data_type: double
            description: >-
              Years until it stops, whether by age, term, date or cap. Null if it lasts for life.
          - name: reserve
            data_type: double
            description: Its expected present value.
          - name: undiscounted
            data_type: double
            description: Its expected payments.

      - name: unvalued_claims
        description: >-
          One row per claim, basis and method that the papers' methods could not value. basis_totals
          omits these amounts. For what the estimate holds, read unpaid_claims.
        config:
          meta:
            key: [claim_id, basis, method]
            sums: Bases and methods are alternatives, so sum within one of each only.
        columns:
          - name: claim_id
            data_type: bigint
            description: The claim, in marts.dim_claims.
          - name: basis
            data_type: string
            description: The name of the [[basis]].
          - name: method
            data_type: string
            description: >-
              pension, medical_formula or medical_projected. The two medical methods are
              alternatives.
          - name: reason
            data_type: string
            description: Why it cannot be valued.
          - name: case_reserve
            data_type: double
            description: >-
              The adjuster's incurred less paid for the same payments, as a guide to what is
              missing.

      - name: reserve_totals
        description: >-
          One row per basis and method that values any claim. For a basis's whole reserve, read
          basis_totals.
        config:
          meta:
            key: [basis, method]
            sums: >-
              Bases and methods are alternatives, so sum within one basis only, where is_in_total.
        columns:
          - name: basis
            data_type: string
            description: The name of the [[basis]].
          - name: method
            data_type: string
            description: >-
              pension, medical_formula or medical_projected. The two medical methods are
              alternatives.
          - name: is_in_total
            data_type: boolean
            description: >-
              False for the medical method that the basis shows only for comparison. Filter on it
              before adding across methods.
          - name: claims
            data_type: bigint
            description: Claims valued.
          - name: unvalued_claims
            data_type: bigint
            description: Claims listed in unvalued_claims.
          - name: annual_amount
            data_type: double
            description: Their yearly amounts.
          - name: annuity_factor
            data_type: double
            description: >-
              reserve over annual_amount: the mean factor, weighted by amount.
          - name: reserve
            data_type: double
            description: Expected present value, gross.
          - name: undiscounted
            data_type: double
            description: Expected future payments.
          - name: retained
            data_type: double
            description: The part of reserve within the retention.
          - name: excess
            data_type: double
            description: The part of reserve above it.
          - name: case_reserve
            data_type: double
            description: The adjusters' reserves on the valued claims that have one.
          - name: case_difference
            data_type: double
            description: reserve less case_reserve, on those claims alone.
          - name: case_difference_undiscounted
            data_type: double
            description: undiscounted less case_reserve, on those claims alone.
          - name: compared_with
            data_type: string
            description: The first basis that values this method. Null on that basis itself.
          - name: difference
            data_type: double
            description: reserve less that basis's, on the claims that both value.
          - name: difference_share
            data_type: double
            description: difference over that basis's reserve for the same claims.

      - name: basis_totals
        description: >-
          One row per basis: its assumptions and its reserve by the papers' methods, which is
          pensions plus medical care for life on every permanent-disability claim. It omits
          permanent-partial and survivors' indemnity, expense, unvalued claims, other open claims,
          closed claims and claims not yet reported: for the estimate, read unpaid_by_year.
        config:
          meta:
            key: [basis]
            sums: Bases are alternatives, so do not sum.
        columns:
          - name: basis
            data_type: string
            description: The name of the [[basis]].
          - name: basis_order
            data_type: integer
            description: Its place in claimlife.toml.
          - name: valuation_date
            data_type: date
            description: The latest valuation date of any claim.
          - name: life_table
            data_type: string
            description: The table.
          - name: interest
            data_type: double
            description: Effective yearly interest on pensions. Null on a curve that is not flat.
          - name: medical_method
            data_type: string
            description: The medical method in the total.
          - name: assumptions
            data_type: string
            description: Every setting of the basis, as JSON.
          - name: claims
            data_type: bigint
            description: Claims with a reserve in the total.
          - name: pension
            data_type: double
            description: The reserve for pensions.
          - name: medical
            data_type: double
            description: The reserve on medical_method.
          - name: reserve
            data_type: double
            description: >-
              pension plus medical. Null if the basis values nothing, or lacks a table that its
              total needs.
          - name: undiscounted
            data_type: double
            description: Expected future payments.
          - name: retained
            data_type: double
            description: The part of reserve within the retention.
          - name: excess
            data_type: double
            description: The part of reserve above it.
          - name: excess_undiscounted
            data_type: double
            description: The part of undiscounted above the retention.
          - name: excess_at_expected_lifetime
            data_type: double
            description: >-
              What excess_undiscounted would be if every claim lasted exactly its expected time,
              with no spouse. Shown for contrast; not a reserve.

      - name: cash_flows
        description: One row per basis, method and future year. The years sum to reserve_totals.
        config:
          meta:
            key: [basis, method, future_year]
            sums: >-
              Bases and methods are alternatives, so sum within one basis only, where is_in_total.
        columns:
          - name: basis
            data_type: string
            description: The name of the [[basis]].
          - name: method
            data_type: string
            description: >-
              pension, medical_formula or medical_projected. The two medical methods are
              alternatives.
          - name: is_in_total
            data_type: boolean
            description: >-
              False for the medical method that the basis shows only for comparison. Filter on it
              before adding across methods.
          - name: future_year
            data_type: integer
            description: >-
              1 for the twelve months after each claim's valuation date. Year 100 also holds all
              later payments.
          - name: undiscounted
            data_type: double
            description: Expected payments, gross.
          - name: discounted
            data_type: double
            description: Their present value.
          - name: retained_undiscounted
            data_type: double
            description: Expected payments within the retention.
          - name: retained_discounted
            data_type: double
            description: Their present value.
          - name: excess_undiscounted
            data_type: double
            description: Expected payments above the retention.
          - name: excess_discounted
            data_type: double
            description: Their present value.

      - name: medical_differences
        description: >-
          One row per basis: the way from the formula's reserve to the projected one, on the claims
          that both value. Each effect is measured after those before it.
        config:
          meta:
            key: [basis]
            sums: Bases are alternatives, so do not sum.
        columns:
          - name: basis
            data_type: string
            description: The name of the [[basis]].
          - name: claims
            data_type: bigint
            description: Claims that both methods value.
          - name: medical_formula
            data_type: double
            description: The formula's reserve.
          - name: survival
            data_type: double
            description: >-
              The effect of the projection's own survival curve, in place of the table's life
              expectancy.
          - name: trend
            data_type: double
            description: The effect of medical trend.
          - name: discount
            data_type: double
            description: The effect of discounting.
          - name: medical_projected
            data_type: double
            description: >-
              The projected reserve: the sum of the four columns before it.

      - name: reserve_ranges
        description: >-
          One row per basis and measure: how the basis's total varies over simulated lifetimes.
          Amounts, trend and tables are held fixed: for the estimate's range, read unpaid_range.
        config:
          meta:
            key: [basis, measure]
            sums: Bases are alternatives, so do not sum.
        columns:
          - name: basis
            data_type: string
            description: The name of the [[basis]].
          - name: measure
            data_type: string
            description: reserve, undiscounted, retained_undiscounted or excess_undiscounted.
          - name: trials
            data_type: integer
            description: Simulated futures.
          - name: claims
            data_type: bigint
            description: Claims in the total.
          - name: simulated_claims
            data_type: bigint
            description: >-
              Claims simulated. If fewer than claims, they are a weighted sample, and the trials are
              centred on expected.
          - name: expected
            data_type: double
            description: The value by calculation.
          - name: mean
            data_type: double
            description: The mean of the trials.
          - name: std_error
            data_type: double
            description: The standard error of mean.
          - name: std_deviation
            data_type: double
            description: The standard deviation of the trials.
          - name: p05
            data_type: double
            description: The 5th percentile.
          - name: p25
            data_type: double
            description: The 25th percentile.
          - name: p50
            data_type: double
            description: The 50th percentile.
          - name: p75
            data_type: double
            description: The 75th percentile.
          - name: p90
            data_type: double
            description: The 90th percentile.
          - name: p95
            data_type: double
            description: The 95th percentile.
          - name: p99
            data_type: double
            description: The 99th percentile.

      - name: valuations
        description: >-
          One row per valuation kept in history/valuations, basis and method, with this refresh's
          own.
        config:
          meta:
            key: [valuation_date, revision, basis, method]
            sums: >-
              Each date, revision and basis is a whole valuation, so sum within one of each only,
              where is_in_total.
        columns:
          - name: valuation_date
            data_type: date
            description: The book's latest evaluation when it was valued.
          - name: revision
            data_type: integer
            description: From 1. A corrected file or a changed basis adds a revision.
          - name: basis
            data_type: string
            description: The name of the [[basis]].
          - name: method
            data_type: string
            description: >-
              pension, medical_formula or medical_projected. The two medical methods are
              alternatives.
          - name: is_in_total
            data_type: boolean
            description: >-
              False for the medical method that the basis shows only for comparison. Filter on it
              before adding across methods.
          - name: is_latest
            data_type: boolean
            description: Its date's last revision, where a roll-forward opens if none is booked.
          - name: is_as_of
            data_type: boolean
            description: Made after the event, by refresh --as-of.
          - name: assumptions
            data_type: string
            description: Every setting of the basis then, as JSON.
          - name: claims
            data_type: bigint
            description: Claims valued.
          - name: reserve
            data_type: double
            description: Expected present value, gross.
          - name: undiscounted
            data_type: double
            description: Expected future payments.
          - name: file
            data_type: string
            description: >-
              The Parquet file that holds each claim's inputs and reserves, relative to the project.

      - name: roll_forward
        description: >-
          One row per basis, method and step from an earlier gross reserve to the present one. The
          steps from opening up to closing sum to closing.
        config:
          meta:
            key: [basis, method, step]
            sums: Sum within one basis only, where is_in_total, and leave out the step closing.
        columns:
          - name: basis
            data_type: string
            description: The name of the [[basis]].
          - name: method
            data_type: string
            description: >-
              pension, medical_formula or medical_projected. The two medical methods are
              alternatives.
          - name: is_in_total
            data_type: boolean
            description: >-
              False for the medical method that the basis shows only for comparison. Filter on it
              before adding across methods.
          - name: opening_date
            data_type: date
            description: The earlier valuation's date.
          - name: closing_date
            data_type: date
            description: This valuation's date.
          - name: step_order
            data_type: integer
            description: For sorting.
          - name: step
            data_type: string
            description: >-
              opening, changed_basis, interest, payments, survival, timing, deaths, closures,
              no_longer_valued, changed_amounts, new_claims or closing.
          - name: claims
            data_type: bigint
            description: Claims that the step touches.
          - name: amount
            data_type: double
            description: The reserve, or the step's change to it.

      - name: backtest
        description: >-
          One row per basis and measure: what an earlier valuation expected, against what followed.
        config:
          meta:
            key: [basis, measure]
            sums: Bases are alternatives, so do not sum.
        columns:
          - name: basis
            data_type: string
            description: The name of the [[basis]]; all for reopenings, which have no basis.
          - name: measure
            data_type: string
            description: >-
              pension_payments, pensioner_deaths, pensioner_closures (or pensioner_endings on a
              termination table), medical_formula_payments, medical_projected_payments,
              medical_claim_endings, reopenings or reopening_cost.
          - name: start_date
            data_type: date
            description: The earlier valuation's date.
          - name: end_date
            data_type: date
            description: The latest evaluation.
          - name: claims
            data_type: bigint
            description: Claims valued then whose outcome is known.
          - name: expected
            data_type: double
            description: From what was known at start_date alone.
          - name: actual
            data_type: double
            description: What followed.
          - name: ratio
            data_type: double
            description: actual over expected.
          - name: z
            data_type: double
            description: >-
              actual less expected, in standard deviations: binomial for counts, and for payments the
              greater of what lifetimes vary by and the scatter of the claims' amounts. Null for
              reopenings.
