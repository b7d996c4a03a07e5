version: 2

sources:
  - name: results
    tables:
      - name: claim_reserves
        description: One row per valued claim, basis and method.
        config: {meta: {key: [claim_id, basis, method]}}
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
          - name: valuation_date
            data_type: date
            description: The latest evaluation of the claim's carrier.
          - name: age
            data_type: double
            description: Exact age at the valuation date.
          - name: annual_amount
            data_type: double
            description: >-
              The yearly benefit, or the yearly medical cost after adjustments, at today's level.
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
          - name: is_benefit_derived
            data_type: boolean
            description: The pension's benefit was derived from the last year's indemnity payments.
          - name: is_beyond_table
            data_type: boolean
            description: >-
              The claimant is older than the table's last age, so its closing rule applies.
          - name: is_out_of_date
            data_type: boolean
            description: Another carrier has a later evaluation than this claim's valuation date.

      - name: unvalued_claims
        description: >-
          One row per claim, basis and method that should have a reserve and has none. No total
          includes these claims.
        config: {meta: {key: [claim_id, basis, method]}}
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

      - name: reserve_totals
        description: One row per basis and method that values any claim.
        config: {meta: {key: [basis, method]}}
        columns:
          - name: basis
            data_type: string
            description: The name of the [[basis]].
          - name: method
            data_type: string
            description: >-
              pension, medical_formula or medical_projected. The two medical methods are
              alternatives.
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
          - name: compared_with
            data_type: string
            description: The first basis that values this method. Null on that basis itself.
          - name: difference
            data_type: double
            description: reserve less that basis's, on the claims that both value.
          - name: difference_share
            data_type: double
            description: difference over that basis's reserve for the same claims.
