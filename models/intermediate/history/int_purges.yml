version: 2

models:
  - name: int_purges
    description: >-
      One row per book that is said to list its closed claims, but has old injuries and no early
      closings.
    columns:
      - name: source
        data_type: string
        description: The book's source.
      - name: carrier
        data_type: string
        description: The book's carrier.
      - name: complete_from_date
        data_type: date
        description: The first day on which a closing would still be listed.
      - name: claims
        data_type: bigint
        description: The claims injured over two years before that day.
      - name: expected_closings
        data_type: double
        description: How many such claims would have closed before it.
