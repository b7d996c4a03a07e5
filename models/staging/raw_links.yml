version: 2

sources:
  - name: raw
    tables:
      - name: book_links
        description: >-
          One row per source and carrier, with the book that the settings join it to. Empty if
          they link nothing.
        config:
          meta: {key: [source, carrier]}
        columns:
          - name: source
            data_type: string
            description: The source, as the files are filed.
          - name: carrier
            data_type: string
            description: The carrier, as the files name it.
          - name: book_source
            data_type: string
            description: The last source to take over its claims.
          - name: book_carrier
            data_type: string
            description: The carrier's name in that source.
          - name: handovers
            data_type: integer
            description: How many changes of source or name lie between the two.

      - name: claim_links
        description: One row per number under which a linked claim has been reported.
        config:
          meta: {key: [alias_id]}
        columns:
          - name: alias_id
            data_type: bigint
            description: The id that this source, carrier and claim number give.
          - name: claim_id
            data_type: bigint
            description: The id under which the claim was first reported.
          - name: source
            data_type: string
            description: The source that used this number.
          - name: carrier
            data_type: string
            description: The carrier that used it.
          - name: claim_number
            data_type: string
            description: The number.
          - name: replaced_date
            data_type: date
            description: The first evaluation under a later number. Null for the latest.

      - name: later_reports
        description: >-
          With --as-of, the first and last later report in each file of a claim that may be linked,
          or whose worker has died since. No model reads it.
        columns:
          - name: claim_id
            data_type: bigint
            description: The id that this source, carrier and claim number give.
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: carrier
            data_type: string
            description: The carrier.
          - name: claim_number
            data_type: string
            description: The carrier's own number for the claim.
          - name: injury_date
            data_type: date
            description: The date of injury.
          - name: evaluation_date
            data_type: date
            description: The date of the report.
          - name: death_date
            data_type: date
            description: The worker's death.

      - name: later_links
        description: >-
          With --as-of, claim_links as it would be from all the files, so that side files and
          overrides may name a claim by a number that it was given later.
        config:
          meta: {key: [alias_id]}
        columns:
          - name: alias_id
            data_type: bigint
            description: The id that this source, carrier and claim number give.
          - name: claim_id
            data_type: bigint
            description: The id under which the claim was first reported.
          - name: source
            data_type: string
            description: The source that used this number.
          - name: carrier
            data_type: string
            description: The carrier that used it.
          - name: claim_number
            data_type: string
            description: The number.

      - name: ended_sources
        description: One row per source that the settings say has ended.
        config:
          meta: {key: [source]}
        columns:
          - name: source
            data_type: string
            description: The name of the source in the settings.
          - name: ended
            data_type: date
            description: The day on which its claims left the book.
