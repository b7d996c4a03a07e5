version: 2

sources:
  - name: results
    tables:
      - name: unpaid_annuities
        description: >-
          One row per claim and part that the estimate values on a life table, with all that is
          needed to value it again. A claim's rows sum to its estimate, less anything held at case.
          A claim whose amount is overridden has none.
        config: {meta: {key: [claim_id, part]}}
        columns:
          - name: claim_id
            data_type: bigint
            description: The claim, in marts.dim_claims.
          - name: claim_number
            data_type: string
            description: The carrier's own number for the claim.
          - name: part
            data_type: string
            description: >-
              benefit, stepped_down, spouse (after a pensioner's death), care, or numbered from 1:
              procedure_1, survivor_1, remarriage_1 (that survivor's lump sum).
          - name: kind
            data_type: string
            description: indemnity or medical.
          - name: person
            data_type: string
            description: >-
              Whose life it is paid on: claimant, spouse, child or other.
          - name: survivors_line
            data_type: integer
            description: That person's line in the survivors file.
          - name: segment
            data_type: string
            description: The claim's segments on the first basis. Null if it is in none.
          - name: valuation_date
            data_type: date
            description: The latest evaluation of the claim's carrier.
          - name: age
            data_type: double
            description: >-
              The exact age at which the table is read: the rated age, where there is one.
          - name: sex
            data_type: string
            description: >-
              The table's rates that are used: M, F, or U for an unknown sex or a unisex basis.
          - name: life_table
            data_type: string
            description: The table, in life_table_rates.
          - name: birth_year
            data_type: integer
            description: The generation whose rates are read, on a table with improvement.
          - name: closure_rate
            data_type: double
            description: The chance a year of closing for a reason other than death.
          - name: remarriage
            data_type: string
            description: The file of remarriage rates that also end it.
          - name: amount
            data_type: double
            description: The yearly amount in the first year, or a procedure's cost or a lump sum.
          - name: growth
            data_type: double
            description: >-
              The cost of living or medical trend, added at each anniversary of the valuation date.
          - name: interest
            data_type: double
            description: >-
              The yearly effective rate of discount. Null on a yield curve that is not flat.
          - name: yield_curve
            data_type: string
            description: That curve, in yield_curves.
          - name: payments
            data_type: string
            description: continuous, or weekly, monthly or annual with _due or _immediate.
          - name: start_years
            data_type: double
            description: Years from the valuation date until it is first payable.
          - name: end_years
            data_type: double
            description: >-
              Years until it stops, whether by age, term, date or cap. Null if it lasts for life.
          - name: is_plain
            data_type: boolean
            description: >-
              True if it is amount times a whole-life annuity on one life, at a level rate of
              interest, on a table with no improvement, and with no other way of ending.
          - name: unpaid
            data_type: double
            description: Expected future payments, undiscounted and gross.
          - name: discounted
            data_type: double
            description: Their present value.

      - name: unpaid_sensitivity
        description: >-
          One row per change of one assumption: the whole estimate under it.
        config:
          meta:
            key: [position]
            sums: The rows are alternatives, so do not sum.
        columns:
          - name: position
            data_type: integer
            description: The order of the rows.
          - name: assumption
            data_type: string
            description: One of interest, medical_trend and mortality.
          - name: change
            data_type: string
            description: >-
              The change in words, such as "1 point lower".
          - name: unpaid
            data_type: decimal(18, 4)
            description: The estimate, undiscounted and gross of any excess cover.
          - name: discounted
            data_type: decimal(18, 4)
            description: The present value of unpaid.
          - name: retained
            data_type: decimal(18, 4)
            description: The part of unpaid that is not excess.
          - name: retained_discounted
            data_type: decimal(18, 4)
            description: The present value of retained.
          - name: note
            data_type: string
            description: What the change reaches, as a sentence for a reader.

      - name: yield_curves
        description: >-
          One row per yield curve that a basis names and whole year from 0 to 100. Within a year,
          the forward rate is level.
        config: {meta: {key: [yield_curve, term]}}
        columns:
          - name: yield_curve
            data_type: string
            description: The file, as the settings name it.
          - name: term
            data_type: integer
            description: Years from the valuation date.
          - name: spot_rate
            data_type: double
            description: The yearly effective rate for that term, as given or interpolated.
          - name: discount_factor
            data_type: double
            description: The value at the valuation date of 1 paid after that term.
