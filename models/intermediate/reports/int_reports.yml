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

unit_tests:
  - name: birth_is_the_injury_less_the_age_less_six_months_for_ages_14_to_100
    model: int_reports
    given:
      - input: ref('stg_claim_reports')
        format: csv
        rows: |
          claim_id,evaluation_date,injury_date,age_at_injury,birth_date
          1,1985-12-31,1980-08-31,14,
          2,1985-12-31,1980-08-31,100,
          3,1985-12-31,1980-08-31,13,
          4,1985-12-31,1980-08-31,101,
          5,1985-12-31,1980-08-31,30,1979-01-01
      - input: source('raw', 'claim_links')
        rows: []
      - input: source('raw', 'book_links')
        rows: []
    expect:
      format: csv
      rows: |
        claim_id,birth_date,estimated_birth_date
        1,,1966-02-28
        2,,1880-02-29
        3,,
        4,,
        5,,

  - name: a_close_date_closes_a_claim_unless_a_reopening_follows_it
    model: int_reports
    given:
      - input: ref('stg_claim_reports')
        format: csv
        rows: |
          claim_id,evaluation_date,close_date,reopen_date
          1,1985-12-31,,
          2,1985-12-31,1985-03-01,
          3,1985-12-31,1985-03-01,1985-06-01
          4,1985-12-31,1986-03-01,
      - input: source('raw', 'claim_links')
        rows: []
      - input: source('raw', 'book_links')
        rows: []
    expect:
      format: csv
      rows: |
        claim_id,is_closed_by_dates
        1,false
        2,true
        3,false
        4,false
