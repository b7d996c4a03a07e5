version: 2

sources:
  - name: results
    tables:
      - name: unpaid_backtest
        description: >-
          One row per source, past year-end, component and later year: the payments forecast then,
          and those made.
        config:
          meta:
            key: [source, valuation_date, component, future_year]
            sums: Forecasts from different year-ends overlap, so sum within one valuation_date only.
        columns:
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: valuation_date
            data_type: date
            description: The year-end at which the forecast was made, from the files up to then.
          - name: component
            data_type: string
            description: >-
              As the claim stood then: lifetime, future_medical, open, closed or unreported.
          - name: future_year
            data_type: integer
            description: 1 is the twelve months after the valuation date.
          - name: expected
            data_type: double
            description: The payments forecast for that year.
          - name: actual
            data_type: double
            description: The payments made in it.

      - name: unpaid_backtest_totals
        description: >-
          One row per source, past year-end and number of years since: the estimate beside paid
          chain ladder and case reserves.
        config:
          meta:
            key: [source, valuation_date, years]
            sums: The rows are cumulative and overlap, so do not sum.
        columns:
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: valuation_date
            data_type: date
            description: The year-end at which the forecast was made, from the files up to then.
          - name: years
            data_type: integer
            description: The payments are those of this many years after the valuation date.
          - name: actual
            data_type: double
            description: >-
              Paid in those years on injuries up to the valuation date, reported by then or not.
          - name: expected
            data_type: double
            description: The estimate's forecast of that.
          - name: chain_ladder
            data_type: double
            description: Paid chain ladder's forecast, with factors weighted by volume and no tail.
          - name: open_claims
            data_type: double
            description: The claims open at the valuation date.
          - name: open_claim_rmse
            data_type: double
            description: >-
              For one year only: the root mean square error of an open claim's payments.
          - name: chain_ladder_rmse
            data_type: double
            description: The same, with each claim's paid to date developed by its year's factor.
          - name: unpaid
            data_type: double
            description: >-
              The whole estimate at the valuation date, before overrides and unallocated expense.
          - name: case_reserve
            data_type: double
            description: The case reserves at the valuation date.
          - name: chain_ladder_unpaid
            data_type: double
            description: Paid chain ladder's whole reserve at the valuation date.
          - name: hindsight
            data_type: double
            description: >-
              Paid since the valuation date on those injuries, plus today's estimate for them.
              Null if the source's paid amounts have since been restated or restarted.
          - name: is_sampled
            data_type: boolean
            description: >-
              True if the book is so large that a weighted sample of its claims was followed.
