"""The estimate by component and year of injury, and its bridge from the case reserves."""

from claimlife.analyses.unpaid.components import COMPONENTS, METHODS
from claimlife.outputs.names import name_of
from claimlife.outputs.report.blocks import Blocks, Exhibit, ExhibitCell, grid_of
from claimlife.outputs.report.report_data import Column, ReportData, by_injury_year, combined
from claimlife.outputs.report.section import ReportSection
from claimlife.outputs.rounding import cross_footed, footed

_AMOUNTS = "sum(columns('^(claims|paid|case_reserve|unpaid|discounted|retained.*)$'))"
_ORDER = f"list_position({list(COMPONENTS)}, component)"
_FROM_FILES = ("in_latest_files", "in_earlier_files")


def _blocks(source: ReportData) -> Blocks:
    summary = source.summary
    measures: list[Column] = [
        (heading, name, "sum") for name, heading in source.measures("Unpaid").items()
    ]
    yield source.grid(
        "Unpaid by component",
        f"{summary.discounting} Paid and case reserves are as the files report them.",
        f"(select component, {_AMOUNTS} from results.unpaid_by_year group by 1) order by {_ORDER}",
        ("Component", "component", COMPONENTS),
        ("Claims", "claims", "sum"),
        ("Paid to date", "paid", "sum"),
        ("Case reserves", "case_reserve", "sum"),
        *measures,
    )
    years = by_injury_year("results.unpaid_by_year", _AMOUNTS)
    yield source.grid(
        "From paid to ultimate cost, by year of injury",
        f"{source.gross} Beyond case is what the estimate adds to the case reserves, often called "
        "IBNR. The ultimate cost is paid plus unpaid.",
        years,
        ("Injury year", "label", "text"),
        ("Claims", "claims", "sum"),
        ("Paid to date", "paid", "sum"),
        ("Case reserves", "case_reserve", "sum"),
        ("Beyond case", combined(["Unpaid"], ["Case reserves"]), "whole"),
        ("Unpaid", "unpaid", "sum"),
        ("Ultimate cost", combined(["Paid to date", "Unpaid"]), "whole"),
    )
    yield _by_year_and_component(source)
    gross, _, *net = source.measures("Unpaid").values()
    excess: list[Column] = [("Excess insurers' share", combined([gross], net[:1]), "whole")]
    yield source.grid(
        "Unpaid by year of injury" + (", gross and net" if net else ", with its present value"),
        summary.discounting + (" The excess insurers' share is undiscounted." if net else ""),
        years,
        ("Injury year", "label", "text"),
        *measures[:2],
        *(excess if net else []),
        *measures[2:],
    )
    if len(summary.settings["source"]) > 1:
        yield source.grid(
            "Unpaid by source of claim files",
            summary.discounting,
            f"(select source, {_AMOUNTS} from results.unpaid_by_year group by 1) order by source",
            ("Source", "source", "text"),
            ("Claims", "claims", "sum"),
            ("Case reserves", "case_reserve", "sum"),
            *measures,
        )
    yield _bridge(source)


def _by_year_and_component(source: ReportData) -> Exhibit | None:
    held = source.rows(
        f"select component from results.unpaid_by_year where unpaid != 0 group by 1 order by "
        f"{_ORDER}"
    )
    if len(held) < 2:
        return None
    components = [component for (component,) in held]
    sums = (f"coalesce(sum(unpaid) filter (component = '{c}'), 0)::double" for c in components)
    years = source.rows(f"from {by_injury_year('results.unpaid_by_year', *sums)}")
    cells = cross_footed([amounts for _, _, *amounts in years])
    cells.append([sum(column) for column in zip(*cells, strict=True)])
    labels = [*(label for _, label, *_ in years), "Total"]
    return grid_of(
        "Unpaid by year of injury and component",
        source.gross,
        [
            ("Injury year", "text"),
            *((name_of(component, COMPONENTS), "whole") for component in components),
            ("Total", "whole"),
        ],
        [[label, *row, sum(row)] for label, row in zip(labels, cells, strict=True)],
        totals=[-1],
    )


def _bridge(source: ReportData) -> Exhibit | None:
    if not (estimate := source.summary.estimate):
        return None
    steps = source.rows(
        "select component, step, claims, amount::double from results.unpaid_bridge "
        "where amount != 0 order by step_order"
    )
    filed = [step for step in steps if step[1] in _FROM_FILES]
    added = [step for step in steps if step[1] not in _FROM_FILES]
    case = round(sum(step[3] for step in filed))
    rows: list[list[object]] = []
    totals = []
    for part, amount, title, total in (
        (filed, case, "Case reserves", case),
        (added, round(estimate.unpaid) - case, "The estimate", round(estimate.unpaid)),
    ):
        wholes = footed([step[3] for step in part], amount)
        rows += [
            [component, _step_name(component, step), claims, whole]
            for (component, step, claims, _), whole in zip(part, wholes, strict=True)
        ]
        totals.append(len(rows))
        rows.append([ExhibitCell(title), None, None, total])
    return grid_of(
        "From the case reserves to the estimate",
        f"{source.gross} Each step after the case reserves is what a method adds to them.",
        [("Component", COMPONENTS), ("Step", "text"), ("Claims", "whole"), ("Amount", "whole")],
        rows,
        totals=totals,
    )


def _step_name(component: str, step: str) -> str:
    filed = dict(
        zip(_FROM_FILES, ("In the latest files", "Carried from earlier files"), strict=True)
    )
    return "Added" if step == component and step not in METHODS else name_of(step, filed | METHODS)


SECTION = ReportSection("estimate", "The estimate", _blocks, ("unpaid",), blocks_first=1)
