version: 2

models:
  - name: int_year_ends
    description: One row per book and fiscal year that ends within its evaluations.
    config:
      meta: {key: [source, carrier, fiscal_year]}
    columns:
      - name: source
        data_type: string
        description: The book's source.
      - name: carrier
        data_type: string
        description: The book's carrier.
      - name: fiscal_year
        data_type: integer
        description: Named for the calendar year in which it ends.
      - name: previous_year_end
        data_type: date
        description: The day before it starts.
      - name: year_end
        data_type: date
        description: Its last day.
      - name: evaluation_date
        data_type: date
        description: The evaluation that stands for that day. Null if there is none.
      - name: is_skipped
        data_type: boolean
        description: True if the year ends in a gap of over 18 months between evaluations.
      - name: sample_step
        data_type: integer
        description: >-
          The least power of two that divides the warehouse's claims of then down to 50,000 or
          fewer. Reserve inputs at a past year-end are kept for the claim_ids that are its
          multiples.
