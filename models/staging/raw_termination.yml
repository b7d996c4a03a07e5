version: 2

sources:
  - name: raw
    tables:
      - name: keywords
        description: >-
          One row per keyword of the project's maps and of the shipped ones, which are
          model-labelled.
        config:
          meta: {key: [priority]}
        columns:
          - name: priority
            data_type: integer
            description: The order in which keywords are tried. The project's come first.
          - name: variable
            data_type: string
            description: >-
              The text that is mapped: occupation, body_part or cause.
          - name: keyword
            data_type: string
            description: The word or words, in lower case.
          - name: match_kind
            data_type: string
            description: >-
              How it matches: as whole words, as the stem of a word, or as the whole text.
          - name: first_letters
            data_type: string
            description: Up to three letters of its first word.
          - name: code
            data_type: string
            description: The code that it gives.
          - name: group_name
            data_type: string
            description: The group that it gives.

      - name: termination_table_rates
        description: One row per sex and age of the termination study's life table.
        config:
          meta: {key: [sex, age]}
        columns:
          - name: sex
            data_type: string
            description: M, F, or all for every claim, those of unknown sex included.
          - name: age
            data_type: integer
            description: Age last birthday.
          - name: q
            data_type: double
            description: The rate of death; null below the table's first age.
