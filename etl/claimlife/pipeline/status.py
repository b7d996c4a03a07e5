"""A project's state, as plain data for a person or a scheduler."""

from dataclasses import asdict
from datetime import date
from typing import Any

import duckdb

from claimlife.errors import ClaimlifeError
from claimlife.outputs.figures import Summary, read_summary
from claimlife.outputs.made_up import made_up_notice
from claimlife.outputs.note_list import bears_on_estimate
from claimlife.pipeline.changes import waiting_change
from claimlife.pipeline.integrity import staleness
from claimlife.pipeline.run_records import read_runs
from claimlife.project import Project
from claimlife.warehouse.format import check_format
from claimlife.warehouse.lock import is_held
from claimlife.warehouse.served import open_served

RUNS_SHOWN = 10

_SOURCES = """
    with loads as (
        select source, count(*) as files, sum(rows_rejected) as rows_rejected
        from audit.loads group by source
    ),
    evaluations as (
        select source, sum(report_count) as reports, max(evaluation_date) as latest_evaluation
        from marts.dim_evaluations group by source
    )
    select source, files, reports, rows_rejected, latest_evaluation
    from loads left join evaluations using (source) order by source
"""


def project_status(project: Project) -> dict[str, Any]:
    check_format(project)
    runs = read_runs(project, last=RUNS_SHOWN)
    if runs and runs[0].outcome == "running" and not is_held(project):
        runs[0].outcome = "interrupted"
    state: dict[str, Any] = dict.fromkeys(
        ["warehouse", "warehouse_error", "out_of_date", "estimate"]
    )
    state |= {"sources": [], "notes": []}
    try:
        with open_served(project) as served:
            (build,) = _rows(served, "select built_at, version, as_of from audit.build")
            state["warehouse"] = {"path": str(project.warehouse), **build}
            state["warehouse"]["made_up"] = bool(made_up_notice(served))
            summary = _summary(served)
            state["estimate"] = summary and _estimate(summary)
            state["sources"] = _rows(served, _SOURCES)
            state["notes"] = [
                {name: note.get(name) for name in ("analysis", "kind", "message", "amount")}
                | {"is_about_a_study": _is_about_a_study(note, summary)}
                for note in _rows(served, "from results.notes order by position")
            ]
        if problem := staleness(project) or waiting_change(project):
            state["out_of_date"] = message = f"{problem} Run `claimlife refresh`."
            note = {"analysis": "quality", "kind": "warning", "message": message}
            state["notes"].insert(0, note | {"amount": None, "is_about_a_study": False})
    except (ClaimlifeError, duckdb.Error, ValueError) as error:
        state["warehouse_error"] = str(error)
    for source in state["sources"]:
        latest = source["latest_evaluation"]
        source["days_old"] = (date.today() - latest).days if latest else None
    return state | {"runs": [asdict(run) for run in runs]}


def _summary(served: duckdb.DuckDBPyConnection) -> Summary | None:
    try:
        return read_summary(served, "")
    except (duckdb.CatalogException, duckdb.BinderException):
        return None  # An earlier release made no estimate.


def _is_about_a_study(note: dict[str, Any], summary: Summary | None) -> bool:
    """Where there is no estimate, the studies are the main result."""
    return bool(summary and summary.estimate and not bears_on_estimate(note, summary.settings))


def _estimate(summary: Summary) -> dict[str, Any] | None:
    return summary.estimate and {
        "valuation_date": summary.valuation_date,
        "currency": summary.currency,
        **summary.estimate._asdict(),
        "case_reserve": summary.case_reserve,
        "is_booked": summary.is_booked,
        "standing": summary.standing,
        "discounting": summary.discounting,
        "last_booked": (last := summary.last_booking)
        and {"valuation_date": last.valuation_date, **last.amounts._asdict()},
    }


def _rows(connection: duckdb.DuckDBPyConnection, sql: str) -> list[dict[str, Any]]:
    result = connection.sql(sql)
    return [dict(zip(result.columns, row, strict=True)) for row in result.fetchall()]
