"""Titles, sheets, headings and rows that are no claims."""

import io
import re
import zipfile
from datetime import date

import openpyxl
import pytest

from claimlife.ingest.file_dates import date_in_title
from support.inbox import CASES, xlsx, zipped

HEADER = "Claim No,DOL,Status,Total Paid,Total Incurred"
NAMES = HEADER.split(",")
NAME = "run 2024-12-31.csv"
A, B = ["A1", "2010-05-06", "Open", 10, 50], ["B2", "2011-02-01", "Closed", 7, 7]


def lines(*rows):
    return "".join(
        (row if isinstance(row, str) else ",".join(map(str, row))) + "\n" for row in rows
    )


@pytest.mark.parametrize(
    "title",
    [
        *("Valued as of 12/31/2024", "VALUATION DATE: 2024-12-31", "Losses as at 31 Dec 2024"),
        *("Run 1/15/2025 as of December 31st, 2024", "Evaluation date 12/31/24", "As of: Dec-24"),
        "Val. Date: 12/31/2024",
        "Prior valuation date 12/31/2023. Valued through 12-31-2024",
        "Policy 7/1/2011 - 7/1/2012, evaluated as of 31-DEC-24",
    ],
)
def test_a_title_gives_its_date(title):
    assert date_in_title(title)[0] == date(2024, 12, 31)


@pytest.mark.parametrize("title", ["Printed 1/15/2025", "Policy period 7/1/2011", "As of 2024"])
def test_another_date_in_a_title_is_not_the_evaluation(title):
    assert date_in_title(title) is None


def test_a_policy_year_in_a_name_is_no_month(inbox):
    assert "no evaluation date" in inbox.put(lines(HEADER, A), "Loss Run PY 2011-12.csv").refusal()


def test_a_footer_or_a_cover_sheet_dates_the_file(inbox):
    inbox.put(lines(HEADER, A, "Valued as of 6/30/2024"), "sent 2025-01-15.csv")
    cover = [["Valuation Date"], [date(2023, 6, 30)]]
    inbox.put(xlsx(Cover=cover, Claims=[NAMES, A]), "sent 2025-01-16.xlsx").load()
    assert inbox.column("evaluation_date") == [date(2024, 6, 30), date(2023, 6, 30)]


def test_evaluations_may_stand_one_below_another_or_on_sheets_named_for_them(inbox):
    later = [*A[:3], 20, 50]
    stacked = lines("As of 12/31/2019", HEADER, A, "As of 12/31/2020", HEADER, later)
    inbox.put(stacked, "a.csv").put(
        xlsx(**{"Dec 2021": [NAMES, A], "Dec 2022": [NAMES, later]}), "b"
    )
    reports = inbox.load().reports("year(evaluation_date), total_paid")
    assert reports == [(2019, 10), (2020, 20), (2021, 10), (2022, 20)]


def test_each_file_of_a_zip_has_its_own_date_headers_and_lines(inbox):
    members = {
        "2023-12-31.csv": lines(HEADER, A),
        "2024-12-31.xlsx": xlsx(
            S=[
                ["Status", "Clm #", "Loss Date", "Paid", "Incurred"],
                ["O", "A1", A[1], 20, 50],
                ["O", "C3", "soon", 1, 1],
            ]
        ),
        "readme.txt": "Made-up claims",
    }
    inbox.configure("max_rejected = 0.5").put(zipped(members)).load()
    assert inbox.reports("year(evaluation_date), total_paid") == [(2023, 10), (2024, 20)]
    [reason] = inbox.rejects().values()
    assert reason.startswith('file "2024-12-31.xlsx", sheet "S", line 3: injury_date')


def test_a_claim_on_two_sheets_counts_once_and_one_that_differs_is_refused(inbox):
    large = [["Claim No", "DOL", "Gender", "Total Incurred"], ["A1", A[1], "F", 50]]
    inbox.put(xlsx(All=[NAMES, A, B], Large=large), NAME).load()
    assert inbox.reports("claim_number, sex, total_paid") == [("A1", "F", 10), ("B2", None, 7)]
    inbox.put(xlsx(Now=[NAMES, A], Before=[NAMES, [*A[:3], 5, 50]]), NAME)
    assert 'lines 2 of sheet "Now" and 2 of sheet "Before"' in inbox.refusal()
    assert inbox.configure('sheet = ["Now", "All"]').refusal().count("no sheet named") == 1


