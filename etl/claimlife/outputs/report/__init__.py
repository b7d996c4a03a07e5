"""The report: one HTML file that needs no network and no script, and prints well."""

from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import duckdb
import jinja2

from claimlife.files import write_atomically
from claimlife.outputs.figures import MADE_UP, read_summary
from claimlife.outputs.names import capitalised, long_date
from claimlife.outputs.report import (
    assumptions_section,
    backtest_section,
    claims_section,
    cover_section,
    data_section,
    diagnostics_section,
    estimate_section,
    limits_section,
    mortality_section,
    movement_section,
    payments_section,
    reopening_section,
    reserves_section,
    termination_section,
    triangles_section,
    uncertainty_section,
)
from claimlife.outputs.report.blocks import Block, number, shortened
from claimlife.outputs.report.front import front_page
from claimlife.outputs.report.remarks import Remark, read_remarks
from claimlife.outputs.report.report_data import ReportData
from claimlife.outputs.report.section import ReportSection
from claimlife.outputs.rewording import plain
from claimlife.phrases import counted

EXHIBITS = (
    estimate_section.SECTION,
    movement_section.SECTION,
    cover_section.SECTION,
    payments_section.SECTION,
    uncertainty_section.SECTION,
    triangles_section.SECTION,
    backtest_section.SECTION,
    claims_section.SECTION,
)
GROUNDS = (data_section.SECTION, assumptions_section.SECTION, limits_section.SECTION)
STUDIES = (
    mortality_section.SECTION,
    termination_section.SECTION,
    reopening_section.SECTION,
    reserves_section.SECTION,
    diagnostics_section.SECTION,
)


@dataclass(frozen=True)
class _Written:
    """A section that has something to show."""

    part: str
    anchor: str
    title: str
    lead: str
    remarks: list[Remark]
    blocks: list[Block]
    blocks_first: int


def write_report(connection: duckdb.DuckDBPyConnection, name: str, path: Path) -> None:
    """`name` heads it if the settings give no title."""
    source = ReportData(connection, read_summary(connection, name))
    exhibits = EXHIBITS if source.summary.estimate else ()
    remarks = read_remarks(source, (*exhibits, *GROUNDS), STUDIES, limits_section.SECTION)
    parts = {"Exhibits": exhibits, "Grounds and limits": GROUNDS, "Studies": STUDIES}
    written = (_write(part, each, source, remarks) for part, own in parts.items() for each in own)
    sections = [section for section in written if section.remarks or section.blocks]
    page = _template().render(
        summary=source.summary,
        front=front_page(source, remarks),
        preface=limits_section.preface(source),
        sections=sections,
        numbers={section.anchor: place for place, section in enumerate(sections, 1)},
    )
    write_atomically(path, page.encode())


def _write(
    part: str, section: ReportSection, source: ReportData, remarks: list[Remark]
) -> _Written:
    blocks = [block for block in section.blocks(source) if block]
    own = [remark for remark in remarks if remark.anchor == section.anchor]
    lead = section.lead(source) if blocks else ""
    return _Written(
        part,
        section.anchor,
        section.title,
        lead,
        own,
        blocks,
        min(section.blocks_first, len(blocks)),
    )


def _in_css(text: str) -> str:
    """For between the quotes of a CSS string, which no user's text can then leave."""
    return "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in shortened(text, 60))


@cache
def _template() -> jinja2.Template:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals["MADE_UP"] = MADE_UP
    templates.filters |= {
        "whole": number,
        "move": partial(number, format="move"),
        "date": long_date,
        "plain": plain,
        "counted": counted,
        "capitalised": capitalised,
        "in_css": _in_css,
    }
    return templates.get_template("page.html")
