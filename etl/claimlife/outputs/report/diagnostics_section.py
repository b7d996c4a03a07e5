"""How well the studies' models fit, for a reviewing actuary."""

import pandas as pd

from claimlife.outputs.charts import GREY, RED, Axis, Mark, Plot, label, year
from claimlife.outputs.names import name_of, term_name
from claimlife.outputs.report.blocks import Blocks, Chart
from claimlife.outputs.report.report_data import ReportData
from claimlife.outputs.report.section import ReportSection

MOST_YEARS = 30

_AXES = {
    "cox_snell": ("Cox-Snell residual", "Its cumulative hazard"),
    "deviance": ("Risk score", "Deviance residual"),
    "martingale": ("The term's value", "Martingale residual"),
    "schoenfeld": ("Days since injury", "Coefficient then"),
    "scaled_score": ("The term's value", "Scaled score residual"),
}


def _blocks(source: ReportData) -> Blocks:
    yield source.grid(
        "Graduations of mortality",
        "A lower AIC is better. A small p says that the residuals are too large (chi-square), "
        "too one-sided (signs) or too clustered (runs).",
        "results.mortality_fits order by aic nulls last",
        ("Law", "law", "code"),
        ("Method", "method", "code"),
        ("AIC", "aic", "tenths"),
        ("Chi-square p", "chi_square_p_value", "p"),
        ("Signs p", "signs_p_value", "p"),
        ("Runs p", "runs_p_value", "p"),
        ("Not used because", "reason", "phrase"),
    )
    if source.has("results.actual_expected"):
        yield _exposure_map(source)
    yield source.grid(
        "Cox models",
        "Concordance is the share of pairs of claims put in the right order; chance gives 0.5.",
        "results.cox_models order by model",
        ("Model", "model", "code"),
        ("Formula", "formula", "term"),
        ("Claims", "claims", "whole"),
        ("Ended", "terminations", "whole"),
        ("Concordance", "concordance", "fraction"),
    )
    yield source.grid(
        "Tests of the Cox model of complete cases",
        "A small p for proportional hazards says that a term's effect changes with time.",
        "results.cox_tests where model = 'complete_case' order by term != 'all', test, p_value",
        ("Test", "test", "code"),
        ("Term", "term", "term"),
        ("Chi-square", "chi_square", "tenths"),
        ("Degrees of freedom", "degrees_of_freedom", "whole"),
        ("p", "p_value", "p"),
    )
    yield _residuals(source)


def _exposure_map(source: ReportData) -> Chart | None:
    cells = source.frame(
        "select age, calendar_year, sum(lives) as lives from marts.fct_experience group by 1, 2 "
        f"having sum(lives) > 0 qualify calendar_year > max(calendar_year) over () - {MOST_YEARS} "
        "order by all"
    )
    if cells.empty:
        return None
    most = cells["lives"].max()
    tiles = Mark("tiles", cells["age"], cells["calendar_year"], 0.05 + 0.95 * cells["lives"] / most)
    return Chart(
        "Where the mortality study has evidence",
        f"Lives by age and year. The darkest is {most:,.0f}.",
        [Plot([tiles], Axis("Age"), Axis(format=year, unit=1))],
    )


def _residuals(source: ReportData) -> Chart | None:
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
    return Chart(
        "Cox diagnostics",
        "Residuals in bins, which should follow the red line. Bars are 95% intervals, or for "
        "deviance and score residuals the whole range. At most two terms are shown: those whose "
        "hazards look least proportional.",
        [
            _residual_plot(str(diagnostic), str(term), points)
            for (diagnostic, term), points in bins.groupby(["diagnostic", "term"])
        ],
        across=3,
    )


def _residual_plot(diagnostic: str, term: str, points: pd.DataFrame) -> Plot:
    x, y, margin = points["x"], points["y"], 1.96 * points["std_error"]
    is_ranged = diagnostic in ("deviance", "scaled_score")
    ends = (points["y_min"], points["y_max"]) if is_ranged else (y - margin, y + margin)
    level = (y * points["claims"]).sum() / points["claims"].sum() * (diagnostic == "schoenfeld")
    reach = [x.min(), x.max()]
    marks = [
        Mark("whiskers", x, *ends, colour=GREY),
        Mark("dots", x, y),
        Mark("line", reach, reach if diagnostic == "cox_snell" else [level, level], colour=RED),
    ]
    title = name_of(diagnostic) + ("" if term == "all" else f": {label(term_name(term), 26)}")
    across, up = _AXES[diagnostic]
    return Plot(marks, Axis(across), Axis(up), title)


SECTION = ReportSection("diagnostics", "Diagnostics", _blocks)
