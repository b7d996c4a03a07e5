name: claimlife
version: "1.0.0"
config-version: 2
profile: claimlife

model-paths: [models]
macro-paths: [sql/macros]
seed-paths: [seeds]
test-paths: [tests/dbt]
analysis-paths: []

flags:
  send_anonymous_usage_stats: false

models:
  claimlife:
    staging:
      +schema: staging
      +materialized: view
    intermediate:
      +schema: intermediate
      +materialized: table
    marts:
      +schema: marts
      +materialized: table
      +contract: {enforced: true}
    audit:
      +schema: audit
      +materialized: table
      +contract: {enforced: true}

seeds:
  claimlife:
    +schema: reference
    # Python reads most seeds. One that belongs in the warehouse says so in its own YAML.
    +enabled: false
