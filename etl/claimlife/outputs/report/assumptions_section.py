"""The methods and assumptions: all that a reviewer needs to make the same numbers."""

from claimlife.actuarial.development.methods import TITLES
from claimlife.analyses.unpaid.components import METHODS
from claimlife.outputs.assumptions import basis_rows, section_rows, segment_rows
from claimlife.outputs.names import name_of
from claimlife.outputs.report.blocks import Blocks, Exhibit, ExhibitCell, Text, grid_of
from claimlife.outputs.report.report_data import ReportData
from claimlife.outputs.report.section import ReportSection
from claimlife.phrases import quoted

MOST_JUDGEMENTS = 200

_HOW = {
    "lifetime": "The yearly benefit and the recurring medical cost are projected for as long as "
    "they are due, weighted by the chance of being alive to receive them.",
    "weighted_lifetime": "Recurring medical costs are projected, weighted by the chances of being "
    "alive and of the award staying open.",
    "regression": "The next year is forecast from each claim's case reserve, payments and age. "
    "Later years follow the way that this book's case reserves have run off.",
    "case_development": "Case reserves are run off as this book's have been, by years since "
    "injury.",
    "payments_per_claim": "Each open claim pays what this book's open claims have paid, for as "
    "long as they have stayed open.",
    "late_payments": "Closed claims are held at what this book's closed claims have gone on to "
    "cost.",
    "balcarek": "Closed claims are held at their chance of reopening times the cost of a "
    "reopening.",
    "case_reserve": "The adjuster's case reserve is taken, times any factor that is set, because "
    "there is too little history or detail for another method, or because the actuary chose it.",
    "override": "The actuary has given the amount, for the reason shown below.",
    "unreported": "Claims are counted by their delay in reporting, and those still to come cost "
    "the mean of the last three years' injuries.",
    "selection": "The actuary has given weight to triangle methods, as shown below.",
    "unallocated_expense": "The ratio that is set is applied to half of the case reserves and to "
    "all of the rest.",
}
_USED = """
    select method from (
        select method, unpaid from results.unpaid_claims
        union all
        select component, unpaid from results.unpaid_by_year
        where component in ('unreported', 'selection', 'unallocated_expense')
    )
    where unpaid != 0 group by method order by sum(unpaid) desc
"""
_NOT_OF_CLAIMS = {
    "unreported": "Not yet reported",
    "selection": "Selected weights",
    "unallocated_expense": "Unallocated expense",
}


def _blocks(source: ReportData) -> Blocks:
    settings = source.summary.settings
    names = METHODS | _NOT_OF_CLAIMS
    if used := {name_of(m, names): _HOW[m] for (m,) in source.rows(_USED) if m in _HOW}:
        yield Text(title="Methods, from the largest part of the estimate down", terms=used)
    bases = [basis["name"] for basis in settings["basis"]]
    others = " The others are used only in the study of permanent disability." * (len(bases) > 1)
    yield grid_of(
        "Assumptions",
        f"The estimate is on the basis {quoted(bases[:1])}.{others} Rates are yearly. "
        "Cost-of-living rises and medical trend apply to claims for life and awards; other claims "
        "carry on past inflation.",
        [("Assumption", "text"), *((name, "text") for name in bases)],
        basis_rows(settings),
    )
    if segments := segment_rows(settings):
        yield grid_of(
            "Segments with assumptions of their own",
            "Where a claim is in several, the first to state an assumption decides it.",
            [(heading, "text") for heading in ("Basis", "Segment", "Claims", "Assumes")],
            segments[:MOST_JUDGEMENTS],
            rows_left_out=len(segments[MOST_JUDGEMENTS:]),
        )
    yield source.grid(
        "Yield curves",
        "Yearly spot rates, for payments that many years after the valuation date.",
        "results.yield_curves group by yield_curve order by yield_curve",
        ("Curve", "yield_curve", "text"),
        *(
            (("Years", str(term)), f"max(spot_rate) filter (term = {term})", "rate")
            for term in (1, 2, 3, 5, 7, 10, 20, 30, 50)
        ),
    )
    yield source.grid(
        "The actuary's overrides",
        source.gross,
        "results.unpaid_overrides where is_applied order by position",
        ("For", "applies_to", "text"),
        ("Method", "method", METHODS),
        ("Unpaid", "unpaid", "whole"),
        ("Change", "change", "move"),
        ("Reason", "reason", "text"),
        most=MOST_JUDGEMENTS,
    )
    yield source.grid(
        "The actuary's selections",
        "",
        "results.development_selections order by line",
        ("Item", "item", "code"),
        ("Injury year", "injury_year", "text"),
        ("Lag", "lag", "text"),
        ("Method", "method", TITLES),
        ("Value", "value", "figure"),
        ("Reason", "reason", "text"),
        most=MOST_JUDGEMENTS,
    )
    yield source.grid(
        "Life tables",
        "",
        "results.life_tables order by life_table",
        ("Table", "life_table", "life_table"),
        ("Source", "upper(source[1]) || source[2:]", "phrase"),
        ("At the oldest ages", "closing_rule", "phrase"),
    )
    yield _other_settings(source)


def _other_settings(source: ReportData) -> Exhibit:
    parts: dict[str, list[str]] = {}
    for section, name, value in section_rows(source.summary.settings):
        parts.setdefault(section, []).append(f"{name}: {value}.")
    rows = [[section, ExhibitCell(" ".join(said))] for section, said in parts.items()]
    return grid_of(
        "Other settings", "Defaults included.", [("For", "text"), ("Settings", "text")], rows
    )


SECTION = ReportSection("assumptions", "Methods and assumptions", _blocks, ("tables",))