def test_a_sheet_that_may_hold_claims_is_not_left_out_in_silence(inbox, caplog):
    other = [["Claim No", "Total Paid"], ["Z9", 800]]
    inbox.put(xlsx(Claims=[NAMES, A], Old=other, Notes=[["Made up"]]), NAME).load()
    [(message, amount)] = inbox.warnings().items()
    assert (message.startswith('sheet "Old" may hold claims'), amount) == (True, 800)
    assert 'sheet "Notes" left out' in caplog.text


def test_status_comes_from_headings_or_else_from_the_date_of_closing(inbox):
    bare = "Claim No,DOL,Paid"
    inbox.put(
        lines("Open Claims", bare, "A1,2010-05-06,1", "Status: Closed", "B2,2010-05-06,1"), NAME
    )
    dated = lines(bare + ",Date Closed", "C3,2010-05-06,1,", "D4,2010-05-06,1,2012-01-01")
    assert inbox.put(dated, "z 2024-12-31.csv").load().column("status") == ["open", "closed"] * 2


def test_a_header_may_wrap_or_stand_under_a_label_that_sets_it_aside(inbox):
    above, below = (
        "Claim,Date of,Claim,Prior,,Current,",
        "Number,Injury,Status" + ",Paid,Incurred" * 2,
    )
    inbox.put(lines(above, below, [*A[:3], 1, 2, 10, 50]), NAME).load()
    assert inbox.reports("claim_number, total_paid, total_incurred") == [("A1", 10, 50)]
    assert list(inbox.warnings().values()) == [2]


def test_a_second_table_in_another_order_is_not_read_by_the_first_header(inbox):
    swapped = "Claim No,DOL,Status,Total Incurred,Total Paid"
    assert "line 3: a second table" in inbox.put(lines(HEADER, A, swapped, B), NAME).refusal()
    inbox.put(lines(HEADER + ",x", [*A, 1], HEADER + ",Gender", [*B, "F"]), NAME)
    assert "line 2 above it looks like a claim" in inbox.refusal()


def test_a_claim_that_has_lost_its_date_is_rejected_and_not_taken_for_a_total(inbox):
    inbox.configure("max_rejected = 1").put(
        lines(HEADER, A, "C3,,,4,9", B, "D4,,Open,,"), NAME
    ).load()
    assert inbox.rejects() == dict.fromkeys([3, 5], "injury_date is blank")
    assert list(inbox.warnings().values()) == [9]


def test_money_beneath_claims_that_is_no_total_is_refused_until_the_settings_say(inbox):
    rows = lines(HEADER + ",Memo", [*A, ""], "Deductible,,,3,4,", [*B, ""], "Deductible,,,1,1,")
    assert "is not a total of the rows above" in inbox.put(rows, NAME).refusal()
    assert inbox.configure('skip = "deduct"').load().paid() == {"A1": 10, "B2": 7}


def test_totals_are_checked_before_where_and_may_divide_the_whole_another_way(inbox):
    rows = lines(HEADER, A, B, ["C3", *A[1:]], "Total,,,27,107", ",,Open,20,100", ",,Closed,7,7")
    assert inbox.configure('where = { Status = "Open" }').put(rows, NAME).load().warnings() == {}


def test_a_trailer_that_counts_more_rows_than_there_are_is_a_warning(inbox):
    [message] = inbox.put(lines(HEADER, A, B, "TRAILER,9"), NAME).load().warnings()
    assert "line 4 counts 9 rows" in message


@pytest.mark.parametrize(("last", "count"), [("7,7", 1), ("7.00,7.00", 0), ("7,7\n", 0)])
def test_a_file_that_may_end_in_the_middle_of_a_cell_is_a_warning(inbox, last, count):
    inbox.put(lines(HEADER, A) + "B2,2011-02-01,Closed," + last, NAME).load()
    assert ["cut short" in message for message in inbox.warnings()] == [True] * count


