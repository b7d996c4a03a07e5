"""The report: one HTML file that needs no network and no script, and prints well."""

from pathlib import Path

import duckdb
import jinja2

from claimlife.files import write_atomically
from claimlife.outputs.report import (
    assumptions,
    data,
    development,
    mortality,
    reopening,
    reserves,
    termination,
    unpaid,
)
from claimlife.outputs.report.blocks import Source

SECTIONS = (unpaid, development, data, reserves, reopening, mortality, termination, assumptions)
"""Modules, each with a TITLE, the ANALYSES whose notes explain it, and a `blocks` function."""


def write_report(connection: duckdb.DuckDBPyConnection, name: str, path: Path) -> None:
    source = Source(connection)
    notes = source.rows(
        "select analysis, kind, message from results.notes "
        "order by analysis not in ('unpaid', 'development'), position"
    )
    warnings = source.rows(
        "select message from results.notes where kind = 'warning' "
        "order by amount desc nulls last, position"
    )
    sections = [
        {
            "title": section.TITLE,
            "blocks": [block for block in section.blocks(source) if block],
            "skipped": [
                message
                for analysis, kind, message in notes
                if kind == "skipped" and analysis in section.ANALYSES
            ],
        }
        for section in SECTIONS
    ]
    ((built_at, version, evaluated),) = source.rows(
        "select built_at, version, (select max(evaluation_date) from marts.dim_evaluations) "
        "from audit.build"
    )
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = templates.get_template("page.html").render(
        name=name,
        built_at=built_at,
        version=version,
        evaluated=evaluated,
        findings=[message for _, kind, message in notes if kind == "finding"],
        warnings=[message for (message,) in warnings],
        sections=sections,
    )
    write_atomically(path, page.encode())
