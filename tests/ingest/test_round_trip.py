"""Claims saved in any of the forms that people use are read back as they were."""

import csv
import gzip
import io
import tempfile
import zipfile
from datetime import date
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from support.inbox import Inbox, xlsx

EVALUATED = date(2019, 12, 31)
COLUMNS = "claim_number, evaluation_date, injury_date, birth_date, status, total_paid, occupation"
HEADERS = [
    COLUMNS.split(", "),
    ["Claim No.", "Valuation Date", "DOL", "DOB", "Claim Status", "Paid to Date", "Job Title"],
    [" CLAIM_NBR", "AS OF ", "Date of\nInjury", "BirthDate", "O/C", "Tot Paid", "OCCUPATION"],
]
STATUSES = {
    "open": ["O", "Open ", "OPEN"],
    "closed": ["c", "Closed", " CL"],
    "reopened": ["R", "Re-Open", "REOPENED"],
}
DATES = [
    *(
        lambda day, form=form: day.strftime(form)
        for form in (
            *("%Y-%m-%d", "%m/%d/%Y", "%m/%d/%y", "%d/%m/%Y", "%d.%m.%y", "%Y%m%d", "%d%b%Y"),
            *("%d-%b-%y", "%B %d, %Y", "%Y-%m-%dT08:30:00", "%m/%d/%Y 12:00:00 AM"),
        )
    ),
    lambda day: str((day - date(1899, 12, 30)).days),
]
MONEY = [
    lambda amount: f"{amount:.2f}",
    lambda amount: f"${amount:,.2f}" if amount >= 0 else f"(${-amount:,.2f})",
    lambda amount: f"{abs(amount):,.2f}{'-' * (amount < 0)}",
    lambda amount: f"{amount:,.2f} €".translate(str.maketrans(",.", ".,")),
    lambda amount: f"{amount:,.2f}".translate(str.maketrans(",.", "\xa0,")),
]

claims = st.lists(
    st.tuples(
        st.from_regex(r"(WC-|00|12-01-)?[0-9]{1,9}", fullmatch=True),
        st.just(EVALUATED),
        st.dates(date(1990, 1, 1), EVALUATED),
        st.none() | st.dates(date(1925, 1, 1), date(1975, 1, 1)),
        st.sampled_from(list(STATUSES)),
        st.none() | st.decimals(-10_000, 10_000_000, places=2),
        st.none() | st.sampled_from(["Driver\u2019s mate", 'Cutter, 5" saw', "Café; a|b", "A\nB"]),
    ),
    min_size=2,
    max_size=8,
    unique_by=lambda claim: claim[0],
)


def spelled(claims, choose, is_typed):
    """Rows of cells, with a column that is not ours."""
    day, money, missing = choose(DATES), choose(MONEY), choose(["", "NA", "NULL", "#N/A", "."])

    def cell(value):
        if value is None:
            return None if is_typed else missing
        if isinstance(value, date):
            return value if is_typed else day(value)
        if isinstance(value, Decimal):
            return float(value) if is_typed else money(value)
        return choose(STATUSES.get(value, [value]))

    rows = [[*choose(HEADERS), "Name"], *([*map(cell, claim), "Made, Up"] for claim in claims)]
    return [row[::-1] for row in rows] if choose([False, True]) else rows


def dressed(rows, choose):
    above = choose([[], [["Loss run"], ["Valued", "December 2019"], []]])
    total = ["Total" if name in ("Name", *(h[0] for h in HEADERS)) else "" for name in rows[0]]
    return [*above, *rows, *choose([[], [[], total], [["End of report"]]])]


def as_text(claims, choose):
    writer = csv.writer(
        saved := io.StringIO(),
        delimiter=choose(",;\t|"),
        lineterminator="\n",
        quoting=choose([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    writer.writerows(dressed(spelled(claims, choose, is_typed=False), choose))
    ended = saved.getvalue().replace("\n", choose(["\n", "\r\n", "\r"]))
    return ended.encode(choose(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"]))


def as_xlsx(claims, choose):
    rows = dressed(spelled(claims, choose, is_typed=choose([True, False])), choose)
    return xlsx(Cover=[["Made-up claims"]], Claims=rows)


def as_xls(claims, choose):
    workbook = xlwt.Workbook()
    sheet, dated = workbook.add_sheet("Claims"), xlwt.easyxf(num_format_str="m/d/yy")
    for number, row in enumerate(dressed(spelled(claims, choose, is_typed=True), choose)):
        for place, value in enumerate(row):
            sheet.write(number, place, value, *([dated] if isinstance(value, date) else []))
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


def as_parquet(claims, choose):
    header, *rows = spelled(claims, choose, is_typed=choose([True, False]))
    table = pa.table([list(column) for column in zip(*rows, strict=True)], names=header)
    pq.write_table(table, saved := io.BytesIO())
    return saved.getvalue()


def in_zip(content):
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as packed:
        packed.writestr("export/run.txt", content)
    return saved.getvalue()


def round_trips(save, examples):
    @settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
    )
    @given(claims, st.randoms(use_true_random=True))
    def check(claims, random):
        pack = random.choice([bytes, gzip.compress, in_zip])
        with tempfile.TemporaryDirectory() as folder:
            inbox = Inbox(Path(folder)).put(pack(save(claims, random.choice))).load()
        assert inbox.reports(COLUMNS) == claims
        assert inbox.counts() == (len(claims), len(claims), 0, 0)

    check()


@pytest.mark.parametrize(
    ("save", "examples"), [(as_text, 12), (as_xlsx, 3), (as_xls, 2), (as_parquet, 3)]
)
def test_every_saved_form_reads_back_alike(save, examples):
    round_trips(save, examples)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("save", "examples"), [(as_text, 120), (as_xlsx, 25), (as_xls, 10), (as_parquet, 20)]
)
def test_many_more_saved_forms_read_back_alike(save, examples):
    round_trips(save, examples)
