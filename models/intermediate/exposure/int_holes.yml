version: 2

models:
  - name: int_holes
    description: >-
      One row per evaluation that an open claim is missing from before it is listed again.
