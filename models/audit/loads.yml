version: 2

models:
  - name: loads
    description: One row per file in force, with what became of its rows.
    config:
      meta: {key: [file_id]}
    columns:
      - name: file_id
        data_type: integer
        description: The file that the row came from. See audit.loads.
      - name: file
        data_type: string
        description: The file's path within the project when it arrived.
      - name: source
        data_type: string
        description: The name of the source in the settings.
      - name: sha256
        data_type: string
        description: The SHA-256 hash of the file's bytes, which is its name in the archive.
      - name: rows_read
        data_type: bigint
        description: >-
          Rows of data in the file: loaded plus filtered plus rejected.
      - name: rows_loaded
        data_type: bigint
        description: Rows that were read as reports.
      - name: rows_filtered
        data_type: bigint
        description: Rows left out on purpose, such as by the source's `where`.
      - name: rows_rejected
        data_type: bigint
        description: Rows that could not be read. See audit.rejects.
      - name: rows_superseded
        data_type: bigint
        description: >-
          Loaded rows that are not used, because another file corrects or repeats them or they are
          later than the as-of date.
      - name: superseded_by
        data_type: string
        description: The later files that replace some or all of this one.
      - name: archived_at
        data_type: timestamp
        description: When the file was archived, in UTC.
