"""How long claims stay open: survival curves, the Cox model and its diagnostics."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from claimlife.outputs.report import charts
from claimlife.outputs.report.blocks import MOST_ROWS, Blocks, Chart, Source, words

TITLE = "Claim termination"
ANALYSES = ("termination",)

POINTS_PER_CURVE = 150
MOST_CURVES = 5


def blocks(source: Source) -> Blocks:
    if not source.rows("from results.survival_curves limit 1"):
        return
    yield source.grid(
        "The cohort",
        "",
        "marts.termination_cohort order by step_order",
        ("Step", words("step"), "text"),
        ("Claims excluded", "claims_excluded", "whole"),
        ("Claims remaining", "claims_remaining", "whole"),
    )
    yield _survival(source)
    yield _rates(source)
    yield source.grid(
        "Cox models",
        "Concordance is the share of pairs of claims put in the right order; chance gives 0.5.",
        "results.cox_models order by model",
        ("Model", words("model"), "text"),
        ("Formula", "formula", "text"),
        ("Claims", "claims", "whole"),
        ("Ended", "terminations", "whole"),
        ("Concordance", "concordance", "fraction"),
    )
    yield _hazard_ratios(source)
    yield _diagnostics(source)
    yield source.grid(
        "Tests of the complete-case model",
        "A small p for proportional hazards says that a term's effect changes with time.",
        "results.cox_tests where model = 'complete_case' order by term != 'all', test, p_value",
        ("Test", words("test"), "text"),
        ("Term", "term", "text"),
        ("Chi-square", "chi_square", "tenths"),
        ("Degrees of freedom", "degrees_of_freedom", "whole"),
        ("p", "p_value", "p"),
    )


def _survival(source: Source) -> Chart:
    factors = source.rows(
        "select variable from results.log_rank_tests where exit_cause = 'any' "
        "order by p_value, chi_square desc, variable limit 3"
    )
    # The axis ends where one claim in a hundred is left, or else a long tail would fill it.
    ((last_day,),) = source.rows(
        "select coalesce(min(days) filter (survival < 0.01), max(days)) "
        "from results.survival_curves where variable = 'all'"
    )
    unit, days = ("Years", 365.25) if last_day > 730 else ("Days", 1)

    def draw(variable: str, axes: Axes) -> None:
        curves = source.frame(
            f"""
            with largest as (
                select level from results.survival_medians where variable = $1
                order by claims desc, level limit {MOST_CURVES}
            )
            select * from results.survival_curves semi join largest using (level)
            where variable = $1 and days <= $2
            qualify days = max(days) over (partition by level, days * {POINTS_PER_CURVE} // $2)
            order by level, days
            """,
            variable,
            last_day,
        )
        for level, curve in curves.groupby("level"):
            time = curve["days"] / days
            name = "Still open" if variable == "all" else charts.label(level)
            axes.step([0, *time], [1, *curve["survival"]], where="post", label=name)
            if variable == "all":
                limits = curve["survival_lower"], curve["survival_upper"]
                axes.fill_between(time, *limits, step="post", alpha=0.25)
                axes.step(time, curve["death_incidence"], where="post", label="Ended by death")
        axes.set(ylim=(0, 1.02), xlim=(0, None), xlabel=f"{unit} since injury")
        axes.set_title("All claims" if variable == "all" else f"By {charts.label(variable)}")
        axes.yaxis.set_major_formatter(charts.percent)
        axes.legend()

    return charts.panels(
        "The chance that a claim is still open",
        "Kaplan-Meier, with late entry and a 95% band; then by the factors that the log-rank test "
        f"finds strongest, each with its {MOST_CURVES} largest levels at most.",
        [partial(draw, variable) for (variable,) in [("all",), *factors]],
    )


def _rates(source: Source) -> Chart | None:
    rates = source.frame("from results.termination_rates where sex = 'all' order by age")
    if rates.empty:
        return None

    def draw(axes: Axes) -> None:
        axes.vlines(rates["age"], rates["q_lower"], rates["q_upper"], color=charts.GREY, lw=0.8)
        axes.plot(rates["age"], rates["q_observed"], "o", color="#333", label="Observed")
        if rates["q_fitted"].notna().any():
            axes.plot(rates["age"], rates["q_fitted"], label="Termination table")
        axes.plot(rates["age"], rates["q_table"], "--", color=charts.RED, label="Life table")
        axes.set(xlabel="Age", ylabel="Chance of ending within a year", ylim=(0, None))
        axes.yaxis.set_major_formatter(charts.percent)
        axes.legend(loc="upper center")

    return charts.chart("Termination by age", "By any cause, with exact 95% intervals.", draw)


def _hazard_ratios(source: Source) -> Chart | None:
    terms = source.frame(
        "from results.cox_coefficients where model = 'complete_case' and estimate is not null "
        f"order by term_order limit {MOST_ROWS}"
    )
    if terms.empty:
        return None

    def draw(axes: Axes) -> None:
        limits = (terms[f"hazard_ratio_{side}"].clip(0.01, 100) for side in ("lower", "upper"))
        charts.intervals(axes, terms["term"].tolist(), terms["hazard_ratio"], *limits)
        axes.axvline(1, color=charts.RED, linewidth=1)
        axes.set(xscale="log", xlabel="Hazard ratio")
        low, high = axes.get_xlim()
        minor = charts.plain if high / low < 12 else NullFormatter()
        axes.xaxis.set(major_formatter=charts.plain, minor_formatter=minor)

    return charts.chart(
        "Hazard ratios",
        "The complete-case model, with 95% intervals. Above 1, claims end sooner. A number's ratio "
        "is for one more unit of it.",
        draw,
        height=0.9 + 0.21 * len(terms),
    )


def _diagnostics(source: Source) -> Chart | None:
    bins = source.frame(
        """
        select diagnostics.* from results.cox_diagnostics as diagnostics
        left join results.cox_tests as tests on tests.term = diagnostics.term
            and model = 'complete_case' and test = 'proportional_hazards'
        qualify dense_rank() over (partition by diagnostic order by p_value, diagnostics.term) <= 2
        order by diagnostic, diagnostics.term, bin
        """
    )
    if bins.empty:
        return None
    axis_names = {
        "cox_snell": ("Cox-Snell residual", "Its cumulative hazard"),
        "deviance": ("Risk score", "Deviance residual"),
        "martingale": ("The term's value", "Martingale residual"),
        "schoenfeld": ("Days since injury", "Coefficient then"),
        "scaled_score": ("The term's value", "Scaled score residual"),
    }

    def draw(diagnostic: str, term: str, points: pd.DataFrame, axes: Axes) -> None:
        x, y, margin = points["x"], points["y"], 1.96 * points["std_error"]
        if diagnostic in ("deviance", "scaled_score"):
            axes.vlines(x, points["y_min"], points["y_max"], color=charts.GREY, linewidth=0.8)
        else:
            axes.vlines(x, y - margin, y + margin, color=charts.GREY, linewidth=0.8)
        axes.plot(x, y, "o", markersize=2.5)
        if diagnostic == "cox_snell":
            axes.axline((0, 0), slope=1, color=charts.RED, linewidth=1)
        else:
            level = (y * points["claims"]).sum() / points["claims"].sum()
            axes.axhline(level if diagnostic == "schoenfeld" else 0, color=charts.RED, linewidth=1)
        axes.set(xlabel=axis_names[diagnostic][0], ylabel=axis_names[diagnostic][1])
        name = charts.label(diagnostic).capitalize().replace("Cox snell", "Cox-Snell")
        axes.set_title(name if term == "all" else f"{name}: {charts.label(term, 20)}")

    return charts.panels(
        "Cox diagnostics",
        "Residuals in bins, which should follow the red line. Bars are 95% intervals, or for "
        "deviance and score residuals the whole range. At most two terms are shown: those whose "
        "hazards look least proportional.",
        [
            partial(draw, str(diagnostic), str(term), points)
            for (diagnostic, term), points in bins.groupby(["diagnostic", "term"])
        ],
        across=3,
        height=2.2,
    )
