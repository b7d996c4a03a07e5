"""The estimate in a terminal: a small table, what it must be read with, and how it has moved."""

from collections.abc import Mapping
from typing import Any

import duckdb

from claimlife.analyses.unpaid.components import COMPONENTS, NO_AMOUNTS
from claimlife.outputs.aligned_text import print_table
from claimlife.outputs.figures import Summary, medical_interest_in_words, read_summary
from claimlife.outputs.names import percent
from claimlife.outputs.rounding import footed
from claimlife.phrases import counted

Record = Mapping[str, Any]
"""What `estimate_record` gives."""

_BY_COMPONENT = """
    select
        component, sum(claims), sum(paid)::double, sum(case_reserve)::double, sum(unpaid)::double,
        sum(discounted)::double
    from results.unpaid_by_year group by component order by list_position(?, component)
"""


def estimate_record(connection: duckdb.DuckDBPyConnection) -> dict[str, Any] | None:
    """The estimate as plain data, or None if the warehouse has none."""
    return _record(read_summary(connection, ""))


def print_headline(connection: duckdb.DuckDBPyConnection, replaced: Record | None = None) -> None:
    """`replaced` is the estimate of the warehouse that this one has just replaced."""
    summary = read_summary(connection, "")
    if not (record := _record(summary)):
        print(NO_AMOUNTS)
        return
    components, *columns = zip(
        *connection.execute(_BY_COMPONENT, [list(COMPONENTS)]).fetchall(), strict=True
    )
    names = [*(COMPONENTS[component] for component in components), "Total"]
    rows = [list(row) for row in zip(names, *map(_with_total, columns), strict=True)]
    if summary.has_cover:
        net = (round(record[measure]) for measure in ("retained", "retained_discounted"))
        rows.append(["Net of excess cover", None, None, None, *net])
    print_table(["Component", "Claims", "Paid", "Case", "Unpaid", summary.discounted_label], rows)
    moved = movement_in_words(replaced, record) if replaced else ""
    booked = _since_booked(record, replaced)
    print("\n".join(filter(None, [_basis_in_words(summary), moved, booked])))


def movement_in_words(before: Record, after: Record) -> str:
    """What a refresh did to each measure that it moved."""
    names = {"unpaid": "unpaid", "discounted": "discounted"}
    if before["has_cover"] or after["has_cover"]:
        names |= {"retained": "net", "retained_discounted": "net discounted"}
    moves = [
        f"{name} by {_change(before[measure], after[measure])}"
        for measure, name in names.items()
        if round(after[measure]) != round(before[measure])
    ]
    is_same_day = before["valuation_date"] == after["valuation_date"]
    since = "" if is_same_day else f" from its figure at {before['valuation_date']}"
    if not moves:
        return f"This refresh did not move the estimate{since}."
    return f"This refresh moved the estimate{since}: {', '.join(moves)}."


def _record(summary: Summary) -> dict[str, Any] | None:
    if not summary.estimate:
        return None
    last = summary.last_booking
    return {
        "valuation_date": str(summary.valuation_date),
        "built_at": summary.built_at.isoformat(),
        **summary.estimate._asdict(),
        "has_cover": summary.has_cover,
        "is_booked": summary.is_booked,
        "last_booked": last
        and {"valuation_date": str(last.valuation_date), **last.amounts._asdict()},
    }


def _since_booked(record: Record, replaced: Record | None) -> str:
    if not (last := record["last_booked"]):
        return "This figure is booked." if record["is_booked"] else ""
    is_said = replaced and all(replaced[key] == last[key] for key in ("valuation_date", "unpaid"))
    if is_said and not record["is_booked"]:
        return "The earlier figure was booked, and this one is not."
    return (
        f"{'Booked' if record['is_booked'] else 'Not booked'}. Unpaid has moved by "
        f"{_change(last['unpaid'], record['unpaid'])} from the {last['unpaid']:,.0f} booked for "
        f"{last['valuation_date']}."
    )


def _change(before: float, after: float) -> str:
    change = round(after) - round(before)
    return f"{change:+,}" + (f" ({change / before:+.1%})" if change and before > 0 else "")


def _basis_in_words(summary: Summary) -> str:
    basis = summary.basis
    interest = f"yield curve {basis['yield_curve']}" if basis.get("yield_curve") else None
    medical = percent(basis["medical_interest"]) if medical_interest_in_words(basis) else "none"
    terms = [
        f"life table {basis['table']}",
        (interest or f"interest {percent(basis['interest'])}")
        + (
            ""
            if basis.get("discount_medical") or summary.medical_share == 0
            else f" ({medical} on medical)"
        ),
        f"cost of living {percent(basis['cost_of_living'])}",
        f"medical trend {percent(basis['medical_trend'])}",
        *([counted(len(basis["segment"]), "segment")] if basis.get("segment") else []),
    ]
    start = "Made-up claims at" if summary.made_up else "At"
    scope = f" in {summary.currency}," if summary.currency else ""
    scope += f" as of {summary.as_of}," if summary.as_of else ""
    name = f'basis "{basis["name"]}"'
    return f"{start} {summary.valuation_date},{scope} on {name}: {', '.join(terms)}."


def _with_total(amounts: tuple[float | None, ...]) -> list[int | None]:
    wholes = footed([amount or 0 for amount in amounts])
    shown = [None if a is None else whole for a, whole in zip(amounts, wholes, strict=True)]
    return [*shown, None if all(each is None for each in shown) else sum(wholes)]
