version: 2

sources:
  - name: results
    tables:
      - name: notes
        description: One row per sentence that an analysis has to say, in the order said.
        config:
          meta: {key: [position]}
        columns:
          - name: position
            data_type: integer
            description: The order of the notes.
          - name: analysis
            data_type: string
            description: The analysis that speaks.
          - name: kind
            data_type: string
            description: One of finding, warning and skipped.
          - name: message
            data_type: string
            description: The note, as a plain sentence.
          - name: amount
            data_type: double
            description: The money at stake in a warning, where that is known. Warnings may overlap.

      - name: curve_parameters
        description: One row per study, law, fitting method and parameter.
        config:
          meta:
            sums: Do not sum.
        columns:
          - name: study
            data_type: string
            description: The study that fitted the curve, such as mortality.
          - name: law
            data_type: string
            description: The curve, such as makeham.
          - name: method
            data_type: string
            description: How it was fitted, such as weighted_least_squares.
          - name: parameter
            data_type: string
            description: The parameter's name, such as A.
          - name: estimate
            data_type: double
            description: The fitted value.
          - name: std_error
            data_type: double
            description: Its standard error, where one is defined.
