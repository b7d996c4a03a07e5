version: 2

models:
  - name: int_runs
    description: >-
      One row per evaluation of a carrier as the files name it. A carrier that drops off a shared
      list of open claims has an evaluation with no reports.
    columns:
      - name: book_source
        description: The last source to take over the carrier's claims.
      - name: book_carrier
        description: The carrier's name in that source.
      - name: handovers
        description: How many changes of source or name lie between the two.
      - name: due_date
        description: The evaluation in which its claims should next appear, if there has been one.