def edited(content, change):
    """A workbook with `change` made to its sheet's XML."""
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        parts = {name: packed.read(name) for name in packed.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    return zipped(parts | {sheet: change(parts[sheet].decode())})


def without_references(xml):
    return re.sub(r'<c r="\w+"', "<c", xml)


def prefixed(xml):
    return re.sub(r"<(/?)(?=[a-z])", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


@pytest.mark.parametrize("change", [without_references, prefixed])
def test_an_error_cell_is_rejected_however_the_sheet_is_written(inbox, change):
    book = xlsx(S=[NAMES, A, [*B[:3], "#REF!", 7]])
    inbox.configure("max_rejected = 1").put(edited(book, change), NAME).load()
    assert inbox.rejects() == {3: 'total_paid is "#REF!", not a usable number'}


def test_day_numbers_count_from_the_workbooks_own_epoch(inbox):
    workbook = openpyxl.Workbook()
    workbook.epoch = openpyxl.utils.datetime.MAC_EPOCH
    workbook.active.append(NAMES)
    workbook.active.append(["A1", (date(2010, 5, 6) - date(1904, 1, 1)).days, "Open", 40000, 40000])
    workbook.save(saved := io.BytesIO())
    inbox.put(saved.getvalue(), NAME).load()
    assert inbox.reports("injury_date, total_paid") == [(date(2010, 5, 6), 40000)]


def far_row():
    far = '<row r="1000000">' + "<c><v>1</v></c>" * 40 + "</row></sheetData>"
    return edited(
        xlsx(S=[NAMES, A]), lambda xml: without_references(xml).replace("</sheetData>", far)
    )


def repeated_cells():
    cell = (
        '<table:table-cell table:number-columns-repeated="999" office:value-type="string" '
        f'office:string-value="{"x" * 99}"/>'
    )
    row = f'<table:table-row table:number-rows-repeated="90000">{cell}</table:table-row>'
    table = f'<table:table table:name="S">{row}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:spreadsheet>{table}</office:spreadsheet>",
        }
    )


def shared_text():
    with zipfile.ZipFile(CASES / "moved_workbook_part" / "run 2024-12-31.xlsx") as packed:
        parts = {name: packed.read(name).decode() for name in packed.namelist()}
    row = "<row>" + '<c t="s"><v>0</v></c>' * 100 + "</row>"
    sheet, texts = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
    parts[sheet] = parts[sheet].replace("</sheetData>", row * 500 + "</sheetData>")
    parts[texts] = parts[texts].replace("Claim No", "x" * 120_000)
    return zipped(parts)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (far_row, "spans 1,000,000 rows"),
        pytest.param(repeated_cells, "too large to hold in memory", marks=pytest.mark.slow),
        pytest.param(shared_text, "too large to hold in memory", marks=pytest.mark.slow),
        (lambda: "<table><tr><td colspan=999999>x</table>", "999,999 columns"),
        (lambda: "<table><tr><td>Claim No<td>DO", "cut short"),
    ],
)
def test_a_small_file_that_would_fill_memory_or_is_cut_short_is_refused(inbox, content, cause):
    assert cause in inbox.put(content(), NAME).refusal()


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["In thousands of dollars", HEADER, A], "in thousands"),
        ([HEADER, "Name,Date Reported,,Recovered,", A, "Doe,2010-05-07,,1,"], "two rows"),
        ([HEADER + ",Type", [*A, "Medical"], ",,,1,2,Expense", ",,,3,4,Memo"], 'known: "Memo"'),
    ],
)
def test_a_layout_that_would_give_another_number_is_refused(inbox, rows, cause):
    assert cause in inbox.put(lines(*rows), NAME).refusal()


