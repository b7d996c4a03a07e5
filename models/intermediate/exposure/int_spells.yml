version: 2

models:
  - name: int_spells
    description: >-
      One row per claim in the mortality study, with the one spell that its cleaned history comes
      to.
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim, in marts.dim_claims.
      - name: source
        data_type: string
        description: The book's source.
      - name: carrier
        data_type: string
        description: The book's carrier.
      - name: injury_date
        data_type: date
        description: As the latest report gives it.
      - name: birth_date
        data_type: date
        description: The birth date that is used.
      - name: entry_evaluation_date
        data_type: date
        description: The date of the claim's first report in the cohort.
      - name: nominal_entry_date
        data_type: date
        description: That date, or the year-end that it stands for.
      - name: entry_date
        data_type: date
        description: The first day at risk.
      - name: exit_evaluation_date
        data_type: date
        description: The evaluation that shows the exit, if any.
      - name: nominal_exit_date
        data_type: date
        description: >-
          The day that places the exit in a year. An exit with no date takes the evaluation's.
      - name: exit_cause
        data_type: string
        description: Death or other. Null if there is no exit.
      - name: is_disappeared
        data_type: boolean
        description: True if the claim left by being absent.
      - name: is_exit_date_estimated
        data_type: boolean
        description: True if no report dates the exit.
      - name: exit_date
        data_type: date
        description: The last day at risk.
