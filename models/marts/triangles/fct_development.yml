version: 2

models:
  - name: fct_development
    description: >-
      One row per carrier, year of injury and month with an evaluation, for carriers that list their
      closed claims. It is what the triangle methods read. A year with no claims yet has zeros.
    config:
      meta:
        key: [source, carrier, injury_year, evaluation_date]
        sums: Values are cumulative, so sum within one evaluation_date only.
    columns:
      - name: source
        data_type: string
        description: The source's name in the settings.
      - name: carrier
        data_type: string
        description: The carrier within the source.
      - name: injury_year
        data_type: integer
        description: The fiscal year of injury, named for the calendar year in which it ends.
      - name: evaluation_date
        data_type: date
        description: The evaluation nearest to a month's end, or the carrier's latest.
      - name: development_months
        data_type: integer
        description: Months from the start of the year of injury to that month's end.
      - name: is_latest
        data_type: boolean
        description: True at the carrier's latest evaluation.
      - name: paid
        data_type: decimal(18, 4)
        description: Paid to date. Null if the evaluation gives it for no claim.
      - name: limited_paid
        data_type: decimal(18, 4)
        description: The same, with each claim limited to the claim_limit of the settings, if any.
      - name: incurred
        data_type: decimal(18, 4)
        description: Paid plus case reserves. Null if the evaluation gives it for no claim.
      - name: limited_incurred
        data_type: decimal(18, 4)
        description: The same, with each claim limited to the claim_limit of the settings, if any.
      - name: reported_claims
        data_type: bigint
        description: Claims reported so far.
      - name: open_claims
        data_type: bigint
        description: Those that are open.
