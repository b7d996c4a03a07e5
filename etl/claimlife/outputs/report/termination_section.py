"""How long claims stay open: survival curves and the Cox model."""

from claimlife.actuarial.calendar_time import DAYS_PER_YEAR
from claimlife.outputs.charts import COLOURS, GREY, INK, RED, Axis, Mark, Plot, intervals, label
from claimlife.outputs.names import capitalised, in_words, level_name, percent, term_name
from claimlife.outputs.report.blocks import Blocks, Chart
from claimlife.outputs.report.report_data import MOST_ROWS, ReportData
from claimlife.outputs.report.section import ReportSection

POINTS_PER_CURVE = 150
MOST_CURVES = 5

_CURVES = f"""
    with largest as (
        select level from results.survival_medians where variable = $1
        order by claims desc, level limit {MOST_CURVES}
    )
    select * from results.survival_curves semi join largest using (level)
    where variable = $1 and days <= $2
    qualify days = max(days) over (partition by level, days * {POINTS_PER_CURVE} // $2)
    order by level, days
"""


def _blocks(source: ReportData) -> Blocks:
    if not source.has("results.survival_curves"):
        return
    yield source.grid(
        "The claims studied",
        "",
        "marts.termination_cohort order by step_order",
        ("Step", "step", "code"),
        ("Claims excluded", "claims_excluded", "whole"),
        ("Claims remaining", "claims_remaining", "whole"),
    )
    yield _survival(source)
    yield _rates(source)
    yield _hazard_ratios(source)


def _survival(source: ReportData) -> Chart:
    factors = source.rows(
        "select variable from results.log_rank_tests where exit_cause = 'any' "
        "order by p_value, chi_square desc, variable limit 3"
    )
    # The axis ends where one claim in a hundred is left, or else a long tail would fill it.
    ((last_day,),) = source.rows(
        "select coalesce(min(days) filter (survival < 0.01), max(days)) "
        "from results.survival_curves where variable = 'all'"
    )
    unit, days = ("Years", DAYS_PER_YEAR) if last_day > 730 else ("Days", 1)
    plots = []
    for (variable,) in [("all",), *factors]:
        marks = []
        curves = source.frame(_CURVES, variable, last_day).groupby("level")
        for (level, curve), colour in zip(curves, COLOURS, strict=False):
            time = curve["days"] / days
            name = "Still open" if variable == "all" else label(level_name(variable, str(level)))
            marks.append(Mark("steps", [0, *time], [1, *curve["survival"]], None, name, colour))
            if variable == "all":
                marks += [
                    Mark("band", time, curve["survival_lower"], curve["survival_upper"]),
                    Mark("steps", time, curve["death_incidence"], None, "Ended by death", RED),
                ]
        title = "All claims" if variable == "all" else f"By {in_words(variable)}"
        since = Axis(f"{unit} since injury", low=0)
        plots.append(Plot(marks, since, Axis(format=percent, low=0, high=1), title))
    return Chart(
        "The chance that a claim is still open",
        "Kaplan-Meier, with late entry and a 95% band; then by the factors that the log-rank test "
        f"finds strongest, each with its {MOST_CURVES} largest levels at most.",
        plots,
        across=2,
    )


def _rates(source: ReportData) -> Chart | None:
    rates = source.frame("from results.termination_rates where sex = 'all' order by age")
    if rates.empty:
        return None
    age = rates["age"]
    marks = [
        Mark("whiskers", age, rates["q_lower"], rates["q_upper"], colour=GREY),
        Mark("dots", age, rates["q_observed"], name="Observed", colour=INK),
        Mark("dashes", age, rates["q_table"], name="Life table", colour=RED),
    ]
    if rates["q_fitted"].notna().any():
        marks.append(Mark("line", age, rates["q_fitted"], name="Termination table"))
    plot = Plot(marks, Axis("Age"), Axis("Chance of ending within a year", percent, low=0))
    return Chart("Termination by age", "By any cause, with exact 95% intervals.", [plot])


def _hazard_ratios(source: ReportData) -> Chart | None:
    terms = source.frame(
        "from results.cox_coefficients where model = 'complete_case' and estimate is not null "
        f"order by term_order limit {MOST_ROWS}"
    )
    if terms.empty:
        return None
    middle, lower, upper = (
        terms[f"hazard_ratio{side}"].clip(0.01, 100) for side in ("", "_lower", "_upper")
    )
    names = [capitalised(term_name(term)) for term in terms["term"]]
    return Chart(
        "Hazard ratios",
        "The Cox model of complete cases, with 95% intervals. Above 1, claims end sooner. A "
        "number's ratio is for one more unit of it.",
        [intervals(names, (middle, lower, upper), Axis("Hazard ratio", is_log=True))],
    )


SECTION = ReportSection("termination", "How long claims stay open", _blocks, ("termination",))
