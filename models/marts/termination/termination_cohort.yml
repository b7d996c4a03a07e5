version: 2

models:
  - name: termination_cohort
    description: One row per step from all claims to those that the termination study observes.
    config:
      meta: {key: [step_order]}
    columns:
      - name: step_order
        data_type: integer
        description: The order of the steps.
      - name: step
        data_type: string
        description: >-
          What is excluded: nothing (all_claims), not_a_claim (duplicates and information-only
          records), not_permanent_disability, ended_before_observation, and not_yet_observed (open,
          and first seen at the latest evaluation of a source that lists no closed claims).
      - name: claims_excluded
        data_type: bigint
        description: The claims that this step excludes.
      - name: claims_remaining
        data_type: bigint
        description: The claims left after it. Do not sum.
