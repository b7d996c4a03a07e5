"""Workbooks, Parquet, packing, encodings and the limits on them."""

import gzip
import io
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from claimlife.ingest.reading import size_limits
from support.inbox import HEADER, loss_run, xlsx, zipped

NAMES = HEADER.split(",")
CLEAN = loss_run({"A": 1})


def test_a_workbook_is_read_from_the_sheet_that_has_the_claims(inbox, caplog):
    claims = [
        [],
        [None, *NAMES],
        [None, 123, datetime(2020, 12, 31, 17, 30), 39874, "Open", 0.1 + 0.2],
        [None, 123456789012345.0, "12/31/2020", date(2009, 3, 2), "Open", "$5"],
        [None, "00123", 44196, "2009-03-02", "Open", "#REF!"],
        [None, 7, 44196, 39874, "Open", "=1+1"],
        [None, 1234567890123456789.0, 44196, 39874, "Open", 1],
        [None, "Total", None, None, None, "=SUM(F3:F7)"],
    ]
    book = xlsx(Summary=[["Status", "Total Paid"], ["Open", 5]], Detail=claims)
    inbox.configure("max_rejected = 1").put(book, "misnamed.csv").load()
    assert inbox.reports("line, claim_number, evaluation_date, injury_date, total_paid") == [
        (3, "123", date(2020, 12, 31), date(2009, 3, 2), Decimal("0.3")),
        (4, "123456789012345", date(2020, 12, 31), date(2009, 3, 2), 5),
    ]
    assert list(inbox.rejects()) == [5, 6, 7]
    assert '"#REF!"' in inbox.rejects()[5]
    assert 'sheet "Detail"' in caplog.text


def test_claims_on_two_sheets_are_read_unless_one_is_chosen(inbox):
    row = ["2020-12-31", "2009-03-02", "open", 1]
    inbox.put(xlsx(Open=[NAMES, ["A", *row]], Closed=[[*NAMES, "close_date"], ["B", *row]]))
    assert inbox.load().paid() == {"A": 1, "B": 1}
    assert 'no sheet named "Shut"' in inbox.configure('sheet = "Shut"').refusal()
    assert inbox.configure('sheet = "closed"').load().paid() == {"B": 1}


def test_parquet_columns_of_any_type_read_as_their_text_would(inbox):
    columns = {
        "claim_number": pa.array([123456789012.0, 7.0]),
        # Midnight in Tokyo is still the day before in Greenwich.
        "evaluation_date": pa.array([datetime(2020, 12, 30, 15)] * 2, pa.timestamp("ns", "+09:00")),
        "injury_date": pa.array([date(2009, 3, 2)] * 2),
        "status": pa.array(["O", "C"]).dictionary_encode(),
        "total_paid": pa.array([Decimal("1.234"), Decimal("100.000")]),
        "total_incurred": pa.array([float("nan"), 1e-7]),
        "future_medical_award": pa.array([True, None]),
        "close_date": pa.nulls(2),
        "notes": pa.array([["unread"], []]),
    }
    pq.write_table(pa.table(columns), saved := io.BytesIO())
    inbox.put(saved.getvalue()).load()
    assert inbox.reports("line, " + ", ".join(list(columns)[:7])) == [
        (
            1,
            "123456789012",
            date(2020, 12, 31),
            date(2009, 3, 2),
            "open",
            Decimal("1.234"),
            None,
            1,
        ),
        (2, "7", date(2020, 12, 31), date(2009, 3, 2), "closed", 100, 0, None),
    ]


def test_a_code_page_that_cannot_be_told_is_set(inbox):
    content = f"{HEADER},occupation\nA,2020-12-31,2010-05-06,open,1,Müller".encode("cp850")
    assert "line 2: the text is not cp1252" in inbox.put(content).refusal()
    assert inbox.configure('encoding = "cp850"').load().column("occupation") == ["Müller"]


def far_cell():
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["ZZ1000000"] = "claim_number"
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


REFUSED = {
    "cannot be unpacked": lambda: gzip.compress(CLEAN.encode())[:-9],
    "holds no files": lambda: zipped({"__MACOSX/._a.csv": ""}),
    "packed more than 3 deep": lambda: zipped(
        {"a": zipped({"b": zipped({"c": zipped({"d": ""})})})}
    ),
    "is a PDF": lambda: b"%PDF-1.7",
    "is a web page": lambda: b"<HTML><table>",
    "NUL bytes": lambda: CLEAN + "\0" * 512 + CLEAN,
    "line 3: the text is not utf-8": lambda: f"{HEADER}\né\n".encode() + "é".encode("cp1252"),
    "line 2: the text is not utf-8": lambda: f"{HEADER}\né\n".encode("cp1252") + "é".encode(),
    "Parquet file that is damaged": lambda: b"PAR1 and no more",
    "cannot be opened as a workbook": lambda: b"\xd0\xcf\x11\xe0 and no more",
    "damaged workbook": lambda: zipped({"xl/workbook.xml": "<"}),
    "line 3: the line is longer than the limit": lambda: (
        CLEAN + "x" * (size_limits.LINE_LENGTH + 1)
    ),
    "has 2,005 columns": lambda: HEADER + ",x" * size_limits.COLUMN_COUNT,
    "has 3,005 columns": lambda: CLEAN + CLEAN.splitlines()[1] + ",x" * 3000,
    "unpacks to more than 64 MiB": lambda: gzip.compress(b"0" * (size_limits.SMALL_BYTES + 1)),
    "spans 1,000,000 rows and 702 columns": far_cell,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_read_is_refused_by_name_and_not_archived(inbox, cause):
    refusal = inbox.put(REFUSED[cause]()).refusal()
    assert refusal.startswith("inbox/run.csv")
    assert cause in refusal
    assert not list(inbox.project.archive.glob("files/*"))
