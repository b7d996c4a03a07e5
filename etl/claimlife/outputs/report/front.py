"""Page one, which a board can be handed alone. Each part is bounded, so that it fits one page."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from claimlife.analyses.unpaid.components import COMPONENTS, NO_AMOUNTS
from claimlife.outputs.assumptions import setting_name, value_in_words
from claimlife.outputs.figures import Measures, Summary
from claimlife.outputs.names import long_date, name_of
from claimlife.outputs.report import limits_section, movement_section, uncertainty_section
from claimlife.outputs.report.blocks import number, shortened
from claimlife.outputs.report.remarks import Remark
from claimlife.outputs.report.report_data import ReportData
from claimlife.outputs.report.waterfall import Step, waterfall
from claimlife.phrases import counted, listed

MATERIAL = 0.05
"""A board is told of a warning with this share of the estimate at stake."""
MOST_WARNINGS = 3
WARNING_CHARACTERS = 570
"""For all of them together."""
MOST_SENSITIVITIES = 6

_WORTH_KNOWING_UNMEASURED = ("unpaid", "quality")
"""The analyses whose warnings may be large though no amount can be put on them."""
_STUDIES = ("mortality", "termination", "reopening")
_EARLIER_RELEASE = (
    "There is no estimate, since an earlier release made these results. A refresh will make one."
)


def front_page(source: ReportData, remarks: Sequence[Remark]) -> dict[str, Any]:
    summary = source.summary
    booking = summary.booking if summary.is_booked else None
    page = {
        "title": shortened(summary.title, 90),
        "badge": "Booked" if booking else "A look back" if summary.as_of else "Not booked",
        "note": shortened(booking.note or "", 110) if booking else "",
        "data": _data(source),
        **_warnings(summary, remarks),
    }
    if not (estimate := summary.estimate):
        is_earlier = summary.version == "1.0.0"
        firsts = {r.analysis: r.words for r in reversed(remarks) if r.kind == "finding"}
        return page | {
            "no_estimate": _EARLIER_RELEASE if is_earlier else NO_AMOUNTS,
            "findings": [firsts[study].statement for study in _STUDIES if study in firsts],
        }
    return page | {
        "no_estimate": "",
        "headline": in_short(estimate.unpaid),
        "comparison": _comparison(summary, estimate),
        "range": _range(summary, estimate),
        "bridge": _bridge(source, estimate),
        "movement": _movement(source, estimate),
        **_sensitivities(source),
        "assumptions": _assumptions(source),
        "omissions": limits_section.omissions(source),
    }


def in_short(amount: float) -> str:
    """
    >>> in_short(48_249_000), in_short(999_700_000), in_short(19_000.4)
    ('48.2 million', '1.00 billion', '19,000')
    """
    rounded = float(f"{amount:.3g}")
    for size, name in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if abs(rounded) >= size:
            return f"{f'{rounded / size:#.3g}'.rstrip('.')} {name}"
    return number(amount)


def _comparison(summary: Summary, estimate: Measures) -> str:
    def against(other: float, name: str) -> str:
        gap = estimate.unpaid - other
        if abs(gap) < 0.5:
            return f"the same as {name}"
        share = f" ({abs(gap) / other:,.1%})" if other > 0 else ""
        return f"{in_short(abs(gap))}{share} {'more' if gap > 0 else 'less'} than {name}"

    parts = []
    if booked := summary.earlier_booking:
        name = f"was booked at {long_date(booked.valuation_date)}"
        parts.append(against(booked.amounts.unpaid, name))
    if summary.case_reserve:
        parts.append(against(summary.case_reserve, "the case reserves"))
    return f"That is {', and '.join(parts)}." if parts else ""


def _range(summary: Summary, estimate: Measures) -> dict[str, Any] | None:
    if not {0.05, 0.8, 0.95} <= summary.needed.keys():
        return None
    points = {
        name: summary.needed[p][0] for name, p in (("low", 0.05), ("safe", 0.8), ("high", 0.95))
    }
    low, size = points["low"], points["high"] - points["low"]
    if size < 1:
        return None
    return {
        name: {
            "amount": in_short(amount),
            "at": round(min(100, max(0, 100 * (amount - low) / size)), 1),
        }
        for name, amount in (points | {"estimate": estimate.unpaid}).items()
    }


def _bridge(source: ReportData, estimate: Measures) -> list[Step]:
    rows = source.rows(
        "select component, sum(unpaid - coalesce(case_reserve, 0))::double "
        "from results.unpaid_by_year group by 1 order by list_position(?, component)",
        list(COMPONENTS),
    )
    case = source.summary.case_reserve
    return waterfall(
        ("Case reserves" if case is not None else "Case reserves (none given)", case or 0),
        [(name_of(component, COMPONENTS), amount) for component, amount in rows],
        ("The estimate", estimate.unpaid),
    )


def _movement(source: ReportData, estimate: Measures) -> list[Step]:
    if not (opening := source.summary.opening):
        return []
    day = opening.valuation_date
    return waterfall(
        (
            f"{'Booked' if opening.is_booked else 'Estimate'} at {day.day} {day:%b %Y}",
            opening.amounts.unpaid,
        ),
        [(name, amounts.unpaid) for name, amounts in movement_section.steps(source)],
        ("The estimate", estimate.unpaid),
    )


def _sensitivities(source: ReportData) -> dict[str, Any]:
    """An assumption that moves nothing is named, and has no rows."""
    changes = uncertainty_section.changes(source)
    moving = {name for name, _, amounts in changes if max(map(abs, amounts)) >= 0.5}
    idle = dict.fromkeys(name.lower() for name, _, _ in changes if name not in moving)
    return {
        "sensitivities": [each for each in changes if each[0] in moving][:MOST_SENSITIVITIES],
        "idle": listed(idle, "or"),
    }


def _assumptions(source: ReportData) -> dict[str, str]:
    settings, basis = source.summary.settings, source.summary.basis
    booked = {name: was for name, was, _ in movement_section.changed_assumptions(source)}

    def row(key: str, value: object, unit: str = "") -> dict[str, str]:
        name, now = setting_name(key), value_in_words(key, value)
        if name in booked:
            return {name: shortened(f"{now}{unit}, was {booked[name]}", 44)}
        return {name: shortened(now + unit, 40)}

    shown = {"Interest": "A yield curve"}
    if not basis.get("yield_curve"):
        shown = row("interest", basis["interest"], " a year")
    if source.has("results.unpaid_claims where method in ('lifetime', 'weighted_lifetime')"):
        for key, unit in (
            ("medical_trend", " a year"),
            ("cost_of_living", " a year"),
            ("table", ""),
        ):
            shown |= row(key, basis[key], unit)
    elif source.has("results.unpaid_claims where unpaid != 0 and method != 'case_reserve'"):
        shown["Inflation and mortality"] = "As in this book's past"
    else:
        shown["Inflation and mortality"] = "As in the case reserves"
    if ratio := settings["unpaid"]["unallocated_expense"]:
        shown |= row("unallocated_expense", ratio)
    if segments := len(basis.get("segment") or ()):
        shown["Except"] = f"In {counted(segments, 'segment')}"
    ((overrides, selections),) = source.rows("""
        select (select count(*) from results.unpaid_overrides where is_applied),
            (select count(*) from results.development_selections)
    """)
    judged = [
        counted(n, noun) for n, noun in ((overrides, "override"), (selections, "selection")) if n
    ]
    return shown | {"Set by judgement": " and ".join(judged) or "No overrides or selections"}


def _data(source: ReportData) -> str:
    """How much there is and how current it is."""
    ((claims, still_open, oldest, latest, received),) = source.rows("""
        select count(*), sum(is_open::int), min(valuation_date) filter (is_open),
            max(valuation_date), (select max(archived_at) from audit.loads)
        from marts.dim_claims
    """)
    if not latest:
        return "The files list no claims."
    behind = (
        f", and some open claims only to {long_date(oldest)}" * (oldest not in (None, latest))
        if oldest
        else ""
    )
    months = _months_between(latest, source.summary.built_at.date())
    span = counted(months, "month") if months < 24 else f"over {months // 12} years"
    age = f", {span} before these figures were made" if months >= 1 else ""
    of_them = "" if still_open is None else f", {still_open:,} of them open"
    return (
        f"The files used hold {counted(claims, 'claim')}{of_them}. "
        f"They run to {long_date(latest)}{age}{behind}."
        + (f" The last was received on {long_date(received)}." if received else "")
    )


def _months_between(start: date, end: date) -> int:
    return 12 * (end.year - start.year) + end.month - start.month - (end.day < start.day)


def _is_of_standing(remark: Remark) -> bool:
    """The head of the page already gives the gap from the figure booked for this date."""
    return "The booking stands." in str(remark.words)


def _warnings(summary: Summary, remarks: Sequence[Remark]) -> dict[str, Any]:
    own = [r for r in remarks if r.kind == "warning" and r.anchor == limits_section.SECTION.anchor]
    least = MATERIAL * abs(summary.estimate.unpaid) if summary.estimate else 0
    large = [r for r in own if r.amount and r.amount >= least and not _is_of_standing(r)]
    unknown = [r for r in own if not r.amount and r.analysis in _WORTH_KNOWING_UNMEASURED]
    shown = [*large, *unknown][:MOST_WARNINGS]
    return {
        "warnings": [
            {
                "amount": in_short(each.amount) if each.amount else "",
                "words": each.words.without_claims().brief(
                    WARNING_CHARACTERS // max(2, len(shown))
                ),
            }
            for each in shown
        ],
        "more_large": len(large[MOST_WARNINGS:]),
        "more_warnings": len(own) - len(shown),
    }
