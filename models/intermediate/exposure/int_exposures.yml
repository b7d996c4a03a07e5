version: 2

models:
  - name: int_exposures
    description: The cells of marts.fct_exposures, without the text that names each claim.
