"""How far the results rest on each cleaning rule: the study rerun with the rule's alternative."""

import pandas as pd

from claimlife.analyses import mortality, termination
from claimlife.analyses.context import Context, Step, Unsupported
from claimlife.analyses.valuation.reserves import value_claims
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


def run(context: Context) -> None:
    if not context.settings.mortality.sensitivity:
        return
    usual = context.read(MEASURES)
    baseline = usual.rename(columns={"value": "baseline_value"})
    if baseline.empty:
        raise Unsupported("There are no deaths or pensions on which to test the cleaning rules.")
    adjusted = context.read(
        "select rule, count(distinct claim_id) as claims from audit.adjustments group by rule"
    ).set_index("rule")["claims"]
    frames = []
    for rule, alternative in ALTERNATIVES.items():
        claims = int(adjusted.get(rule, 0))
        # A rule that changed nothing has no alternative worth a build.
        found = _rerun(context, rule) if claims else usual
        rows = baseline.merge(found, how="left", on=["measure", "name"])
        frames.append(rows.assign(rule=rule, alternative=alternative, claims=claims))
    rows = pd.concat(frames, ignore_index=True).rename(columns={"value": "alternative_value"})
    rows["change"] = rows["alternative_value"] - rows["baseline_value"]
    rows["relative_change"] = rows["change"] / rows["baseline_value"].where(
        rows["baseline_value"] > 0
    )
    context.write("results.cleaning_sensitivity", rows)
    _report(context, rows)


def _rerun(context: Context, rule: str) -> pd.DataFrame:
    with (
        step(f"Rerunning with the alternative to {rule}"),
        context.side_build(alternative=rule, steps=_steps(context)) as side,
    ):
        return side.read(MEASURES)


def _steps(context: Context) -> tuple[Step, ...]:
    """The study and the reserves, and the slower termination study if a table comes from it."""
    names = {name.partition(":")[0] for name in context.settings.input_files}
    return (*mortality.STEPS, *(termination.STEPS if "termination" in names else ()), value_claims)


def _report(context: Context, rows: pd.DataFrame) -> None:
    for rule in rows["rule"][rows["alternative_value"].isna()].unique():
        context.warn(
            f"If {ALTERNATIVES[rule]}, the data no longer support every result: "
            "see the blanks in results.cleaning_sensitivity."
        )
    moved = rows[rows["relative_change"].abs() > 1e-9]
    if moved.empty:
        context.finding("No cleaning rule's alternative moves the study or the pension reserves.")
    for measure, changes in moved.groupby("measure"):
        most = changes.iloc[changes["relative_change"].abs().argmax()]
        if measure == "actual_over_expected":
            context.finding(
                f"Actual over expected on {most['name']} rests most on the rule {most['rule']}: "
                f"if {most['alternative']}, {most['baseline_value']:.1%} becomes "
                f"{most['alternative_value']:.1%}."
            )
        else:
            context.finding(
                f'The pension reserve on basis "{most["name"]}" rests most on the rule '
                f"{most['rule']}: if {most['alternative']}, it moves by {most['change']:+,.0f} "
                f"({most['relative_change']:+.1%})."
            )
