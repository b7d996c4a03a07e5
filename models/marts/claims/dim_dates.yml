version: 2

models:
  - name: dim_dates
    description: >-
      One row per day of every year from the first injury to the last evaluation. Join it to any
      date of a claim but its birth.
    config:
      meta: {key: [calendar_date]}
    columns:
      - name: calendar_date
        data_type: date
        description: The day.
      - name: calendar_year
        data_type: integer
        description: Its year.
      - name: calendar_quarter
        data_type: integer
        description: Its quarter, from 1 to 4.
      - name: calendar_month
        data_type: integer
        description: Its month, from 1 to 12.
      - name: is_month_end
        data_type: boolean
        description: True on the last day of a month.
