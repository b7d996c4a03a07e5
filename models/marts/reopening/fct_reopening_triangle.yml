version: 2

models:
  - name: fct_reopening_triangle
    description: One row per carrier, year of closing and later year.
    config:
      meta:
        key: [source, carrier, closing_year, years_after_closing]
        sums: >-
          closed_claims repeats along a closing year, so sum it within one value of
          years_after_closing only.
    columns:
      - name: source
        data_type: string
        description: The source's name in the settings.
      - name: carrier
        data_type: string
        description: The carrier within the source.
      - name: closing_year
        data_type: integer
        description: The fiscal year of closing, named for the calendar year in which it ends.
      - name: years_after_closing
        data_type: integer
        description: The year of reopening less the year of closing.
      - name: reopening_year
        data_type: integer
        description: The year of reopening.
      - name: is_whole_year
        data_type: boolean
        description: True if both years were observed in full. Only such rows enter the rates.
      - name: closed_claims
        data_type: bigint
        description: Claims that stood closed at the end of the closing year.
      - name: reopenings
        data_type: bigint
        description: Those of them that first reopened in this year.
