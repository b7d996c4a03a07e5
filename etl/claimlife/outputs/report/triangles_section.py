"""The triangles, and the methods on them that stand beside the estimate."""

import pandas as pd

from claimlife.actuarial.development.methods import TITLES
from claimlife.actuarial.development.ultimates import TAIL_SOURCES
from claimlife.analyses.development.triangle_notes import LEAST_CLAIMS
from claimlife.outputs.charts.triangle_charts import by_method, diagnostic_panels
from claimlife.outputs.report.blocks import Blocks, Chart, Exhibit, grid_of
from claimlife.outputs.report.report_data import Column, ReportData, by_injury_year
from claimlife.outputs.report.section import ReportSection
from claimlife.phrases import quoted

YEARS_IN_A_TRIANGLE = 12
_UNITS = ((1e10, 1e6, "millions"), (1e6, 1e3, "thousands"), (0, 1, ""))
"""The least that a triangle's largest amount may be, for each unit."""

# A method is unknown for a year if it is for any source.
_BY_YEAR = by_injury_year(
    "results.development_by_year",
    "sum(columns('^(paid|incurred|tail|(reported|open|ultimate)_claims)$'))",
    *(f"if(count({m}) = count(*), sum({m}), null) as {m}" for m in TITLES),
    having="sum(reported_claims) > 0",
    total=True,
)


def _blocks(source: ReportData) -> Blocks:
    summary = source.rows(
        "select tail_factor, tail_source, claim_limit from results.development_summary"
    )
    if not summary:
        return
    ((factor, origin, limit),) = summary
    basis = source.gross + (f" Each claim is limited to {limit:,.0f}." if limit else "")
    sources = source.rows("select distinct source from results.development_by_year order by 1")
    if len(sources) < len(source.summary.settings["source"]):
        basis += f" The claims of {quoted(name for (name,) in sources)} only."
    cells = source.frame(
        "select injury_year as origin, development_months as months, * "
        "from results.development_diagnostics where reported_claims > 0 order by 1, 2"
    )
    ages = source.rows(
        "select distinct development_months from results.development_factors order by 1"
    )
    for measure, title in (("paid", "Paid to date"), ("incurred", "Paid plus case reserves")):
        yield _triangle(cells, measure, [age for (age,) in ages], title, basis)
    # Factors from a handful of claims would only mislead, unless the estimate rests on them.
    is_thin = cells.loc[cells["is_latest"], "reported_claims"].sum() < LEAST_CLAIMS
    if is_thin and not source.has("results.development_selections"):
        return
    yield source.grid(
        "Development factors",
        "Weighted by volume where observed. Each takes an amount from its age to the next, and the "
        "last is the tail.",
        """(from results.development_factors where measure = 'paid') as p
        left join (from results.development_factors where measure = 'incurred') as i using (lag)
        order by lag""",
        ("Months", "p.development_months", "text"),
        *(
            ((group, heading), f"{table}.{column}", format)
            for group, table in (("Paid", "p"), ("Incurred", "i"))
            for heading, column, format in (
                ("Origin", "source", "code"),
                ("Factor", "factor", "fraction"),
                ("To ultimate", "to_ultimate", "fraction"),
            )
        ),
    )
    has_weights = source.has("results.development_selections where item = 'weight'")
    methods = [method for method in TITLES if has_weights or method != "selected"]
    by_exposure = [method for method in methods if method.endswith(("ferguson", "cod"))]
    yield _ultimates(
        source,
        "Ultimate cost by each method",
        f"{basis} The blend is the mean of the chain ladders and case development. Its tail is an "
        f"assumption: {factor:.3f} on paid, {TAIL_SOURCES[origin]}.",
        {"paid": "Paid to date"}
        | {method: TITLES[method] for method in methods if method not in by_exposure}
        | {"tail": "Tail in blend"},
    )
    if source.has("results.development_by_year where paid_cape_cod is not null"):
        title = "Ultimate cost by the methods that use exposure"
        yield _ultimates(source, title, basis, {method: TITLES[method] for method in by_exposure})
    unpaid = source.frame(
        f"select injury_year, {', '.join(f'sum({m} - paid) as {m}' for m in methods)} "
        "from results.development_by_year group by all order by injury_year"
    ).set_index("injury_year")
    yield Chart("Unpaid by each method", basis, [by_method(unpaid, "")])
    yield source.grid(
        "Claims and average costs",
        f"{basis} The ultimate average is that of the selected estimate.",
        _BY_YEAR,
        ("Injury year", "label", "text"),
        ("Reported claims", "reported_claims", "whole"),
        ("Ultimate claims", "ultimate_claims", "sum"),
        ("Closed", "1 - open_claims / reported_claims", "percent"),
        ("Paid over incurred", "paid / nullif(incurred, 0)", "percent"),
        ("Average case reserve", "(incurred - paid) / nullif(open_claims, 0)", "whole"),
        ("Ultimate average", "selected / nullif(ultimate_claims, 0)", "whole"),
        totalled=True,
    )
    yield Chart(
        "How each year has developed",
        "A line that leaves the others shows a change in payment, reserving or closing, which the "
        "methods take for a change in cost.",
        diagnostic_panels(cells),
        across=2,
    )


def _ultimates(
    source: ReportData, title: str, caption: str, columns: dict[str, str]
) -> Exhibit | None:
    """A method that is unknown for some year has no total."""
    amounts: list[Column] = [(heading, column, "sum") for column, heading in columns.items()]
    year: Column = ("Injury year", "label", "text")
    return source.grid(title, caption, _BY_YEAR, year, *amounts, totalled=True)


def _triangle(
    cells: pd.DataFrame, measure: str, ages: list[int], title: str, basis: str
) -> Exhibit | None:
    origins = sorted(set(cells["origin"]))
    cells = cells[cells["origin"].isin(origins[-YEARS_IN_A_TRIANGLE:])].dropna(subset=measure)
    if cells.empty:
        return None
    largest = cells[["paid", "incurred"]].abs().max().max()
    unit, words = next((unit, words) for least, unit, words in _UNITS if largest >= least)
    amounts = cells.pivot(index="origin", columns="months", values=measure) / unit
    shown = amounts[[age for age in ages if age in amounts][:YEARS_IN_A_TRIANGLE]].rename(
        columns=str
    )
    if len(shown.columns) < len(amounts.columns):
        shown = shown.assign(Latest=amounts.ffill(axis=1).iloc[:, -1])
    latest = f" The latest {YEARS_IN_A_TRIANGLE} years." if len(origins) > len(shown) else ""
    return grid_of(
        f"{title}, in {words}" if words else title,
        basis + latest,
        [
            ("Injury year", "text"),
            *((("Months from the start of the year", age), "whole") for age in shown.columns),
        ],
        list(shown.astype(object).where(shown.notna(), None).itertuples(name=None)),
    )


SECTION = ReportSection("triangles", "Triangles", _blocks, ("development",))
