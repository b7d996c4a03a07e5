version: 2

models:
  - name: int_occurrences
    description: >-
      One row per claim that shares its occurrence number with another in its book. Placeholders,
      such as 0 and N/A, are no numbers.
    config:
      materialized: view
    columns:
      - name: occurrence_id
        description: The least claim_id among the claims with that number.
      - name: doubt
        description: >-
          Null if the claims are one occurrence. Otherwise why each stands alone: catastrophe_code,
          rounded, too_many_claims or different_dates.

unit_tests:
  - name: an_accident_may_be_dated_either_side_of_midnight_but_no_further_apart
    model: int_occurrences
    given:
      - input: ref('int_reports')
        format: csv
        rows: |
          claim_id,evaluation_date,occurrence_number
          1,2024-12-31,NIGHT
          2,2024-12-31,NIGHT
          3,2024-12-31,APART
          4,2024-12-31,APART
      - input: ref('int_claims')
        format: csv
        rows: |
          claim_id,source,carrier,injury_date,is_non_claim
          1,tpa,tpa,2024-03-01,false
          2,tpa,tpa,2024-03-02,false
          3,tpa,tpa,2024-03-01,false
          4,tpa,tpa,2024-03-03,false
    expect:
      format: csv
      rows: |
        claim_id,occurrence_id,doubt
        1,1,
        2,1,
        3,3,different_dates
        4,3,different_dates
