"""Deaths against the tables and the fitted curve."""

import json
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from claimlife.actuarial.actual_expected import poisson_interval
from claimlife.outputs.report import charts
from claimlife.outputs.report.blocks import Blocks, Chart, Source, words
from claimlife.settings.base import slug

TITLE = "Mortality"
ANALYSES = ("mortality",)

MOST_LEVELS = 10


def blocks(source: Source) -> Blocks:
    ((settings,),) = source.rows("select settings from audit.build")
    study = json.loads(settings)["mortality"]
    yield _rates(source, study["tables"], is_exact=study["exposure"] == "exact")
    yield source.grid(
        "Actual against expected",
        f"The {100 * study['confidence']:g}% interval is exact by count, "
        "and approximate by amount.",
        "results.actual_expected where variable = 'all' order by weight desc, life_table",
        ("Table", "life_table", "text"),
        ("By", "weight", "text"),
        ("Actual", "actual", "whole"),
        ("Expected", "expected", "tenths"),
        ("Ratio", "ratio", "percent"),
        ("From", "ratio_lower", "percent"),
        ("To", "ratio_upper", "percent"),
        ("p", "p_value", "p"),
        ("Credibility", "limited_credibility", "fraction"),
    )
    yield _ratios(source, study["tables"][0], study["confidence"])
    yield source.grid(
        "Graduations",
        "A lower AIC is better. A small p says that the residuals are too large (chi-square), "
        "too one-sided (signs) or too clustered (runs).",
        "results.mortality_fits order by aic nulls last",
        ("Law", words("law"), "text"),
        ("Method", words("method"), "text"),
        ("AIC", "aic", "tenths"),
        ("Chi-square p", "chi_square_p_value", "p"),
        ("Signs p", "signs_p_value", "p"),
        ("Runs p", "runs_p_value", "p"),
        ("Not used because", "reason", "text"),
    )
    yield _exposure_map(source)


def _rates(source: Source, tables: list[str], *, is_exact: bool) -> Chart | None:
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
    fitted = source.frame(
        "select age, q_fitted, std_error from results.mortality_rates "
        "where law = 'makeham' and method = 'weighted_least_squares' order by age"
    )

    def draw(axes: Axes) -> None:
        seen = ages[ages["deaths"] > 0]
        lower, upper = (
            n / seen["lives"] for n in poisson_interval(seen["deaths"].to_numpy(), 0.95)
        )
        axes.vlines(seen["age"], lower, np.minimum(upper, 1), color=charts.GREY, linewidth=0.8)
        axes.plot(seen["age"], seen["deaths"] / seen["lives"], "o", color="#333", label="Observed")
        if len(fitted):
            q, margin = fitted["q_fitted"], 1.96 * fitted["std_error"]
            axes.plot(fitted["age"], q, label="Fitted Makeham")
            axes.fill_between(fitted["age"], np.maximum(q - margin, q / 20), q + margin, alpha=0.2)
        for index, table in enumerate(tables):
            rate = ages[f"table_{index}"]
            colour = charts.COLOURS[1 + index % 6]
            q = -np.expm1(-rate) if is_exact else rate
            axes.plot(ages["age"], q, "--", color=colour, label=charts.label(table))
        axes.set(yscale="log", xlabel="Age", ylabel="Chance of dying within a year")
        axes.yaxis.set(major_formatter=charts.percent, minor_formatter=NullFormatter())
        axes.legend(loc="lower right")

    return charts.chart(
        "Observed, fitted and standard mortality",
        "Bars and the band are 95% intervals. An age with no deaths has no point on this scale. "
        "Each table is weighted by the study's own mix of sexes.",
        draw,
        height=3.8,
    )


def _ratios(source: Source, table: str, confidence: float) -> Chart | None:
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

    def draw(variable: object, group: pd.DataFrame, axes: Axes) -> None:
        names = group["level"].tolist()
        charts.intervals(axes, names, group["ratio"], group["ratio_lower"], group["ratio_upper"])
        axes.axvline(1, color=charts.RED, linewidth=1)
        axes.set_xlim(0, min(axes.get_xlim()[1], max(3, 1.3 * group["ratio"].max())))
        axes.set_title(charts.label(variable).capitalize())
        axes.xaxis.set(major_formatter=charts.percent, major_locator=MaxNLocator(4))

    return charts.panels(
        f"Actual over expected deaths on {table}, by group",
        f"With exact {100 * confidence:g}% intervals. "
        f"Each panel shows its {MOST_LEVELS} largest groups at most.",
        [partial(draw, *group) for group in list(levels.groupby("variable"))[:9]],
        across=3,
        height=2.1,
    )


def _exposure_map(source: Source) -> Chart | None:
    cells = source.frame(
        "select age, calendar_year, sum(lives) as lives from marts.fct_experience group by all"
    )
    if cells.empty:
        return None
    years, ages = (np.arange(cells[c].min(), cells[c].max() + 1) for c in ("calendar_year", "age"))
    lives = cells.pivot(index="calendar_year", columns="age", values="lives")

    def draw(axes: Axes) -> None:
        image = axes.imshow(
            lives.reindex(index=years, columns=ages),
            extent=(ages[0] - 0.5, ages[-1] + 0.5, years[0] - 0.5, years[-1] + 0.5),
            origin="lower",
            aspect="auto",
            interpolation="none",
            cmap="Blues",
            vmin=0,
        )
        axes.figure.colorbar(image, label="Lives", format=charts.plain)
        axes.set(xlabel="Age", ylabel="Year")
        axes.set_yticks(years[:: 1 + len(years) // 12])
        axes.grid(visible=False)

    return charts.chart(
        "Exposure by age and year", "Where the study has evidence.", draw, height=2.8
    )
