import json
import os
import re
import shutil
import subprocess

import duckdb
import pytest

from claimlife.outputs.report import write_report
from support.needs import missing

HOSTILE = "<script>alert(1)</script> $x^$ {{ 7*7 }}"


def report(project, path, change=None):
    with duckdb.connect(project.project.warehouse, read_only=not change) as connection:
        if change:
            connection.execute(change)
        write_report(connection, "test", path)
    return path.read_text()


@pytest.fixture(scope="module")
def page(demo_project, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    report(demo_project, path)
    return path


def test_it_opens_with_the_findings_and_shows_the_reserves(page, demo_project):
    text = page.read_text()
    assert re.findall("<h2>(.*?)</h2>", text)[:2] == ["Findings", "The estimate"]
    unpaid = demo_project.read("select sum(unpaid) from results.unpaid_by_year").iloc[0, 0]
    for title in ("By component", "By year of injury", "From the case reserves to the estimate"):
        table = text.partition(f"<h3>{title}</h3>")[2].partition("</table>")[0]
        assert f">{unpaid:,.0f}<" in table.rpartition("<tr>")[2], title
    for reserve in demo_project.read("select reserve from results.basis_totals")["reserve"]:
        assert f">{reserve:,.0f}<" in text
    assert text.count("<svg") >= 10


def test_it_loads_nothing_from_elsewhere(page):
    links = re.findall(r'(?:src|href)="([^"]*)"', page.read_text())
    assert links
    assert all(link.startswith(("#", "data:")) for link in links)


def test_a_section_with_no_data_says_why(small, tmp_path):
    text = report(small, tmp_path / "report.html")
    reopening = text.partition("<h2>Reopened claims</h2>")[2].partition("<h2>")[0]
    assert 'class="skipped"' in reopening
    assert "<svg" not in reopening


def test_users_text_stays_text_and_more_rows_add_no_size(page, demo_project, tmp_path):
    text = report(
        demo_project.copy(tmp_path / "project"),
        tmp_path / "report.html",
        f"""
        update results.notes set message = '{HOSTILE}' where position = 1;
        update results.cox_coefficients set term = '{HOSTILE}' where term_order = 1;
        update audit.loads set file = '{HOSTILE}';
        insert into results.claim_reserves
            select reserves.* from results.claim_reserves as reserves, range(9);
        insert into results.survival_curves
            select curves.* replace (days + n as days)
            from results.survival_curves as curves, range(1, 9) as t (n);
        """,
    )
    assert "<script" not in text
    assert "&lt;script&gt;alert(1)&lt;/script&gt; $x^$ {{ 7*7 }}" in text
    assert len(text) < 1.3 * len(page.read_text())


@pytest.mark.slow
def test_chromium_draws_every_chart_within_the_page_and_prints_it(page, tmp_path):
    chromium = shutil.which("chromium") or missing("Chromium is not on the PATH")
    measure = """<script>document.body.textContent = JSON.stringify({
        overflow: document.documentElement.scrollWidth - innerWidth,
        clipped: [...document.querySelectorAll("figure")]
            .filter(f => f.scrollWidth > f.clientWidth).length,
        charts: [...document.querySelectorAll("svg")].map(svg => svg.getBBox().height)})</script>"""
    measured = tmp_path / "measured.html"
    measured.write_text(re.sub("<meta http-equiv.*", "", page.read_text()) + measure)
    command = [
        *(chromium, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"),
        *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
        *("--window-size=1000,800", f"--user-data-dir={tmp_path / 'profile'}"),
        *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    options = {"capture_output": True, "text": True, "check": True, "timeout": 180}
    dom = subprocess.run([*command, "--dump-dom", measured.as_uri()], **options).stdout
    found = json.loads(re.search(r"<body>(\{.*\})", dom).group(1))
    assert (found["overflow"] <= 0, found["clipped"]) == (True, 0)
    assert len(found["charts"]) == page.read_text().count("<svg")
    assert min(found["charts"]) > 50

    pdf = tmp_path / "report.pdf"
    subprocess.run([*command, f"--print-to-pdf={pdf}", page.as_uri()], **options)
    assert 4 <= len(re.findall(rb"/Type /Page\b", pdf.read_bytes())) <= 20
