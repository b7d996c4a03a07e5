"""Dates, money and text as people spell them in a loss run."""

from datetime import date
from decimal import Decimal

import pytest

from claimlife.ingest.file_dates import date_in_name
from support.inbox import HEADER

LENIENT = "max_rejected = 1\n"


def with_cells(column, cells, separator=","):
    """A file with one claim for each of `cells`, from line 2."""
    fixed = {"evaluation_date": "2020-12-31", "injury_date": "2019-05-06", "status": "open"}
    fixed.pop(column, None)
    rows = [["claim_number", *fixed, column]]
    rows += [[f"C{n}", *fixed.values(), f'"{cell}"'] for n, cell in enumerate(cells)]
    return "\n".join(separator.join(row) for row in rows)


def test_every_spelling_of_one_day_reads_alike(inbox):
    spellings = [
        *("2009-03-02", "2009/3/2", "2009.03.02", "20090302", "20090302.0", "03022009"),
        *("3/2/2009", "03-02-09", " 03/02/2009\xa0", "39874", "39874.75"),
        *("02MAR2009", "02MAR09", "02MAR2009:00:00:00", "02-MAR-09", "2-Mar-2009", "2009-Mar-02"),
        *("02-MAR-09 12.00.00.000000 AM", "March 2, 2009", "Mar. 2nd, 2009", "2 mars 2009"),
        *("Monday, March 2, 2009", "2. März 2009", "2 de marzo de 2009", "3/2/2009 11:59 PM"),
        *("2009-03-02T23:30:00-08:00", "2009-03-02 00:00:00.000", "2009-03-02T00:00:00Z"),
    ]
    inbox.configure(LENIENT).put(with_cells("injury_date", spellings)).load()
    assert inbox.rejects() == {}
    assert inbox.column("injury_date") == [date(2009, 3, 2)] * len(spellings)


def test_words_and_placeholders_for_no_date_are_missing_and_nonsense_is_rejected(inbox):
    missing = ["", "NA", "n/a", "NULL", "None", "#N/A", ".", "-", "00/00/0000", "1900-01-01", "0"]
    missing += ["12/31/9999", "  /  /    ", "1/0/1900"]
    bad = ["2019-02-29", "soon", "2019", "201903", "3/2", "########", "1/2/3", "2019-03-02 x"]
    inbox.configure(LENIENT).put(with_cells("close_date", missing + bad)).load()
    assert inbox.column("close_date") == [None] * len(missing)
    assert list(inbox.rejects().values()) == [f'close_date is "{cell}", not a date' for cell in bad]


def test_two_digit_years_keep_birth_before_injury_before_evaluation(inbox):
    inbox.configure(LENIENT).put(
        "claim_number,evaluation_date,injury_date,birth_date,close_date,status\n"
        "1,12/31/19,03/02/09,08/14/57,01/05/20,closed\n"
        "2,12/31/19,03/02/68,08/14/19,01/05/99,closed\n"
        "3,12/31/19,03/02/19,08/14/00,,open\n"
        "4,12/31/19,01/02/20,08/14/57,,open\n"
    ).load()
    assert inbox.reports("year(birth_date), year(injury_date), year(close_date)") == [
        (1957, 2009, 2020),
        (1919, 1968, 1999),
        (2000, 2019, None),
    ]
    assert list(inbox.rejects()) == [5]


def test_dates_that_show_no_order_are_month_first_and_say_so_unless_set(inbox, caplog):
    inbox.put(with_cells("injury_date", ["03/02/2009"])).load()
    assert inbox.column("injury_date") == [date(2009, 3, 2)]
    assert "taken as month first" in caplog.text
    inbox.configure('date_order = "dmy"').load()
    assert inbox.column("injury_date") == [date(2009, 2, 3)]


def test_one_day_first_date_settles_the_file_and_puts_its_sisters_in_doubt(inbox):
    inbox.put(with_cells("injury_date", ["03.02.2009", "13.02.2009"])).load()
    assert inbox.column("injury_date") == [date(2009, 2, 3), date(2009, 2, 13)]
    inbox.put(f"{HEADER}\nC9,2021-12-31,03.02.2009,open,1", "next.csv")
    assert 'Set date_order = "dmy"' in inbox.refusal()


def test_a_file_that_shows_both_orders_is_refused_with_both_lines(inbox):
    refusal = inbox.put(with_cells("injury_date", ["02/13/2018", "1/1/18", "13/02/2018"])).refusal()
    assert 'line 4: "13/02/2018" puts the day first, but "02/13/2018" on line 2' in refusal


