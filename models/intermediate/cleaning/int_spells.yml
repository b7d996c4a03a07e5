version: 2

models:
  - name: int_spells
    description: >-
      One row per claim in the mortality study, with the one spell that its cleaned history comes
      to.
    columns:
      - name: entry_date
        description: The first day at risk.
      - name: open_through_date
        description: The last evaluation at which the claim is taken to be open.
