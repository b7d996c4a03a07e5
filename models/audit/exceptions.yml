version: 2

sources:
  - name: audit
    tables:
      - name: exceptions
        description: >-
          One row for each thing about a claim that a reviewer would question, ranked by the money
          at stake.
        config:
          meta:
            key: [rank]
            sums: A claim may have several rows, whose amounts overlap, so do not sum.
        columns:
          - name: rank
            data_type: bigint
            description: The place in order of amount, from 1.
          - name: claim_id
            data_type: bigint
            description: The claim, in marts.dim_claims.
          - name: claim_key
            data_type: string
            description: Its source, carrier and number.
          - name: claim_number
            data_type: string
            description: Its number.
          - name: kind
            data_type: string
            description: >-
              The kind of question, such as benefit_far_from_paid, reserve_far_from_case,
              paid_fell, paid_after_death or likely_duplicate.
          - name: amount
            data_type: decimal(18, 4)
            description: >-
              The money that could move if the files are wrong. It is a guide to the order of
              review, not an adjustment.
          - name: detail
            data_type: string
            description: The question in words, with its figures.
          - name: evaluation_date
            data_type: date
            description: The date of the report that raises it.
          - name: file
            data_type: string
            description: The file that holds that report.
          - name: line
            data_type: bigint
            description: The report's line in that file.
