"""The settings of the build, in a reader's words."""

from itertools import groupby

from claimlife.outputs.assumptions import basis_rows, section_rows, segment_rows
from claimlife.outputs.figures import Summary
from claimlife.outputs.workbook.page import Page


def assumption_widths(summary: Summary) -> list[float]:
    bases = len(summary.settings["basis"])
    return [54, *[max(28, 60 // max(bases, 1))] * max(bases, 1)]


def add_assumptions(page: Page, summary: Summary) -> None:
    settings = summary.settings
    page.heading("Bases", "The estimate is on the first. The others serve the papers' methods.")
    page.line("Assumption", [basis["name"] for basis in settings["basis"]], "header")
    for name, *values in basis_rows(settings):
        _add(page, name, *values)
    for basis, segments in groupby(segment_rows(settings), key=lambda row: row[0]):
        page.heading(f'Segments of "{basis}"')
        for _, called, claims, assumed in segments:
            _add(page, f"{called}: {claims}" if called else claims, assumed)
    for title, rows in groupby(section_rows(settings), key=lambda row: row[0]):
        page.heading(title)
        for _, name, value in rows:
            _add(page, name, value)


def _add(page: Page, *texts: str) -> None:
    row = page.skip()
    for column, text in enumerate(texts):
        page.put(row, column, text, "wrap")
