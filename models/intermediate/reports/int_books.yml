version: 2

models:
  - name: int_books
    description: One row per book, with the years that its evaluations cover.
    config:
      meta: {key: [source, carrier]}
    columns:
      - name: source
        data_type: string
        description: The book's source.
      - name: carrier
        data_type: string
        description: The book's carrier.
      - name: year_end_month
        data_type: integer
        description: The month in which the book's years end.
      - name: lists_closed_claims
        data_type: boolean
        description: True if closed claims stay on the list.
      - name: first_evaluation_date
        data_type: date
        description: The first evaluation at which it is listed.
      - name: valuation_date
        data_type: date
        description: The book's latest evaluation.
      - name: first_nominal_date
        data_type: date
        description: The first evaluation, or the year-end that it stands for.
      - name: last_nominal_date
        data_type: date
        description: The same for the latest.
      - name: first_whole_year
        data_type: integer
        description: The first fiscal year that starts after the first evaluation.
      - name: last_whole_year
        data_type: integer
        description: The last fiscal year that has ended by the latest evaluation.
      - name: is_out_of_date
        data_type: boolean
        description: True if another book's latest evaluation is over a week later.
      - name: end_date
        data_type: date
        description: The day on which the settings say that its source ended.
      - name: has_ended
        data_type: boolean
        description: True if any book has been evaluated on or after that day.
