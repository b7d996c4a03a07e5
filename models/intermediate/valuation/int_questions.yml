version: 2

models:
  - name: int_questions
    description: One row for each thing in a claim's history that a reviewer would question.
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim, in marts.dim_claims.
      - name: kind
        data_type: string
        description: The kind of exception, as in audit.exceptions.
      - name: found
        data_type: double
        description: The figure in question.
      - name: expected
        data_type: double
        description: The figure that it is set against, if any.
      - name: evaluation_date
        data_type: date
        description: The date of the evaluation.
      - name: file_id
        data_type: integer
        description: The report's file, in audit.loads.
      - name: line
        data_type: bigint
        description: The report's line in that file.
