version: 2

models:
  - name: int_reports
    description: >-
      One row per report, under its linked claim and book, with the rules that judge a single
      report. It is the only model that reads the staged reports.
    config:
      materialized: view
    columns:
      - name: reported_source
        description: The source whose file holds the report.
      - name: reported_carrier
        description: The carrier as that file names it.
      - name: is_closed_by_dates
        description: True if the report has a close date and no later reopening.
      - name: is_wrong_type
        description: True of a call report whose benefit type is not 1 to 4.
      - name: implied_age
        description: The age at injury that the report gives or implies, however unlikely.
      - name: birth_date
        description: As given, if the age at injury that it implies is from 14 to 100.
      - name: estimated_birth_date
        description: Where only an age is given, the injury less that age less six months.
