version: 2

models:
  - name: rejects
    description: One row per line that could not be loaded.
    columns:
      - name: file_id
        data_type: integer
        description: The file that the row came from. See audit.loads.
      - name: file
        data_type: string
        description: The file's path within the project when it arrived.
      - name: line
        data_type: bigint
        description: The row's line in that file, counting from 1.
      - name: reason
        data_type: string
        description: What is wrong with the line.
      - name: claim_id
        data_type: bigint
        description: >-
          Identifies a source, carrier and claim number. It is the same in every refresh.
      - name: claim_key
        data_type: string
        description: Unique, readable text for the claim.
      - name: injury_year
        data_type: integer
        description: The fiscal year of the injury, named for the calendar year in which it ends.
      - name: is_open
        data_type: boolean
        description: True if the claim is open at its carrier's latest evaluation.
      - name: evaluation_date
        data_type: date
        description: The date as of which the claim was reported.
