version: 2

models:
  - name: int_closings
    description: >-
      One row per closing for a reason other than death, with the reopening that followed it, if
      any.
    columns:
      - name: closed_date
        description: Null if the claim closed in an unknown year before the first evaluation.
      - name: paid
        description: Cumulative paid at the report that shows the closing.
      - name: paid_before
        description: Cumulative paid at the last report before the reopening.
