version: 2

models:
  - name: rule_blank_status
    description: One row per report with no status.

unit_tests:
  - name: a_blank_status_is_open_unless_the_report_shows_a_death_or_a_closing
    model: rule_blank_status
    given:
      - input: ref('int_typed_reports')
        format: csv
        rows: |
          claim_id,evaluation_date,status,is_death,is_wrong_type,close_date,reopen_date
          1,1985-12-31,,false,false,,
          2,1985-12-31,closed,false,false,,
          3,1985-12-31,,true,false,,
          4,1985-12-31,,false,true,,
          5,1985-12-31,,false,false,1985-03-01,
          6,1985-12-31,,false,false,1985-03-01,1985-06-01
    expect:
      format: csv
      rows: |
        claim_id,used
        1,open
        5,closed
        6,open