def test_a_name_beneath_a_claim_and_a_summary_by_type_are_no_claims(inbox):
    claims = [[*A, "Indemnity"], "Jo Doe,1960-01-01,,,,", [*B, "Medical"]]
    inbox.put(lines(HEADER + ",Claim Type", *claims, ",,,10,50,Indemnity", ",,,7,7,Medical"), NAME)
    assert (inbox.load().paid(), inbox.warnings()) == ({"A1": 10, "B2": 7}, {})


def test_each_group_may_be_summed_by_status_before_its_total(inbox):
    def group(n):
        claims = [[f"A{n}", *A[1:]], [f"B{n}", *B[1:]], [f"C{n}", *A[1:]]]
        return [f"Policy: {n}", *claims, "Open,,,20,100", "Closed,,,7,7", "Policy Total,,,27,107"]

    inbox.put(lines(HEADER, *group(1), *group(2), "Grand Total,,,54,214"), NAME).load()
    assert (sum(inbox.paid().values()), inbox.warnings()) == (54, {})


@pytest.mark.parametrize(
    ("rows", "year"),
    [
        (["For the period ending 12/31/2024", HEADER, A], 2024),
        (["For the period ending 12/31/2011", HEADER, A], 2025),
        (["Policy period ending 12/31/2024", HEADER, A], 2025),
        ([HEADER, A, "Data as of 12/31/2024"], 2024),
        (["Claim No,DOL,Status,Paid at 12/31/2024,Paid at 12/31/2023", A], 2024),
    ],
)
def test_the_file_is_believed_before_the_day_on_which_it_was_sent(inbox, rows, year):
    inbox.put(lines(*rows), "sent 2025-01-15.csv").load()
    assert inbox.reports("year(evaluation_date), total_paid") == [(year, 10)]


def test_money_on_a_sheet_of_its_own_is_joined_to_the_list_of_claims(inbox):
    money = [
        ["Claim No", "Reserve Type", "Paid"],
        *(["A1", "Medical", 4], ["A1", "Indemnity", 6], ["B2", "Medical", 7], ["Total", None, 17]),
    ]
    claims = [row[:3] for row in (NAMES, A, B, ["C3", *A[1:]])]
    inbox.put(xlsx(Claims=claims, Financials=money), NAME).load()
    reports = sorted(inbox.reports("claim_number, status, total_paid"))
    assert reports == [("A1", "open", 10), ("B2", "closed", 7), ("C3", "open", None)]
    assert inbox.warnings() == {}
    inbox.put(xlsx(Claims=claims, Financials=[*money[:3], ["Z9", "Medical", 7]]), NAME)
    assert 'sheet "Financials", line 4' in inbox.refusal()


@pytest.mark.parametrize(
    "content",
    [
        lambda: xlsx(WC=[NAMES, A], Auto=[NAMES, B]),
        lambda: lines(HEADER, "Coverage: General Liability", B, "Workers' Compensation", A),
    ],
)
def test_claims_beneath_the_name_of_another_coverage_are_a_warning(inbox, content):
    [(message, amount)] = inbox.put(content(), NAME).load().warnings().items()
    assert ("other than workers' compensation" in message, amount) == (True, 7)


@pytest.mark.parametrize("sign", ["$", None])
def test_figures_may_stand_one_cell_right_of_their_header(inbox, sign):
    rows = [[*NAMES[:4], None, NAMES[4], None], [*A[:3], sign, 10, sign, 50]]
    inbox.put(xlsx(S=rows), NAME).load()
    assert (inbox.reports("total_paid, total_incurred"), inbox.warnings()) == ([(10, 50)], {})


@pytest.mark.parametrize(
    "record",
    [
        "<Table><Claim_x0020_No>{}</Claim_x0020_No><DOL>{}</DOL><Status>{}</Status>"
        "<Paid>{}</Paid></Table>",
        '<row ClaimNo="{}" DOL="{}" Status="{}" Paid="{}"/>',
    ],
)
def test_xml_may_have_an_element_for_each_claim(inbox, record):
    content = f'<?xml version="1.0"?><Data>{record.format(*A)}{record.format(*B)}</Data>'
    assert inbox.put(content, "run 2024-12-31.xls").load().paid() == {"A1": 10, "B2": 7}
