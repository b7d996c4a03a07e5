version: 2

# What one analysis leaves for another, or for the next refresh. No model reads these.
sources:
  - name: raw
    tables:
      - name: mortality_tables
        description: One row per life table fitted to the book's deaths, exactly as it was fitted.
        columns:
          - {name: life_table, data_type: string, description: The name by which the settings refer to the table.}
          - {name: packed, data_type: string, description: "The fitted model as JSON, with its arrays in NumPy's format."}

      - name: termination_tables
        description: One row per table fitted to the book's rates of termination, exactly as it was fitted.
        columns:
          - {name: life_table, data_type: string, description: The name by which the settings refer to the table.}
          - {name: packed, data_type: string, description: "The fitted model as JSON, with its arrays in NumPy's format."}

      - name: run_off_fits
        description: One row per source and date, with how its claims had been seen to run off by then.
        columns:
          - {name: spec, data_type: string, description: "The source, the date and the settings that it was learnt with, as JSON."}
          - {name: packed, data_type: string, description: "The fitted model as JSON, with its arrays in NumPy's format."}

      - name: spreads
        description: One row per source, with how widely its claims' remaining costs vary. Empty without a retention.
        columns:
          - {name: spec, data_type: string, description: "The source and the settings that it was learnt with, as JSON."}
          - {name: packed, data_type: string, description: "The spreads as JSON, with their arrays in NumPy's format."}

      - name: excess_growth
        description: One row per proportional change in every claim's remaining cost. Empty without a retention.
        columns:
          - {name: unpaid, data_type: double, description: The change in the estimate.}
          - {name: excess, data_type: double, description: The change in its excess.}

      - name: undiscounted_estimate
        description: One row per carrier, injury year and component of the claim-level estimate, for its backtests.
        columns:
          - {name: source, data_type: string, description: The source.}
          - {name: carrier, data_type: string, description: The carrier.}
          - {name: injury_year, data_type: integer, description: The fiscal year of the injuries.}
          - {name: component, data_type: string, description: "One of the claims' components, or unreported."}
          - {name: paid, data_type: double, description: Paid so far. Null if no claim gives it.}
          - {name: unpaid, data_type: double, description: "The estimate, before any override of a year or selection."}
          - {name: is_delay_measured, data_type: boolean, description: True if the source shows how late its claims are reported.}

      - name: analysis_notes
        description: One row per note of each analysis, from which results.notes is put together.
        columns:
          - {name: name, data_type: string, description: The analysis.}
          - {name: position, data_type: integer, description: Its order among that analysis's notes.}
          - {name: kind, data_type: string, description: "finding, warning or skipped."}
          - {name: message, data_type: string, description: What it says.}
          - {name: amount, data_type: double, description: The money at stake.}
          - {name: is_headline, data_type: boolean, description: Whether it goes ahead of all other notes.}

      - name: stages
        description: One row for the models and one per analysis, by which the next refresh tells what to run again.
        columns:
          - {name: stage, data_type: string, description: "The word models, or the name of an analysis."}
          - {name: digest, data_type: string, description: "A digest of the program, files, settings and earlier stages that it rests on."}
