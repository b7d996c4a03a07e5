"""One made-up book of claims, written in any combination of the layouts that administrators use."""

import csv
import io
import zipfile
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from html import escape

import openpyxl
import xlwt

EVALUATED = date(2024, 12, 31)
PARTS = ("Medical", "Indemnity", "Expense")
MEASURES = ("Paid", "Outstanding", "Incurred")


@dataclass
class Claim:
    number: str
    injured: date
    status: str
    paid: dict
    outstanding: dict
    recovered: Decimal

    def amount(self, part, measure):
        parts = PARTS if part == "Total" else [part]
        sums = [sum(amounts[each] for each in parts) for amounts in (self.paid, self.outstanding)]
        return dict(zip(MEASURES, [*sums, sum(sums)], strict=True))[measure]


def book(random):
    form = random.choice(["WC{:04d}", "{:d}", "2010-{:04d}", "WC {:d}"])

    def money():
        return Decimal(random.randrange(500, 9_000_000)) / 100

    claims = []
    for number in range(random.randrange(4, 10)):
        is_open = number == 0 or (number > 1 and random.random() < 0.5)
        claims.append(
            Claim(
                form.format(1001 + number),
                date(2010, 1, 13) + timedelta(365 * (number % 3) + random.randrange(15)),
                "open" if is_open else "closed",
                {part: money() for part in PARTS},
                {part: money() * is_open for part in PARTS},
                Decimal(random.randrange(300, 1400)) / 100 * (number % 2),
            )
        )
    return claims


@dataclass
class Page:
    """Rows of cells, and the ranges that are merged, from 0."""

    rows: list = field(default_factory=list)
    merges: list = field(default_factory=list)


class Writer:
    """Chooses a layout at random. `choices` says which, for when a test fails."""

    def __init__(self, random):
        self.random, self.choices = random, {}
        choose = self.choose
        self.form = choose("form", "csv", "xlsx", "xlsx", "xls", "html", "xml", "zip")
        self.shape = choose("shape", "flat", "grouped", "by_part", "lines", "beneath", "measures")
        self.measures = choose("measures", MEASURES, MEASURES[:2], MEASURES[::2])
        self.has_total = choose("total", True, False)
        self.merges = self.form not in ("csv", "zip") and choose("merges", True, False)
        self.dated = choose("dated", "title", "name", "column")
        self.totals = choose("totals", None, "Total", "", "2010-2011")
        self.asides = choose("asides", (), ("heading", "footer"), ("remark", "header"))
        is_wide = self.shape in ("flat", "grouped", "by_part")
        self.net = is_wide and self.has_total and choose("net", None, "gross", "net")
        self.reserve = choose("reserve", "Outstanding", "Reserve")
        self.split = (
            "one"
            if self.form in ("csv", "html")
            else choose("split", "one", "halves", "status", "continued")
        )
        self.statuses = choose("statuses", ("Open", "Closed"), ("Open - Perm Total", "C"))
        self.is_typed = self.form.startswith("xls") and choose("typed", True, False)

    def choose(self, name, *options):
        self.choices[name] = self.random.choice(options)
        return self.choices[name]

    def file(self, claims):
        """Its name and content."""
        halves = {"2010": claims[:2], "2011": claims[2:]}
        by_status = {s.title(): [c for c in claims if c.status == s] for s in ("open", "closed")}
        groups = {"one": {"Claims": claims}, "status": by_status}.get(self.split, halves)
        pages = {
            name: self.page(some, has_header=self.split != "continued" or not number)
            for number, (name, some) in enumerate(groups.items())
        }
        name = "run 2024-12-31.xls" if self.dated == "name" else "sent 2025-01-15.xls"
        return name, SAVERS[self.form](pages)

    def page(self, claims, has_header):
        page = Page()
        if has_header:
            page.rows += [["Made-up County"], ["Printed 01/15/2025"]]
            page.rows += [["Valued as of:", "12/31/2024"], []] * (self.dated == "title")
            self.header(page)
        for start in range(0, len(claims), 3):
            page.rows += [["Policy Period:", "07/01/2010 - 07/01/2011"]] * (
                "heading" in self.asides
            )
            for claim in (group := claims[start : start + 3]):
                self.claim(page, claim)
                page.rows += [["", "Slipped on 1/2/2010, hurt knee"]] * ("remark" in self.asides)
            if self.totals is not None:
                self.total(page, group, self.totals)
            page.rows += [["Printed 01/15/2025", "", "Page 1 of 3"]] * ("footer" in self.asides)
            if "header" in self.asides and has_header:
                self.header(page)
        if self.totals:
            self.total(page, claims, "Grand Total")
        return page

    @property
    def front(self):
        status = ["Status"] * (self.split != "status")
        return ["Claim No", "Date of Injury", *status, *["As Of"] * (self.dated == "column")]

    @property
    def parts(self):
        return (*PARTS, "Total") if self.has_total else PARTS

    @property
    def columns(self):
        if self.shape == "by_part":
            return [(part, measure) for part in self.parts for measure in self.measures]
        return [(part, measure) for measure in self.measures for part in self.parts]

    def header(self, page):
        def word(text):
            return self.reserve if text == "Outstanding" else text

        recoveries, top = ["Recoveries"] * bool(self.net), len(page.rows)
        if self.shape == "flat":
            page.rows.append(
                [*self.front, *(f"{p} {word(m)}" for p, m in self.columns), *recoveries]
            )
        elif self.shape in ("grouped", "by_part"):
            pairs = [pair[::-1] if self.shape == "grouped" else pair for pair in self.columns]
            size = len(self.parts if self.shape == "grouped" else self.measures)
            above = [word(upper) * (not at % size) for at, (upper, _) in enumerate(pairs)]
            page.rows.append([""] * len(self.front) + above)
            page.rows.append([*self.front, *(word(lower) for _, lower in pairs), *recoveries])
            starts = range(len(self.front), len(self.front) + len(pairs), size)
            page.merges += [(top, at, top, at + size - 1) for at in starts if self.merges]
        else:
            money = self.parts if self.shape == "measures" else map(word, self.measures)
            page.rows.append([*self.front, "Type", *money])

    def money(self, claims):
        """The rows of money of one claim, or of several together."""

        def amount(part, measure):
            total = sum(claim.amount(part, measure) for claim in claims)
            if self.net == "net" and part == "Total" and measure != "Outstanding":
                total -= sum(claim.recovered for claim in claims)
            return self.number(total)

        if self.shape == "measures":
            return [[m, *(amount(part, m) for part in self.parts)] for m in self.measures]
        if self.shape in ("lines", "beneath"):
            return [[part, *(amount(part, m) for m in self.measures)] for part in self.parts]
        recovered = [self.number(sum(claim.recovered for claim in claims))] * bool(self.net)
        return [[*(amount(*column) for column in self.columns), *recovered]]

    def number(self, amount):
        return float(amount) if self.is_typed else f"${amount:,.2f}"

    def claim(self, page, claim):
        def day(value):
            return value if self.is_typed else f"{value:%m/%d/%Y}"

        cells = {
            "Claim No": claim.number,
            "Date of Injury": day(claim.injured),
            "Status": self.statuses[claim.status == "closed"],
            "As Of": day(EVALUATED),
        }
        front, top, lines = (
            [cells[name] for name in self.front],
            len(page.rows),
            self.money([claim]),
        )
        for number, line in enumerate(lines):
            is_repeated = not number or (self.shape == "lines" and not self.merges)
            page.rows.append([*(front if is_repeated else [""] * len(front)), *line])
        if self.merges and len(lines) > 1:
            page.merges += [(top, at, top + len(lines) - 1, at) for at in range(len(front))]

    def total(self, page, claims, label):
        lines = self.money(claims)
        if len(lines) > 1 and "Total" not in label:
            label = "Totals for 2010"
        for number, line in enumerate(lines):
            page.rows.append([label * (not number), *[""] * (len(self.front) - 1), *line])


