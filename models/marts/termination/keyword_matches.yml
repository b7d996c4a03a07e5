version: 2

models:
  - name: keyword_matches
    description: >-
      One row per distinct occupation, body part and cause text in the termination cohort, with what
      the keyword maps made of it. The shipped maps are model-labelled.
    config:
      meta:
        key: [variable, description]
        sums: Each variable counts the same claims, so sum within one variable only.
    columns:
      - name: variable
        data_type: string
        description: >-
          The text that is mapped: occupation, body_part or cause.
      - name: description
        data_type: string
        description: The text, as reported.
      - name: claims
        data_type: bigint
        description: The cohort's claims that carry it.
      - name: is_matched
        data_type: boolean
        description: False if no keyword matched. Its claims then go to the map's catch-all group.
      - name: keyword
        data_type: string
        description: The keyword that decided.
      - name: code
        data_type: string
        description: The code that it gives.
      - name: group_name
        data_type: string
        description: The group that it gives.
