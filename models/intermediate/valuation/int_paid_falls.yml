version: 2

models:
  - name: int_paid_falls
    description: One row per fall in a claim's cumulative paid, for each part that fell.
    columns:
      - name: part
        description: Medical, indemnity or total.
      - name: kind
        description: A void, a recovery, or a restart of the count.
      - name: level_date
        description: The last earlier report at which paid was no higher, or else the injury.
      - name: restored_date
        description: The first later report at which paid jumps back, if any.
