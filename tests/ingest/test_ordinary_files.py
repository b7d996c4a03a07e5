"""Files in the wordings of different senders are read whole, with no settings and no warning."""

from datetime import date

import pytest

from claimlife.ingest.codes import common_meaning
from claimlife.ingest.file_dates import date_in_title, month_end
from claimlife.ingest.inspection import inspect_file
from claimlife.settings.sources import Source
from support.inbox import xlsx


def run(headers, *rows):
    body = [f"C{n},2024-12-31,2010-05-06,O,{row}\n" for n, row in enumerate(rows)]
    return f"Claim No,As Of Month,DOL,CLM_STAT,{headers}\n" + "".join(body)


@pytest.fixture
def inspected(tmp_path):
    def text(content):
        path = tmp_path / "2024-12-31"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        found = inspect_file(path, Source(name="tpa", files="*"))
        assert not found.refusal
        return found.text

    return text


@pytest.mark.parametrize(
    ("headers", "row"),
    [
        ("Medical PTD,Indemnity PTD,Total Incurred", "100,200,900"),
        ("Total Disbursed,Outstanding,Salvage/Subro", "300,600,20"),
        ("Med Paid,Ind Paid,Settlement Paid,Total Paid,Incurred", "100,50,150,300,900"),
        ("Paid Medical,Paid Indemnity,Future Medical,Future Indemnity", "100,200,250,350"),
        ("Paid YTD,Prior Paid,Total Paid,Prior Incurred,Total Incurred", "50,250,300,950,900"),
    ],
)
def test_money_is_read_whole(inspected, headers, row):
    text = inspected(run(headers, row))
    assert "paid 300.00; incurred 900.00" in text
    warnings = [line for line in text.splitlines() if line.startswith("Warning")]
    # Totals with no parts cannot show whether their recoveries have been taken off.
    assert ["taken as gross" in line for line in warnings] == [True] * ("Subro" in headers)


@pytest.mark.parametrize(
    ("headers", "row", "unread"),
    [
        ("Medical Paid,Indemnity PTD", "100,200", "Indemnity PTD"),
        ("Indemnity TTD,Indemnity PTD", "100,200", "Indemnity PTD"),
        ("Current Paid,Prior Paid", "300,200", "Prior Paid"),
        ("Paid,Prior Paid", "100,200", "Prior Paid"),
        ("Paid YTD,Incurred", "200,900", "Paid YTD"),
    ],
)
def test_money_that_may_count_is_still_named(inspected, headers, row, unread):
    assert f'"{unread}" (200)' in inspected(run(headers, row))


@pytest.mark.parametrize(
    ("header", "ages", "is_read"),
    [
        ("Age", [41, 58, 23], True),
        ("Age", [24, 36, 48], False),
        ("Age", [2, 41, 17], False),
        ("Claim Age", [41, 58, 23], False),
    ],
)
def test_a_bare_age_is_read_only_if_it_is_a_workers(inspected, header, ages, is_read):
    assert ("age_at_injury" in inspected(run(header, *ages))) == is_read


@pytest.mark.parametrize(
    ("headers", "rows", "is_warned"),
    [
        ("Debit,Credit", ["650,", ",50"], False),
        ("Amount,Void Amount", ["600,", "50,50"], False),
        ("Amount,Void Amount", ["600,", "50,", "-50,50"], False),
        ("Payment,Refund Amount", ["650,", ",-50"], False),
        ("Amount,Void Amount", ["650,", "0,50"], True),
        ("Net Amount,Credit", ["600,50"], True),
    ],
)
def test_a_column_of_reversals_comes_off_once(inspected, headers, rows, is_warned):
    body = "".join(f"A,2024-01-02,O,2024-02-1{n},{row}\n" for n, row in enumerate(rows))
    text = inspected(f"Claim No,DOL,Status,Warrant Date,{headers}\n{body}")
    assert ("payments 600.00" in text, "Warning" in text) == (True, is_warned)


@pytest.mark.parametrize("given", ["Paid", "Incurred"])
def test_a_sheet_of_closed_claims_may_give_one_amount(inspected, given):
    first = [["Claim No", "DOL", "Status", "Paid", "Incurred"], ["A", "2010-05-06", "O", 100, 700]]
    headers = ["Claim No", "DOL", "Status", given]
    text = inspected(xlsx(One=first, Two=[headers, ["B", "2010-05-06", "C", 200]]))
    assert "paid 300.00; incurred 900.00" in text
    text = inspected(xlsx(One=first, Two=[headers, ["B", "2010-05-06", "O", 200]]))
    assert f"for open claims with 200.00 {given.lower()}" in text


def test_reserve_lines_may_be_headed_as_benefits(inspected):
    rows = ["Indemnity,100,400", "Medical,150,200", "Expense,50,0"]
    body = "".join(f"A,2010-05-06,O,{row}\n" for row in rows)
    text = inspected(f"Claim No,DOL,Status,Benefit Type,Paid,Outstanding\n{body}")
    assert "1 open; paid 300.00; incurred 900.00" in text


def test_a_status_may_come_last():
    codes = ["Permanent Total - Open", "Settled (Closed)", "Not - Open", "Closed/Open"]
    assert [common_meaning("status", "status", c) for c in codes] == ["open", "closed", None, None]


def test_a_date_may_follow_an_at_sign_or_number_its_month():
    assert date_in_title("Loss Run @ 12/31/2024")[0] == month_end("2024M12") == date(2024, 12, 31)
    assert date_in_title("Printed @ 1/15/2025") is None


@pytest.mark.parametrize(
    "second",
    [
        {"Med Paid": 50, "Ind Paid": 150, "Med Incurred": 100, "Ind Incurred": 400},
        {"Incurred": 500, "Outstanding": 300},
        {"Net Paid": 180, "Net Incurred": 480, "Recoveries": 20},
    ],
)
def test_each_sheets_totals_follow_from_its_own_columns(inspected, second):
    headers = ["Claim No", "DOL", "Status"]
    one = [[*headers, "Total Paid", "Total Incurred"], ["A", "2010-05-06", "O", 100, 400]]
    two = [[*headers, *second], ["B", "2010-05-06", "O", *second.values()]]
    text = inspected(xlsx(One=one, Two=two))
    assert "paid 300.00; incurred 900.00" in text
    assert "Warning" not in text


def test_a_closed_claims_blank_incurred_is_a_warning(inspected):
    text = inspected("Claim No,DOL,Status,Paid,Incurred\nA,2010-05-06,O,1,9\nB,2010-05-06,C,70,\n")
    assert "total_incurred is blank for closed claims with 70.00 paid" in text
