version: 2

sources:
  - name: results
    tables:
      - name: occurrences
        description: >-
          One row per occurrence that has a retention, and anything unpaid or above that retention.
          A claim that shares no occurrence number is an occurrence by itself.
        config: {meta: {key: [occurrence_key]}}
        columns:
          - name: occurrence_key
            data_type: string
            description: The first claim_key among its claims.
          - name: occurrence_number
            data_type: string
            description: The number that its claims share. Null for a claim by itself.
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: claims
            data_type: integer
            description: Its claims, open or closed.
          - name: is_open
            data_type: boolean
            description: True if any of its claims is open.
          - name: injury_date
            data_type: date
            description: The date of its first injury, which decides its policy period.
          - name: injury_year
            data_type: integer
            description: >-
              The fiscal year of that injury, named for the calendar year in which it ends.
          - name: retention
            data_type: decimal(18, 4)
            description: What is paid on the occurrence before the excess insurer pays. Do not sum.
          - name: cover_limit
            data_type: decimal(18, 4)
            description: >-
              The most that the excess insurer pays above the retention. Null if there is no limit.
              Do not sum.
          - name: paid
            data_type: decimal(18, 4)
            description: Paid to date on its claims, which has eroded the retention.
          - name: case_reserve
            data_type: decimal(18, 4)
            description: Incurred less paid, as last reported.
          - name: excess_paid
            data_type: decimal(18, 4)
            description: >-
              The part of paid above the retention and within the limit. It is due from the excess
              insurer, unless already repaid, and is no part of the unpaid estimate.
          - name: unpaid
            data_type: decimal(18, 4)
            description: Expected future payments, undiscounted and gross of excess cover.
          - name: discounted
            data_type: decimal(18, 4)
            description: The present value of unpaid.
          - name: excess
            data_type: decimal(18, 4)
            description: The part of unpaid that the excess insurer is expected to pay.
          - name: retained
            data_type: decimal(18, 4)
            description: unpaid less excess.
          - name: retained_discounted
            data_type: decimal(18, 4)
            description: The present value of retained.
          - name: share_of_retention
            data_type: double
            description: >-
              paid and case_reserve together, over the retention. Null for a retention of 0. Do not
              sum.
          - name: is_near_retention
            data_type: boolean
            description: >-
              True once paid and case_reserve reach half the retention, when excess policies
              commonly ask for notice. It stays true beyond the retention.

      - name: retentions
        description: One row per line of the retentions file, as it was read. Do not sum.
        config: {meta: {key: [line]}}
        columns:
          - name: line
            data_type: integer
            description: The line in the file.
          - name: source
            data_type: string
            description: The one source that the line is for. Null if it is for all.
          - name: start_date
            data_type: date
            description: The first day of injury that is covered.
          - name: end_date
            data_type: date
            description: The last day of injury that is covered. Null if the period has no end.
          - name: retention
            data_type: decimal(18, 4)
            description: For each occurrence. Null for a period with no excess cover. Do not sum.
          - name: cover_limit
            data_type: decimal(18, 4)
            description: >-
              The most that the excess insurer pays above the retention. Null if there is no limit.
              Do not sum.

      - name: excess_spreads
        description: >-
          One row per source, kind of claim and size of estimate, with how widely a claim's
          remaining cost is taken to vary. Empty without a retention.
        config:
          meta:
            key: [source, is_open, estimate]
            sums: Do not sum.
        columns:
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: is_open
            data_type: boolean
            description: Whether the row is for open claims or closed ones.
          - name: estimate
            data_type: double
            description: >-
              The typical estimate in the band. Claims between two bands take a spread between
              theirs. Do not sum.
          - name: claim_years
            data_type: double
            description: The claim-years that it was learnt from, or 0 if it is assumed.
          - name: chance
            data_type: double
            description: The chance that the claim costs anything more. Do not sum.
          - name: sigma
            data_type: double
            description: The standard deviation of the logarithm of that cost. Do not sum.
