version: 2

models:
  - name: fct_medical_costs
    description: >-
      One row per open permanent-disability claim whose medical payments are known for at least a
      year of the three before its last report. Payments are differences of cumulative paid.
    config:
      meta: {key: [claim_id]}
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim, in marts.dim_claims.
      - name: paid_last_year
        data_type: double
        description: Paid between reports, where the later is in the last twelve months.
      - name: paid_second_last_year
        data_type: double
        description: The same for the year before. Null if unknown, or if no report falls in it.
      - name: paid_third_last_year
        data_type: double
        description: The same for the year before that, less any share from over three years ago.
      - name: years_counted
        data_type: double
        description: >-
          The time that those payments cover, from 1 to 3. The year of injury counts as a whole one.
      - name: annual_medical
        data_type: double
        description: >-
          The payments over years_counted, before any adjustment. A year of net recovery counts as
          nothing paid.
      - name: has_recovery
        data_type: boolean
        description: Cumulative paid fell between two of the reports.

unit_tests:
  - name: medical_payments_are_differences_of_cumulative_paid
    model: fct_medical_costs
    given:
      - input: ref('dim_claims')
        format: csv
        rows: |
          claim_id,injury_date,last_evaluation_date,status,is_permanent_disability,is_non_claim
          1,2010-03-01,2019-12-31,open,true,false
          2,1995-03-01,2016-12-31,open,true,false
          3,1995-03-01,2015-12-31,open,true,false
          4,2010-03-01,2019-12-31,reopened,true,false
          5,2017-07-15,2019-12-31,open,true,false
          6,2010-03-01,2019-12-31,open,true,false
          7,2010-03-01,2020-02-29,open,true,false
          8,2010-03-01,2019-12-31,open,true,false
          9,2010-03-01,2019-12-31,closed,true,false
          10,2010-03-01,2019-12-31,open,true,false
      - input: ref('fct_evaluations')
        # 1: payments of 900, 0, 0. 2 and 3: first seen with 222,000 paid. 4: a recovery.
        # 5: injured in the window. 6: a gap across its start. 7: February ends. 8: half-years.
        # 9: closed. 10: seen for less than a year.
        format: csv
        rows: |
          claim_id,evaluation_date,medical_paid
          1,2015-12-31,100
          1,2016-12-31,5000
          1,2017-12-31,5900
          1,2018-12-31,5900
          1,2019-12-31,5900
          2,2015-12-31,222000
          2,2016-12-31,224000
          3,2015-12-31,222000
          4,2016-12-31,60000
          4,2017-12-31,63000
          4,2018-12-31,66000
          4,2019-12-31,16000
          5,2017-12-31,900
          5,2018-12-31,900
          5,2019-12-31,900
          6,2015-12-31,1000
          6,2017-12-31,3000
          6,2019-12-31,8000
          7,2019-02-28,1000
          7,2020-02-29,1700
          8,2018-06-30,1000
          8,2018-12-31,1600
          8,2019-06-30,2000
          8,2019-12-31,2500
          9,2018-12-31,1000
          9,2019-12-31,2000
          10,2019-08-31,1000
          10,2019-12-31,2000
    expect:
      format: csv
      rows: |
        claim_id,years_counted,annual_medical,has_recovery
        1,3,300,false
        2,1,2000,false
        4,3,2000,true
        5,3,300,false
        6,3,2000,false
        7,1,700,false
        8,1.5,1000,false
