# The dashboard, from top to bottom. Each dataset is a query in sql/dashboard/.

# A filter applies to every chart whose dataset has its column. Other charts say so in their titles.
filters:
  - {column: source, label: Source, kind: select}
  - {column: injury_year, label: Injury year, kind: range}

# Any other metric is the sum of the column of its name.
metrics:
  claims: count(*)
  first_place: min(place)
  ratio: sum(actual) / nullif(sum(expected), 0)

formats: {ratio: .0%, deaths: ",.1~f"}

labels:
  age_from: Age, in bands of five years
  built_at: Built (UTC)
  claim_key: Claim
  first_place: Order
  ratio: Actual over expected
  retained: Net of excess

# A row is 12 wide. Heights are in units of 8 pixels.
rows:
  - height: 17
    charts:
      - title: The whole book
        kind: facts
        width: 12
        dataset: book
        columns: [claims, valued_at, amounts_in, booked, discounted, movement_since, built_at]

  - height: 17
    charts:
      - {title: Unpaid (the estimate), kind: number, width: 3, dataset: estimate, metrics: [unpaid]}
      - {title: Discounted, kind: number, width: 3, dataset: estimate, metrics: [discounted]}
      - title: Net of excess, undiscounted
        kind: number
        width: 3
        dataset: estimate
        metrics: [retained]
      - {title: Case reserves, kind: number, width: 3, dataset: estimate, metrics: [case_reserve]}

  - height: 46
    charts:
      - title: Unpaid by injury year
        kind: stacked_bars
        width: 7
        dataset: estimate
        columns: [injury_year, component]
        metrics: [unpaid]
      - title: The estimate by component
        kind: table
        width: 5
        dataset: estimate
        columns: [component]
        metrics: [case_reserve, unpaid, discounted]
        order: first_place

  - height: 50
    charts:
      - title: From the opening estimate to this one
        kind: table
        width: 6
        dataset: movement
        columns: [step]
        metrics: [unpaid, discounted, retained]
        order: first_place
      - title: What moved the undiscounted estimate
        kind: lying_bars
        width: 6
        dataset: movement
        columns: [step]
        metrics: [unpaid]
        order: first_place
        where: not is_opening

  - height: 42
    charts:
      - title: Paid in each fiscal year, to the valuation date
        kind: stacked_bars
        width: 6
        dataset: payments
        columns: [fiscal_year, source]
        metrics: [paid]
      - title: Expected payments in the next 20 years (all sources)
        kind: stacked_bars
        width: 6
        dataset: expected_payments
        columns: [future_year, component]
        metrics: [amount]
        where: future_year <= 20

  - height: 62
    charts:
      - title: Open claims by injury year
        kind: stacked_bars
        width: 6
        dataset: open_claims
        columns: [injury_year, component]
        metrics: [claims]
      - title: Open claims, largest first
        kind: ranking
        width: 6
        dataset: open_claims
        columns: [claim_key, injury_year]
        metrics: [paid, case_reserve, unpaid]
        order: unpaid

  - height: 42
    charts:
      - title: Deaths by age, actual and expected (whole study)
        kind: bars
        width: 6
        dataset: deaths_by_age
        columns: [age_from, series]
        metrics: [deaths]
      - title: Actual over expected deaths (whole study)
        kind: lines
        width: 6
        dataset: deaths_by_year
        columns: [calendar_year, life_table]
        metrics: [ratio]
