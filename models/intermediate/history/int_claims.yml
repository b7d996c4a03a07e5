version: 2

models:
  - name: int_claims
    description: >-
      One row per claim: its latest report, and what its states say when taken together.
    config:
      meta: {key: [claim_id]}
    columns:
      - name: standing
        description: As in its last state, or ended if it was open when its source ended.
      - name: last_open_date
        description: The last evaluation at which it was open.
      - name: last_alive_date
        description: The last report that shows the worker alive.
      - name: was_permanent_total
        description: True if it has ever been permanent total.
      - name: unchanged_after_date
        description: >-
          No report after this evaluation shows a closing, reopening, death or new benefit type.
          Null if none does.
      - name: observed_until_date
        description: The last day on which it is known whether the claim had ended.
