version: 2

models:
  - name: int_claim_events
    description: One row per event in a claim's history, dated with all that is now known.
    config:
      meta: {key: [claim_id, evaluation_date, step]}
    columns:
      - name: claim_id
        data_type: bigint
        description: The claim, in marts.dim_claims.
      - name: evaluation_date
        data_type: date
        description: The evaluation that first shows the event.
      - name: step
        data_type: integer
        description: The order of the events that one evaluation shows.
      - name: event
        data_type: string
        description: Entry, closing, reopening, death, benefit_change or disappearance.
      - name: event_date
        data_type: date
        description: >-
          As reported, or else the middle of its interval. A closing by death has the death's
          date.
      - name: is_date_estimated
        data_type: boolean
        description: True if no usable date was reported.
      - name: after_date
        data_type: date
        description: The last day before the event could have happened.
      - name: earliest_date
        data_type: date
        description: >-
          Where the reported date had passed when a report lacked it, the day after that report.
      - name: is_death
        data_type: boolean
        description: True of a death, and of a closing by death.
      - name: is_final
        data_type: boolean
        description: True of a closing, death or disappearance that no later report has undone.
      - name: benefit_type
        data_type: string
        description: The benefit type at that time.
      - name: paid
        data_type: decimal(18, 4)
        description: Total paid at the report that shows it, or for a reopening at the one before.
