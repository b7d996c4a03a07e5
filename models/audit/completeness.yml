version: 2

models:
  - name: completeness
    description: >-
      One row per evaluation after a carrier's first, with how many of the earlier claims it
      lacks.
    config:
      meta: {key: [source, carrier, evaluation_date]}
    columns:
      - name: source
        data_type: string
        description: The name of the source in the settings.
      - name: carrier
        data_type: string
        description: >-
          The insurer or administrator, or the source's name where the file gives none.
      - name: evaluation_date
        data_type: date
        description: The date as of which the claim was reported.
      - name: claims_due
        data_type: bigint
        description: >-
          Claims in the evaluation before: all of them if the source lists closed claims, or else
          the open ones.
      - name: claims_missing
        data_type: bigint
        description: Claims due, less the claims in this evaluation that are not new.
      - name: looks_cut_short
        data_type: boolean
        description: >-
          True if at least 5 claims and over a fifth of those due are missing, beyond what is
          usual for a list of open claims.

unit_tests:
  - name: losing_over_a_fifth_of_the_claims_looks_cut_short
    model: completeness
    given:
      - input: ref('int_runs')
        format: csv
        rows: |
          source,carrier,evaluation_date,previous_evaluation_date,report_count,lists_closed_claims,open_only
          tpa,a,2020-12-31,2019-12-31,1,true,false
          tpa,b,2020-12-31,2019-12-31,6,true,false
      - input: ref('int_reports')
        format: csv
        rows: |
          reported_source,reported_carrier,evaluation_date
          tpa,a,2019-12-31
          tpa,a,2019-12-31
          tpa,a,2019-12-31
          tpa,a,2019-12-31
          tpa,a,2019-12-31
          tpa,a,2019-12-31
          tpa,b,2019-12-31
          tpa,b,2019-12-31
          tpa,b,2019-12-31
          tpa,b,2019-12-31
          tpa,b,2019-12-31
          tpa,b,2019-12-31
    expect:
      format: csv
      rows: |
        carrier,claims_missing,looks_cut_short
        a,5,true
        b,0,false
