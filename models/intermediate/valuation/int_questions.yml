version: 2

models:
  - name: int_questions
    description: One row for each thing in a claim's history that a reviewer would question.
    columns:
      - name: claim_id
        data_type: bigint
      - name: kind
        data_type: string
      - name: found
        data_type: double
        description: The figure in question.
      - name: expected
        data_type: double
        description: The figure that it is set against, if any.
      - name: evaluation_date
        data_type: date
      - name: file_id
        data_type: integer
      - name: line
        data_type: bigint
