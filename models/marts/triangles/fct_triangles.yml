version: 2

models:
  - name: fct_triangles
    description: >-
      One row per carrier, year of injury and year-end evaluation, for carriers that list their
      closed claims. A claim that an evaluation omits keeps its last amounts; one that disappears
      while open is closed at its paid amount.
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
        description: >-
          The year of injury. Years are fiscal years, named for the calendar year in which they end.
      - name: origin_date
        data_type: date
        description: The first day of that year.
      - name: evaluation_date
        data_type: date
        description: The year-end evaluation.
      - name: development_months
        data_type: integer
        description: Months from origin_date to the evaluation.
      - name: medical_paid
        data_type: decimal(18, 4)
        description: Medical benefits paid to date.
      - name: medical_incurred
        data_type: decimal(18, 4)
        description: Medical benefits paid to date plus case reserves.
      - name: indemnity_paid
        data_type: decimal(18, 4)
        description: Indemnity benefits paid to date.
      - name: indemnity_incurred
        data_type: decimal(18, 4)
        description: Indemnity benefits paid to date plus case reserves.
      - name: total_paid
        data_type: decimal(18, 4)
        description: Paid to date, with any allocated expense.
      - name: total_incurred
        data_type: decimal(18, 4)
        description: total_paid plus case reserves.
      - name: reported_claims
        data_type: bigint
        description: Claims reported so far.
      - name: open_claims
        data_type: bigint
        description: Those that were open at the evaluation.
      - name: closed_claims
        data_type: bigint
        description: Those that are closed.