def test_a_year_alone_is_no_evaluation_date(inbox):
    assert "month and day" in inbox.put(with_cells("evaluation_date", ["2008"])).refusal()
    inbox.remove("run.csv").put("claim_number,injury_date,status\n1,2001-01-01,open", "2008.csv")
    assert "month and day" in inbox.refusal()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("2019/run_2019-06-15.csv.gz", date(2019, 6, 15)),
        ("LR20190615.xlsx", date(2019, 6, 15)),
        ("run 6-30-2019.csv", date(2019, 6, 30)),
        ("run 30.06.2019.csv", date(2019, 6, 30)),
        ("run12312019.csv", date(2019, 12, 31)),
        ("2020-02.csv", date(2020, 2, 29)),
        ("losses Jun 2019 (2).csv", date(2019, 6, 30)),
        ("15JUN2019.csv", date(2019, 6, 15)),
        ("run_20190615083000.csv", date(2019, 6, 15)),
        ("2019Q3.csv", date(2019, 9, 30)),
        ("2019.csv", None),
        ("2011-2019.csv", None),
        ("2019-02-30.csv", None),
        ("2019-12-31 sent 2020-01-15.csv", None),
        ("policy 4520190615.csv", None),
    ],
)
def test_a_name_dates_a_file_only_if_it_gives_one_date(name, expected):
    assert date_in_name(name) == expected


def test_money_as_accountants_and_spreadsheets_write_it(inbox):
    amounts = {
        **dict.fromkeys(["$1,234.50", "1234.5", " $ 1,234.50 ", "USD 1234.50"], Decimal("1234.5")),
        **dict.fromkeys(["1 234.50", "1'234.50", "1.2345E+03", "+1234.50"], Decimal("1234.5")),
        **dict.fromkeys(["(250.00)", "250.00-", "-$250", "$-250", "($250)", "$ (250.00)"], -250),
        **dict.fromkeys(["\u2212250", "250.00 CR", "<250>", "-250"], -250),
        **dict.fromkeys(["-", " $-   ", "0", ".00"], 0),
        **dict.fromkeys(["", "N/A", "none"]),
        "1,234": 1234,
        "12,34,567.00": 1234567,
    }
    bad = ["1,23,4.00", "12abc", "(250", "--5", "-250-", "5%", "1.2.3", "#REF!", "inf", "1e30", "$"]
    inbox.configure(LENIENT).put(with_cells("total_paid", [*amounts, *bad])).load()
    assert inbox.column("total_paid") == list(amounts.values())
    assert len(inbox.rejects()) == len(bad)


def test_decimal_commas_are_shown_by_the_file(inbox):
    cells = ["1.234,50", "1.234", "1\u202f234,5 €", "-0,25", "1,234"]
    inbox.put(with_cells("total_paid", cells, ";")).load()
    assert inbox.column("total_paid") == [1234.5, 1234, 1234.5, -0.25, Decimal("1.234")]


def test_a_mark_that_could_be_either_is_refused_until_set(inbox):
    assert "decimal_mark" in inbox.put(with_cells("total_paid", ["1.234", "7"], ";")).refusal()
    assert inbox.configure('decimal_mark = ","').load().column("total_paid") == [1234, 7]


def test_a_stated_mark_rejects_numbers_with_the_other(inbox):
    inbox.configure(LENIENT + 'decimal_mark = ","')
    inbox.put(with_cells("total_paid", ["1,5", "2.5", "3.25"], ";")).load()
    assert list(inbox.rejects()) == [3, 4]


def test_a_file_that_shows_both_marks_is_refused_with_both_lines(inbox):
    refusal = inbox.put(with_cells("total_paid", ["12.5", "12,5"], ";")).refusal()
    assert 'line 3: "12,5" has a decimal comma, but "12.5" on line 2' in refusal


def test_text_that_looks_alike_is_alike(inbox):
    inbox.put(with_cells("occupation", ["Café", "Cafe\u0301", " Café\xa0", "Café\0\0"])).load()
    assert inbox.column("occupation") == ["Café"] * 4


def test_claim_numbers_and_codes_stay_text(inbox):
    claims = ["00123", "123", "12-01-15", '="007"', "1E5", "x'); drop table t; --", "1.2E+11"]
    rows = [f"{claim},2020-12-31,2019-05-06,open,1,01" for claim in claims]
    inbox.configure(LENIENT).put("\n".join([HEADER + ",nature", *rows])).load()
    assert inbox.column("claim_number") == ["00123", "123", "12-01-15", "007", "1E5", claims[5]]
    assert set(inbox.column("nature")) == {"01"}
    assert "a spreadsheet has rounded" in inbox.rejects()[8]
