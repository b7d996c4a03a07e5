"""Claims of other coverages among a file's workers' compensation claims."""

import re

from claimlife.duck import literal
from claimlife.ingest.findings import toml_list, toml_string
from claimlife.ingest.layouts.column_alignment import TABLE, Cells
from claimlife.ingest.layouts.description import ClaimTable
from claimlife.ingest.layouts.money_checks import Check
from claimlife.ingest.reading.cells import LINES_TO_A_TABLE
from claimlife.ingest.reading.masking import is_plain, shown

_OTHER_COVERAGE = re.compile(
    r"(?i)auto|general|property|crime|vehicle|professional|collision|^liab|^(al|gl|apd|pl|pr|au)\b"
    r"|^(al|gl|au)(bi|pd)$"
)
# A sheet's name or a heading may as well be a department's, so it must say more than a cell.
_OTHER_HEADING = re.compile(
    r"(?i)\W*((coverage|line of business|line|lob)( type)?\W+)?"
    r"((commercial |business )?auto(mobile)?"
    r"( liability| physical damage)?|(general|products?|professional) liability|property|al|gl|apd)"
    r"( claims| losses)?\W*"
)
_OWN_HEADING = re.compile(r"(?i)work\w*\W+s?\W*comp|\bwc\b")


def other_coverages(cells: Cells, has_other_rows: bool) -> list[Check]:
    """Reads tables `cells` and `other_rows`. The checks need a coverage's cell in table `typed`."""
    if cells.coverages:
        return _in_columns(cells)
    spans = [span for table in cells.tables for span in _headed_spans(cells, table, has_other_rows)]
    message = (
        "a heading or a sheet's name shows a coverage other than workers' compensation above "
        "{rows} with {amount}. They are loaded as injured workers; to leave them out, list the "
        "sheets to read as sheet, or ask for a file of workers' compensation alone"
    )
    test = " or ".join(f"line between {first} and {last}" for first, last in spans[:100])
    return [Check("coverages", f"if({test}, {{money}}, null)", message)] if spans else []


def _headed_spans(cells: Cells, table: ClaimTable, has_other_rows: bool) -> list[tuple[int, int]]:
    """The first and last line beneath each heading of another coverage."""
    start, sheet = table.number * LINES_TO_A_TABLE, table.grid.sheet
    headings = [(start, sheet.name)]
    headings += [
        (start + n, " ".join(row)) for n, row in sheet.top if n < table.grid.header.first_line
    ]
    if has_other_rows:
        headings += cells.rows(f"""
            select line, text from other_rows
            where role = 'remark' and {TABLE} = {table.number} and length(text) < 300
                and regexp_matches(text, '(?i)auto|liab|property|comp|\\b(al|gl|apd|wc)\\b')
            order by line
        """)
    marks = [
        (line, is_other)
        for line, text in headings
        if (is_other := bool(_OTHER_HEADING.fullmatch(text))) or _OWN_HEADING.search(text)
    ]
    ends = [line for line, _ in marks[1:]] + [start + LINES_TO_A_TABLE - 1]
    return [(line, end) for (line, is_other), end in zip(marks, ends, strict=False) if is_other]


def _in_columns(cells: Cells) -> list[Check]:
    checks = []
    for header, name in cells.coverages.items():
        found = [text for (text,) in cells.rows(f"select distinct {name} from cells limit 200")]
        others = sorted(text for text in found if text and _OTHER_COVERAGE.search(text))
        is_chosen = any(t.coverage in t.matches.filters.values() for t in cells.tables)
        if others and not is_chosen:
            kept = sorted(text for text in found if text and text not in others and is_plain(text))
            cure = f"where = {{ {toml_string(header)} = {toml_list(kept or ['WC'])} }}"
            message = (
                f"{toml_string(header)} shows coverages other than workers' compensation, such as "
                f"{shown(others[0])}, on {{rows}} with {{amount}}. They are loaded as injured "
                f"workers; to leave them out, set {cure}"
            )
            test = f"{name} in ({', '.join(map(literal, others))})"
            checks.append(Check("coverages", f"if({test}, {{money}}, null)", message))
    return checks
