version: 2

models:
  - name: int_yearly_payments
    description: >-
      One row per claim and valuation date, with what was paid in each of the three years before
      its last report, and how much of each year is known. Year 0 is the latest.
    config:
      materialized: view
    columns:
      - name: indemnity_paid_0
        description: Indemnity paid in year 0, net of voids.
      - name: indemnity_years_0
        description: The time, in years, that the indemnity payments of year 0 cover.
      - name: medical_years_0
        description: The time, in years, that the medical payments of year 0 cover.
      - name: indemnity_paid_1
        description: Indemnity paid in year 1, net of voids.
      - name: indemnity_years_1
        description: The time, in years, that the indemnity payments of year 1 cover.
      - name: medical_years_1
        description: The time, in years, that the medical payments of year 1 cover.
      - name: indemnity_paid_2
        description: Indemnity paid in year 2, net of voids.
      - name: indemnity_years_2
        description: The time, in years, that the indemnity payments of year 2 cover.
      - name: medical_years_2
        description: The time, in years, that the medical payments of year 2 cover.
      - name: total_paid_0
        description: All but expense paid in year 0, net of voids, where the file does not split it.
      - name: total_years_0
        description: The time, in years, that those payments of year 0 cover.
      - name: total_paid_1
        description: All but expense paid in year 1, net of voids, where the file does not split it.
      - name: total_years_1
        description: The time, in years, that those payments of year 1 cover.
      - name: total_paid_2
        description: All but expense paid in year 2, net of voids, where the file does not split it.
      - name: total_years_2
        description: The time, in years, that those payments of year 2 cover.
      - name: is_unsplit
        description: True if the last report tells neither medical nor indemnity from the total.
      - name: injured
        description: Years from the injury to the last report.
      - name: is_from_injury
        description: True if the known medical payments go back to the injury.
      - name: was_indemnity_reserved
        description: True if any report has shown a case reserve for indemnity.
      - name: was_medical_reserved
        description: The same for medical care.
