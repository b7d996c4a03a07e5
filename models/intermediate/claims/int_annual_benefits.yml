version: 2

models:
  - name: int_annual_benefits
    description: One row per report at which a yearly benefit was known.

unit_tests:
  - name: a_missing_benefit_is_the_yearly_rate_of_payment_over_at_least_a_year
    model: int_annual_benefits
    given:
      - input: ref('stg_claim_reports')
        format: csv
        rows: |
          claim_id,evaluation_date,indemnity_paid,annual_benefit
          1,2018-12-31,1000,
          1,2019-06-30,1100,
          1,2019-12-31,1900,
          1,2021-12-31,4900,
          2,2021-12-31,50,7000
          3,2020-12-31,800,
          3,2021-12-31,700,
    expect:
      format: csv
      rows: |
        claim_id,evaluation_date,annual_benefit,is_benefit_derived
        1,2019-12-31,900,true
        1,2021-12-31,1500,true
        2,2021-12-31,7000,false
