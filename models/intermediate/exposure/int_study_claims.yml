version: 2

models:
  - name: int_study_claims
    description: >-
      One row per claim, with the age that Gillam's rules give it and its time in the mortality
      cohort.
    columns:
      - name: entry_evaluation_date
        description: The date of the claim's first report in the cohort. Null if it has none.
      - name: last_open_date
        description: The date of the last report that shows the claim open in the cohort.
      - name: birth_date
        description: Of several, the latest, which gives the lowest age. A date outranks an age.

unit_tests:
  - name: the_lowest_age_stands_and_a_given_birth_date_beats_an_estimate
    model: int_study_claims
    given:
      - input: ref('int_study_states')
        format: csv
        rows: |
          claim_id,birth_date,estimated_birth_date,is_kept
          1,,1930-01-01,true
          1,,1932-01-01,true
          1,,1940-01-01,false
          2,1950-03-01,,true
          2,,1950-06-01,true
    expect:
      format: csv
      rows: |
        claim_id,birth_date,is_birth_date_estimated
        1,1932-01-01,true
        2,1950-03-01,false
