version: 2

sources:
  - name: results
    tables:
      - name: cox_residuals
        description: One row per training claim of the complete_case Cox model.
        config:
          meta: {key: [claim_id]}
        columns:
          - name: claim_id
            data_type: bigint
            description: The claim. See marts.dim_claims.
          - name: risk_score
            data_type: double
            description: The log of the claim's hazard relative to its stratum's baseline.
          - name: cox_snell
            data_type: double
            description: The fitted hazard, summed over the days on which the claim was observed.
          - name: martingale
            data_type: double
            description: 1 if it ended and 0 if not, less cox_snell.
          - name: deviance
            data_type: double
            description: >-
              The martingale residual, made more symmetric. Positive if it ended sooner than
              expected.
          - name: scaled_score
            data_type: double
            description: >-
              Its largest scaled score residual: about how many standard errors it adds to one
              coefficient.
          - name: term
            data_type: string
            description: That coefficient's term.

      - name: cox_diagnostics
        description: >-
          One row per diagnostic plot of the complete_case Cox model, term and bin. Every training
          claim is in a bin, so the table stays small and leaves nothing out.
        config:
          meta:
            key: [diagnostic, term, bin]
            sums: Do not sum.
        columns:
          - name: diagnostic
            data_type: string
            description: >-
              What is plotted: cox_snell (the residuals' own cumulative hazard against the
              residuals; should follow y = x), schoenfeld (the coefficient against days; should be
              level), martingale and scaled_score (against the term's value) or deviance (against
              the risk score).
          - name: term
            data_type: string
            description: The term; all for cox_snell and deviance.
          - name: bin
            data_type: integer
            description: The bin's place, from 1.
          - name: claims
            data_type: bigint
            description: Claims in the bin.
          - name: x
            data_type: double
            description: The mean of the horizontal value; for cox_snell, the bin's upper edge.
          - name: y
            data_type: double
            description: The mean of the vertical value.
          - name: std_error
            data_type: double
            description: The standard error of y.
          - name: y_min
            data_type: double
            description: The least vertical value in the bin.
          - name: y_max
            data_type: double
            description: The greatest vertical value in the bin.

      - name: cox_outliers
        description: >-
          One row per outlying or influential training claim of the complete_case Cox model.
        config:
          meta: {key: [claim_id]}
        columns:
          - name: claim_id
            data_type: bigint
            description: The claim. See marts.dim_claims.
          - name: carrier
            data_type: string
            description: The carrier that reports the claim.
          - name: claim_number
            data_type: string
            description: The claim's number.
          - name: is_outlier
            data_type: boolean
            description: True if its deviance residual is beyond 3 in size.
          - name: is_influential
            data_type: boolean
            description: >-
              True if it moves a coefficient by more than a quarter of its standard error.
          - name: risk_score
            data_type: double
            description: The log of the claim's hazard relative to its stratum's baseline.
          - name: deviance
            data_type: double
            description: Its deviance residual.
          - name: scaled_score
            data_type: double
            description: Its largest scaled score residual.
          - name: term
            data_type: string
            description: The term of that residual.
