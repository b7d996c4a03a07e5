version: 2

models:
  - name: fct_closing_years
    description: >-
      One row per carrier and year of closing, for carriers that list their closed claims. It
      counts the claims that stood closed at the year's end, deaths aside. A null year holds those
      already closed, with no date, at the first evaluation.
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
      - name: valuation_date
        data_type: date
        description: The carrier's latest evaluation.
      - name: years_elapsed
        data_type: double
        description: >-
          From the end of the closing year to the valuation date: negative in a year not yet
          ended. For a null year, the least that it can be.
      - name: is_whole_year
        data_type: boolean
        description: True if all the year's closings are known.
      - name: closed_claims
        data_type: bigint
        description: Claims closed in the year and not reopened in it.
      - name: claims_with_paid
        data_type: bigint
        description: Those of them that have a paid amount.
      - name: paid
        data_type: decimal(18, 4)
        description: Their cumulative paid at closing.
