version: 2

models:
  - name: dim_evaluations
    description: One row per evaluation that a carrier supplied.
    config:
      meta: {key: [source, carrier, evaluation_date]}
    columns:
      - name: source
        data_type: string
        description: The name of the source in the settings.
      - name: carrier
        data_type: string
        description: >-
          The insurer or administrator, or the source's name where the file gives none.
      - name: evaluation_date
        data_type: date
        description: The date as of which the claim was reported.
      - name: previous_evaluation_date
        data_type: date
        description: The evaluation before this one, if any.
      - name: next_evaluation_date
        data_type: date
        description: The evaluation after this one, if any.
      - name: report_count
        data_type: bigint
        description: The number of claims in the evaluation.
      - name: lists_closed_claims
        data_type: boolean
        description: >-
          True if closed claims stay on the list, so that it shows every claim from injury.
      - name: open_only
        data_type: boolean
        description: True if the source declares that it lists open claims only.
