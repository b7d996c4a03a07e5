"""Deaths against the tables and the fitted curve."""

import numpy as np

from claimlife.actuarial.mortality.actual_expected import poisson_interval
from claimlife.outputs.charts import COLOURS, GREY, INK, Axis, Mark, Plot, intervals, label
from claimlife.outputs.names import level_name, name_of, percent, table_name
from claimlife.outputs.report.blocks import Blocks, Chart
from claimlife.outputs.report.report_data import ReportData
from claimlife.outputs.report.section import ReportSection
from claimlife.settings.base import slug

MOST_LEVELS = 10
MOST_GROUPINGS = 9


def _blocks(source: ReportData) -> Blocks:
    study = source.summary.settings["mortality"]
    yield _rates(source, study["tables"], is_exact=study["exposure"] == "exact")
    yield source.grid(
        "Actual against expected",
        f"The {percent(study['confidence'])} interval is exact by count, and approximate by "
        "amount.",
        "results.actual_expected where variable = 'all' order by weight desc, life_table",
        ("Table", "life_table", "life_table"),
        ("By", "weight", "code"),
        ("Actual", "actual", "whole"),
        ("Expected", "expected", "tenths"),
        ("Ratio", "ratio", "percent"),
        (("Interval", "From"), "ratio_lower", "percent"),
        (("Interval", "To"), "ratio_upper", "percent"),
        ("p", "p_value", "p"),
        ("Credibility", "limited_credibility", "fraction"),
    )
    yield _ratios(source, study["tables"][0], study["confidence"])


def _rates(source: ReportData, tables: list[str], *, is_exact: bool) -> Chart | None:
    exposure = "years" if is_exact else "lives"
    expected = ", ".join(
        f"sum(expected_deaths_{slug(table)}) / sum({exposure}) as table_{index}"
        for index, table in enumerate(tables)
    )
    ages = source.frame(
        f"select age, sum(lives) as lives, sum(deaths)::double as deaths, {expected} "
        "from marts.fct_experience group by age order by age"
    )
    if not ages["deaths"].sum():
        return None
    seen = ages[ages["deaths"] > 0]
    lower, upper = (n / seen["lives"] for n in poisson_interval(seen["deaths"].to_numpy(), 0.95))
    marks = [
        Mark("whiskers", seen["age"], lower, np.minimum(upper, 1), colour=GREY),
        Mark("dots", seen["age"], seen["deaths"] / seen["lives"], name="Observed", colour=INK),
    ]
    fitted = source.frame(
        "select age, q_fitted, std_error from results.mortality_rates "
        "where law = 'makeham' and method = 'weighted_least_squares' order by age"
    )
    if len(fitted):
        q, margin = fitted["q_fitted"], 1.96 * fitted["std_error"]
        marks += [
            Mark("band", fitted["age"], np.maximum(q - margin, q / 20), q + margin),
            Mark("line", fitted["age"], q, name="Fitted Makeham"),
        ]
    for index, table in enumerate(tables):
        rate, name = ages[f"table_{index}"], label(table_name(table))
        chance = -np.expm1(-rate) if is_exact else rate
        marks.append(Mark("dashes", ages["age"], chance, None, name, COLOURS[1 + index % 6]))
    return Chart(
        "Observed, fitted and standard mortality",
        "Bars and the band are 95% intervals. An age with no deaths has no point on this scale. "
        "Each table is weighted by the study's own mix of sexes.",
        [Plot(marks, Axis("Age"), Axis("Chance of dying within a year", percent, is_log=True))],
    )


def _ratios(source: ReportData, table: str, confidence: float) -> Chart | None:
    levels = source.frame(
        f"""
        select * from results.actual_expected
        where life_table = ? and weight = 'count' and ratio is not null and variable != 'age'
        qualify count(*) over (partition by variable) > 1
            and rank() over (partition by variable order by expected desc, level) <= {MOST_LEVELS}
        order by variable, level_order
        """,
        table,
    )
    if not levels["actual"].sum():
        return None
    groups = sorted(list(levels.groupby("variable"))[:MOST_GROUPINGS], key=lambda g: len(g[1]))
    plots = [
        intervals(
            [label(level_name(str(variable), level), 18) for level in group["level"]],
            (group["ratio"], group["ratio_lower"], group["ratio_upper"]),
            Axis(
                format=percent,
                low=0,
                high=max(1.1, min(group["ratio_upper"].max(), 3), 1.1 * group["ratio"].max()),
                unit=0.5,
            ),
            name_of(str(variable)),
        )
        for variable, group in groups
    ]
    return Chart(
        f"Actual over expected deaths on {table_name(table)}, by group",
        f"With exact {percent(confidence)} intervals, cut off at the right. "
        f"Each panel shows its {MOST_LEVELS} largest groups at most.",
        plots,
        across=3,
    )


SECTION = ReportSection("mortality", "Mortality", _blocks, ("mortality",))