def as_csv(pages):
    [page] = pages.values()
    width = max(map(len, page.rows))
    csv.writer(saved := io.StringIO()).writerows(
        row + [""] * (width - len(row)) for row in page.rows
    )
    return saved.getvalue().encode()


def as_zip(pages):
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as packed:
        for name, page in pages.items():
            packed.writestr(f"{name}.csv", as_csv({name: page}))
        packed.writestr("letter.pdf", "%PDF-1.7")
    return saved.getvalue()


def as_xlsx(pages):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Prepared for a made-up county"])
    for name, page in pages.items():
        sheet = workbook.create_sheet(name)
        for row in page.rows:
            sheet.append([None if cell == "" else cell for cell in row])
        for top, left, bottom, right in page.merges:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


def as_xls(pages):
    workbook, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="m/d/yy")
    for name, page in pages.items():
        sheet = workbook.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in page.merges:
            sheet.merge(top, bottom, left, right)
        for number, row in enumerate(page.rows):
            for place, cell in enumerate(row):
                sheet.write(number, place, cell, *[dated] * isinstance(cell, date))
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


def _spanning(page):
    """Each row's cells that no merge covers: their place, text, and how far they span."""
    spans = {(top, left): (bottom - top, right - left) for top, left, bottom, right in page.merges}
    covered = {
        (row, place)
        for top, left, bottom, right in page.merges
        for row in range(top, bottom + 1)
        for place in range(left, right + 1)
    } - spans.keys()
    for number, row in enumerate(page.rows):
        yield [
            (place, escape(cell), *spans.get((number, place), (0, 0)))
            for place, cell in enumerate(row)
            if (number, place) not in covered
        ]


def as_html(pages):
    [page] = pages.values()
    rows = (
        "".join(
            f"<td rowspan={down + 1} colspan={across + 1}><b>{text or '&nbsp;'}</b>"
            for _, text, down, across in row
        )
        for row in _spanning(page)
    )
    return f"<html><style>td {{}}</style><table><tr>{'<tr>'.join(rows)}</table></html>".encode()


def as_xml(pages):
    def cells(row):
        return "".join(
            f'<Cell ss:Index="{place + 1}" ss:MergeDown="{down}" ss:MergeAcross="{across}">'
            f'<Data ss:Type="String">{text}</Data></Cell>'
            for place, text, down, across in row
            if text
        )

    sheets = "".join(
        f'<Worksheet ss:Name="{name}"><Table>'
        f"{''.join(f'<Row>{cells(row)}</Row>' for row in _spanning(page))}</Table></Worksheet>"
        for name, page in pages.items()
    )
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    workbook = f"<Workbook xmlns={space} xmlns:ss={space}>{sheets}</Workbook>"
    return f'<?xml version="1.0"?>{workbook}'.encode()


SAVERS = {
    "csv": as_csv,
    "zip": as_zip,
    "xlsx": as_xlsx,
    "xls": as_xls,
    "html": as_html,
    "xml": as_xml,
}
