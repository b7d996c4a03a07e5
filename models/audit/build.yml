version: 2

sources:
  - name: audit
    tables:
      - name: build
        description: One row, saying how this warehouse was made.
        columns:
          - name: fingerprint
            data_type: string
            description: A digest of the settings, the inputs and the program.
          - name: version
            data_type: string
            description: The version of claimlife.
          - name: built_at
            data_type: timestamp
            description: When it was built, in UTC.
          - name: as_of
            data_type: date
            description: The latest evaluation date allowed, if the refresh was given one.
          - name: settings
            data_type: string
            description: >-
              The settings, defaults included, as JSON. PostgreSQL gets only title, currency,
              made_up, year_end_month and basis.

      - name: checksums
        description: >-
          One row per table or view that the refresh made, as it left it. A later refresh, or
          `claimlife verify`, can so tell that one has been edited or damaged.
        columns:
          - name: schema_name
            data_type: string
            description: Its schema.
          - name: name
            data_type: string
            description: Its name.
          - name: checksum
            data_type: string
            description: A digest of its definition and its rows, in whatever order.
          - name: engine_version
            data_type: string
            description: The version of DuckDB that worked it out, since another may differ.
