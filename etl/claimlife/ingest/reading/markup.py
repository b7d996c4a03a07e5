"""The HTML and XML tables that claims systems save under the name of a workbook.

A web page is one sheet, as it is in Excel: its tables stand one below another, and any text
between them takes a row of its own.
"""

import codecs
import email
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading import size_limits, text
from claimlife.ingest.reading.grid import Merge, Sheet, check_width
from claimlife.ingest.reading.held import held_sheet
from claimlife.ingest.reading.records import open_records
from claimlife.ingest.reading.unpack import Document

_SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"
_BLOCKS = {"p", "div", "br", "caption", "li", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSEEN = {"style", "script", "title", "xml"}


def open_markup(document: Document, declared_encoding: str | None) -> list[Sheet]:
    if document.path.stat().st_size > size_limits.MARKUP_BYTES:
        most = size_limits.MARKUP_BYTES // 2**20
        raise ClaimlifeError(
            f"{document.name} is HTML or XML of more than {most} MiB.\nSave its table as CSV."
        )
    content = _decoded(document, declared_encoding)
    if re.search(r"<(\w+:)?Workbook\b", content[: 2**12]) and _SPREADSHEET in content[: 2**12]:
        return _spreadsheet(document.name, content)
    is_page = re.search(r"(?i)<(html|body|table[^>]*>\s*<(t[rhb]|c[ao]))", content[: 2**12])
    if not is_page and (records := open_records(document.name, content)):
        return records
    page = _Page(document.name)
    try:
        page.feed(content)
        page.close()
    except AssertionError:
        raise _damaged(document.name) from None
    if not page.has_cells:
        what = "a web page" if is_page else "XML"
        raise ClaimlifeError(
            f"{document.name} is {what} with no table of rows and cells.\n"
            "Open it in Excel and save it as a workbook or as CSV."
        )
    if page.open_tables > 0:
        raise _damaged(document.name)
    sheet = page.cells.sheet("")
    sheet.separator, sheet.notes = "\t", ("an HTML table",)
    return [sheet]


def _decoded(document: Document, declared: str | None) -> str:
    content = document.path.read_bytes()
    try:
        if content.lstrip()[:12].lower() == b"mime-version":
            return "".join(
                page.decode(part.get_content_charset() or "utf-8", "replace")
                for part in email.message_from_bytes(content).walk()
                if part.get_content_type() == "text/html"
                and isinstance(page := part.get_payload(decode=True), bytes)
            )
    except (LookupError, ValueError, RecursionError):
        raise _damaged(document.name) from None
    encoding = text.detect_encoding(document, declared)
    # A page often claims an encoding that it does not have, so that is the last resort.
    named = re.search(rb"(?i)(?:charset|encoding)=[\"']?((?:windows|iso)[-\d]+)", content[: 2**12])
    if named and encoding == "cp1252" and not declared and named[1].lower() != b"iso-8859-1":
        try:
            encoding = codecs.lookup(named[1].decode()).name
        except LookupError:
            raise _damaged(document.name) from None
    return "".join(text.blocks(document, encoding))


def _damaged(name: str) -> ClaimlifeError:
    return ClaimlifeError(
        f"{name} is HTML or XML that is damaged or cut short.\n"
        "If it is still being copied, wait; otherwise save it again."
    )


@dataclass
class _Cells:
    """Cells as they are laid out, some of them spanning rows and columns."""

    name: str
    rows: list[list[str]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    covered: dict[int, int] = field(default_factory=dict)
    """For each place, the last line that a merge covers."""
    width: int = 0
    count: int = 0

    def start_row(self, line: int = 0) -> None:
        self._check(max(line, len(self.rows) + 1))
        self.rows += [[] for _ in range(max(line - len(self.rows), 1))]

    def add(self, value: str, across: int = 0, down: int = 0, place: int | None = None) -> None:
        """Put a cell at `place` in the last row, or else at the next that is free."""
        row, line = self.rows[-1], len(self.rows)
        if place is None or place < len(row):
            place = len(row)
            while self.covered.get(place, 0) >= line:
                place += 1
        self.width, self.count = max(self.width, place + across + 1), self.count + 1
        self._check(line)
        row += [""] * (place - len(row)) + [value] + [""] * across
        if across or down:
            self.merges.append(Merge(line, place, line + down, place + across))
            self.covered |= dict.fromkeys(range(place, place + across + 1), line + down)

    def sheet(self, name: str) -> Sheet:
        rows = [row + [""] * (self.width - len(row)) for row in self.rows]
        return held_sheet(name, lambda count: rows[:count], self.merges)

    def _check(self, height: int) -> None:
        check_width(self.name, self.width)
        most = min(size_limits.WORKBOOK_CELLS, max(size_limits.SPARSE_CELLS, 100 * self.count))
        if height * max(self.width, 10) > most:
            raise ClaimlifeError(
                f"{self.name} spans {height:,} rows and {self.width:,} columns, too many to hold."
                "\nClear any stray cell far from the table, or save it as CSV."
            )


def _whole(written: str | None, default: int) -> int:
    return int(written) if written and re.fullmatch(r"\s*[0-9]{1,9}\s*", written) else default


class _Page(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.cells = _Cells(name)
        self.has_cells, self.open_tables = False, 0
        self._pieces: list[str] = []
        self._spans: tuple[int, int] | None = None
        """Of the cell that is open."""
        self._is_in_row = self._is_unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_unseen |= tag in _UNSEEN
        self.open_tables += tag == "table"
        self._pass(tag)
        if tag in ("td", "th"):
            if not self._is_in_row:
                self.cells.start_row()
            across, down = (_whole(dict(attrs).get(s), 1) - 1 for s in ("colspan", "rowspan"))
            self._spans = max(across, 0), max(down, 0)
            self._is_in_row = self.has_cells = True
        elif tag == "tr":
            self.cells.start_row()
            self._is_in_row = True

    def handle_endtag(self, tag: str) -> None:
        self._is_unseen &= tag not in _UNSEEN
        self.open_tables -= tag == "table"
        self._pass(tag)

    def handle_data(self, data: str) -> None:
        if not self._is_unseen:
            self._pieces.append(data)

    def close(self) -> None:
        super().close()
        self._flush()

    def _pass(self, tag: str) -> None:
        """End what this tag ends, whether it opens or closes: end tags are often left out."""
        if tag in _BLOCKS and self._spans:
            self._pieces.append(" ")
        elif tag in _BLOCKS or tag in ("td", "th", "tr", "table"):
            self._flush()
        self._is_in_row &= tag not in ("tr", "table")
        if tag == "table":
            self.cells.covered.clear()

    def _flush(self) -> None:
        value = " ".join("".join(self._pieces).split())
        if self._spans:
            self.cells.add(value, *self._spans)
        elif value and not self._is_in_row:
            self.cells.start_row()
            self.cells.add(value)
        self._pieces, self._spans = [], None


def _spreadsheet(name: str, content: str) -> list[Sheet]:
    """The XML Spreadsheet format of Excel 2003."""
    try:
        workbook = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", content))
    except (SyntaxError, ValueError):
        raise _damaged(name) from None
    sheets = []
    for worksheet in workbook.iterfind("{*}Worksheet"):
        cells = _Cells(name)
        for row in worksheet.iterfind("{*}Table/{*}Row"):
            cells.start_row(_whole(_attribute(row, "Index"), 0))
            for cell in row.iterfind("{*}Cell"):
                across, down, index = (
                    _whole(_attribute(cell, each), 0)
                    for each in ("MergeAcross", "MergeDown", "Index")
                )
                cells.add(_value(cell), across, down, index - 1 if index else None)
        sheet = cells.sheet(_attribute(worksheet, "Name") or "")
        sheet.is_visible = "Hidden" not in worksheet.findtext("{*}WorksheetOptions/{*}Visible", "")
        sheets.append(sheet)
    if not sheets:
        raise _damaged(name)
    return sheets


def _attribute(element: Element, name: str) -> str | None:
    return element.get(f"{{{_SPREADSHEET}}}{name}", element.get(name))


def _value(cell: Element) -> str:
    data = cell.find("{*}Data")
    if data is None:
        return "#UNCALCULATED" if _attribute(cell, "Formula") else ""
    return "".join(data.itertext()).removesuffix("T00:00:00.000")
