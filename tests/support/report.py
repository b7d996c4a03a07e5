"""A report as its reader meets it: words, tables and printed pages."""

import json
import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from html import unescape

import duckdb

from claimlife.outputs.report import write_report
from support.needs import missing


def words(html):
    inline = re.sub(r"</?(?:a|b|q|code|span)\b[^>]*>", "", html)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", inline)).split())


def amount(text):
    return int(text.replace(",", "").replace("\N{MINUS SIGN}", "-") or 0)


def rows_of(html):
    """The cells of each row below the headings."""
    rows = (re.findall(r"<td[^>]*>(.*?)</td>", row) for row in re.findall(r"<tr.*?</tr>", html))
    return [[words(cell) for cell in row] for row in rows if row]


@dataclass(frozen=True)
class Report:
    html: str

    def section(self, anchor):
        return re.search(rf'<section id="{anchor}">.*?</section>', self.html, re.DOTALL)[0]

    @property
    def front(self):
        return words(self.section("summary"))

    def on_front(self, heading):
        """The table of page one that follows a heading, as name and amounts."""
        table = self.section("summary").partition(heading)[2].partition("</table>")[0]
        return {name: [amount(cell) for cell in cells if cell] for name, *cells in rows_of(table)}

    @property
    def exhibits(self):
        figures = re.findall(r"<figure.*?</figure>", self.html, re.DOTALL)
        return {unescape(re.search("<h3>(.*?)</h3>", each)[1]): each for each in figures}

    def rows(self, title):
        return rows_of(self.exhibits[title])

    @property
    def prose(self):
        """All that a reader sees, but for what is set apart to be typed."""
        return words(re.sub(r"<(style|code)>.*?</\1>", " ", self.html, flags=re.DOTALL))


def report_of(project, folder, change=None):
    """`change` is SQL, which is run on a copy of the warehouse."""
    file = project.project.warehouse
    if change:
        file = shutil.copyfile(file, folder / "warehouse.duckdb")
    with duckdb.connect(file, read_only=not change) as connection:
        if change:
            connection.execute(change)
        write_report(connection, "folder", folder / "report.html")
    return Report((folder / "report.html").read_text(encoding="utf-8"))


def setting(**keys):
    """SQL that changes the settings which a warehouse records."""
    patch = json.dumps(keys).replace("'", "''")
    return f"update audit.build set settings = json_merge_patch(settings, '{patch}');"


def chromium(folder, html, *options):
    program = shutil.which("chromium") or missing("Chromium is not on the PATH")
    page = folder / "shown.html"
    page.write_text(html, encoding="utf-8")
    command = [
        *(program, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"),
        *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
        f"--user-data-dir={folder / 'profile'}",
        *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    return subprocess.run(
        [*command, *options, page.as_uri()], capture_output=True, text=True, check=True, timeout=180
    ).stdout


def printed_pages(folder, html, paper):
    """The text of each page."""
    reader = shutil.which("pdftotext") or missing("pdftotext is not on the PATH")
    pdf = folder / "report.pdf"
    sized = html.replace("</style>", f"@page {{ size: {paper} }}</style>")
    chromium(folder, sized, f"--print-to-pdf={pdf}", "--no-pdf-header-footer")
    text = subprocess.run([reader, pdf, "-"], capture_output=True, text=True, check=True).stdout
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def measured(folder, html, width, expression):
    """A JavaScript expression's value in a frame, which can be narrower than any window."""
    script = f"<script>parent.postMessage(JSON.stringify({expression}), '*')</script>"
    (folder / "framed.html").write_text(re.sub("<meta http-equiv.*", "", html) + script, "utf-8")
    outer = (
        "<script>onmessage = event => document.body.textContent = event.data</script>"
        f'<body><iframe src="framed.html" width="{width}" height="800"></iframe></body>'
    )
    dom = chromium(folder, outer, "--hide-scrollbars", "--virtual-time-budget=5000", "--dump-dom")
    return json.loads(unescape(re.search(r"<body>(\{.*\})", dom)[1]))
