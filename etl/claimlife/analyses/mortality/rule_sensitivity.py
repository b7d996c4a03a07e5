"""How far the results rest on each cleaning rule: the study rerun with the rule's alternative."""

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, Rows
from claimlife.errors import NotEstimable
from claimlife.progress import step

ALTERNATIVES = {
    "wrong_benefit_type": "reports of other benefit types are kept, as permanent total",
    "blank_status": "a blank status is a closure for another reason",
    "after_death": "a death followed by an open report was a miscode",
    "reopened": "a claim that reopens left the study at its first closure",
    "disappeared": "claims that disappeared were deaths",
    "hole": "a claim is not exposed while it is missing",
    "conflicting_age": "the higher of two reported ages is right",
}
MEASURES = """
    select 'actual_over_expected' as measure, life_table as name, ratio as value
    from results.actual_expected where variable = 'all' and weight = 'count'
    union all
    select 'pension_reserve', basis, cast(sum(reserve) as double)
    from results.claim_reserves where method = 'pension' group by basis
"""


def vary_cleaning_rules(inputs: Inputs) -> Results:
    if not inputs.settings.mortality.sensitivity:
        return
    usual = inputs.read(MEASURES)
    baseline = usual.rename(columns={"value": "baseline_value"})
    if baseline.empty:
        raise NotEstimable("There are no deaths or pensions on which to test the cleaning rules.")
    adjusted = inputs.read(
        "select rule, count(distinct claim_id) as claims from audit.adjustments group by rule"
    ).set_index("rule")["claims"]
    frames = []
    for rule, alternative in ALTERNATIVES.items():
        claims = int(adjusted.get(rule, 0))
        # A rule that changed nothing has no alternative worth a build.
        found = _rerun(inputs, rule) if claims else usual
        rows = baseline.merge(found, how="left", on=["measure", "name"])
        frames.append(rows.assign(rule=rule, alternative=alternative, claims=claims))
    rows = pd.concat(frames, ignore_index=True).rename(columns={"value": "alternative_value"})
    rows["change"] = rows["alternative_value"] - rows["baseline_value"]
    rows["relative_change"] = rows["change"] / rows["baseline_value"].where(
        rows["baseline_value"] > 0
    )
    yield Rows("results.cleaning_sensitivity", rows)
    yield from _report(rows)


def _rerun(inputs: Inputs, rule: str) -> pd.DataFrame:
    with (
        step(f"Rerunning with the alternative to {rule}"),
        inputs.side_build(alternative=rule, rerun=("actual_expected", "valuation")) as side,
    ):
        return side.read(MEASURES)


def _report(rows: pd.DataFrame) -> Results:
    for rule in rows["rule"][rows["alternative_value"].isna()].unique():
        yield Note.warning(
            f"If {ALTERNATIVES[rule]}, the data no longer support every result: "
            "see the blanks in results.cleaning_sensitivity."
        )
    moved = rows[rows["relative_change"].abs() > 1e-9]
    if moved.empty:
        yield Note.finding(
            "No cleaning rule's alternative moves the study or the pension reserves."
        )
    for measure, changes in moved.groupby("measure"):
        most = changes.iloc[changes["relative_change"].abs().argmax()]
        if measure == "actual_over_expected":
            yield Note.finding(
                f"Actual over expected on {most['name']} rests most on the rule {most['rule']}: "
                f"if {most['alternative']}, {most['baseline_value']:.1%} becomes "
                f"{most['alternative_value']:.1%}."
            )
        else:
            yield Note.finding(
                f'The pension reserve on basis "{most["name"]}" rests most on the rule '
                f"{most['rule']}: if {most['alternative']}, it moves by {most['change']:+,.0f} "
                f"({most['relative_change']:+.1%})."
            )
