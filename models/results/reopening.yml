version: 2

sources:
  - name: results
    tables:
      - name: reopening_pattern
        description: >-
          One row per year after closing: the chance that a closed claim reopens then.
        config:
          meta: {key: [years_after_closing]}
        columns:
          - name: years_after_closing
            data_type: integer
            description: The year of reopening less the year of closing.
          - name: closed_claims
            data_type: bigint
            description: Closed claims observed through the whole of this year.
          - name: reopenings
            data_type: bigint
            description: Those that reopened in it.
          - name: observed
            data_type: double
            description: reopenings over closed_claims.
          - name: observed_lower
            data_type: double
            description: The lower end of its exact 95% interval.
          - name: observed_upper
            data_type: double
            description: The upper end of that interval.
          - name: probability
            data_type: double
            description: The chance that the reserve uses.
          - name: remaining_probability
            data_type: double
            description: The chance of reopening in this year or a later one.
          - name: pattern
            data_type: string
            description: >-
              Where the chances come from: power_curve, observed, published_shape or published.

      - name: reopening_costs
        description: >-
          One row per closing year, pooled with the years before it (five in all, by default).
        config:
          meta:
            key: [closing_year]
            sums: The pooled years overlap, so do not sum.
        columns:
          - name: closing_year
            data_type: integer
            description: The last year of the moving window.
          - name: closed_claims
            data_type: bigint
            description: Claims closed in the window that have a paid amount.
          - name: reopenings
            data_type: bigint
            description: Reopenings of claims closed in the window that have a cost.
          - name: paid_per_closed
            data_type: double
            description: Average paid per claim closed.
          - name: incurred_per_reopened
            data_type: double
            description: Average incurred after reopening, with case reserves developed.
          - name: cost_ratio
            data_type: double
            description: incurred_per_reopened over paid_per_closed.

      - name: reopening_runoff
        description: >-
          One row per year of reopening and later year-end: how the case reserves held at that
          year's end ran off.
        config:
          meta:
            key: [reopening_year, years_after_reopening]
            sums: Money is cumulative, so sum within one value of years_after_reopening only.
        columns:
          - name: reopening_year
            data_type: integer
            description: The year of reopening.
          - name: years_after_reopening
            data_type: integer
            description: Years since the end of the year of reopening.
          - name: reopenings
            data_type: bigint
            description: Reopenings followed this far.
          - name: first_reserve
            data_type: double
            description: Their case reserves at the end of the year of reopening.
          - name: paid_since
            data_type: double
            description: Paid on them since.
          - name: outstanding
            data_type: double
            description: Their case reserves at this year-end.
          - name: runoff_ratio
            data_type: double
            description: >-
              paid_since plus outstanding, over first_reserve. Below 1, the reserves were more
              than enough.

      - name: reopening_correlation
        description: >-
          One row per first year: the correlation, from then on, between the first-year reopening
          rate and the project's economic series.
        config:
          meta: {key: [first_year]}
        columns:
          - name: first_year
            data_type: integer
            description: The earliest year of reopening included.
          - name: years
            data_type: integer
            description: The years that both series have.
          - name: correlation
            data_type: double
            description: Pearson's coefficient.
          - name: p_value
            data_type: double
            description: Its two-sided p-value, taking the years as independent.

      - name: reopening_reserve
        description: >-
          One row per closing year whose claims may still reopen, by Balcarek's method. The reserve
          is undiscounted and the same on every basis. It omits payments on claims that stay closed,
          and is not in the estimate unless the settings ask for it.
        config:
          meta: {key: [closing_year]}
        columns:
          - name: closing_year
            data_type: integer
            description: The year of closing.
          - name: closed_claims
            data_type: bigint
            description: >-
              Claims that stood closed at the year's end, or at the valuation date in a year not
              yet ended.
          - name: remaining_probability
            data_type: double
            description: The chance of reopening after the valuation date.
          - name: expected_reopenings
            data_type: double
            description: closed_claims times remaining_probability.
          - name: paid_per_closed
            data_type: double
            description: Average paid per claim closed in the year.
          - name: cost_ratio
            data_type: double
            description: The cost of a reopening as a multiple of paid_per_closed.
          - name: development_factor
            data_type: double
            description: >-
              The factor on the case reserves behind cost_ratio. Null where the ratio was set or
              borrowed.
          - name: reserve
            data_type: double
            description: >-
              expected_reopenings times paid_per_closed times cost_ratio. Null where there are no
              paid amounts.
