"""Ledgers become evaluations. Each source is one made-up case, and all share one refresh."""

import shutil

import pytest

from support.inbox import CASES, xlsx
from support.projects import shared_project

pytestmark = pytest.mark.slow

TYPED = "Claim No,Transaction Date,Transaction Type,Reserve Type,Amount\n"
CHEQUES = "Claim No,DOL,Status,Check Date,Check Status,Check Amount\n"

FILES = {
    # Reserves are set once and payments draw on them, as B, closed with both equal, shows.
    "joined/claims.csv": """Claim No,DOL,Date Closed,Gender,Benefit Type,Kind
A,2022-02-01,,F,PTD,yard
B,2022-03-01,2023-02-15,M,TTD,office
C,2023-06-01,,M,MO,yard
""",
    "joined/2022.csv": TYPED
    + """A,2022-02-10,Reserve,Indemnity,5000
A,2022-03-01,Payment,Indemnity,600
A,2022-03-01,Payment,Indemnity,600
B,2022-03-05,Reserve,Medical,900
B,2022-12-20,Payment,Medical,300
""",
    "joined/2023.csv": TYPED
    + """B,2022-12-20,Payment,Medical,300
B,2023-02-15,Reserve,Medical,-600
A,2023-05-01,Payment,Indemnity,600
A,2023-05-09,Void,Indemnity,600
A,2023-07-01,Reserve,Expense,100
A,2023-08-01,Payment,Expense,40
A,2023-12-05,Recovery,Indemnity,-250
""",
    "anchored/run 2024-06-30.csv": """Claim No,DOL,Status,Total Paid,Total Incurred
OLD,2010-01-01,Open,10000,15000
GONE,2011-01-01,Closed,70,70
""",
    "anchored/cheques.csv": """Claim No,Check Date,Check Amount
OLD,2024-01-15,100
OLD,2024-05-15,200
OLD,2024-08-15,400
""",
    "voids/cheques.csv": CHEQUES
    + """V,2024-01-05,Closed,2024-02-01,Cleared,10
V,2024-01-05,Closed,2024-02-02,Void,200
V,2024-01-05,Closed,2024-03-01,Void,3000
V,2024-01-05,Closed,2024-04-01,Void,-3000
V,2024-01-05,Closed,2024-05-01,Cleared,5
W,2024-01-05,Open,2024-09-30,Cleared,1
""",
    "stopped/2024-02.csv": CHEQUES
    + """S,2024-01-05,Open,2024-02-01,Cleared,10
S,2024-01-05,Open,2024-02-02,Cleared,200
""",
    "stopped/2024-03.csv": CHEQUES
    + """S,2024-01-05,Open,2024-02-01,Cleared,10
S,2024-01-05,Open,2024-02-02,Void,200
S,2024-01-05,Open,2024-03-20,Cleared,5
""",
    "overspent/book.xlsx": xlsx(
        Claims=[["Claim No", "DOL", "Claim Status"], ["P", "2024-01-05", "Open"]],
        Payments=[["Claim No", "Check Date", "Amount"], ["P", "2024-03-10", 1500]],
        Reserves=[["Claim No", "Change Date", "Reserve Balance"], ["P", "2024-01-10", 1000]],
    ),
    "levels/book.xlsx": xlsx(
        Claims=[["Claim No", "DOL", "Claim Status"], ["L", "2024-01-05", "Open"]],
        Payments=[
            ["Claim No", "Check Date", "Amount", "Void Date"],
            ["L", "2024-02-10", 300, None],
            ["L", "2024-02-11", 9000, "2024-02-20"],
            ["L", "2024-05-10", 200, None],
        ],
        Reserves=[
            ["Claim No", "Change Date", "Reserve Balance"],
            ["L", "2024-01-10", 1000],
            ["L", "2024-04-10", 2000],
        ],
    ),
    "reserves/book.xlsx": xlsx(
        Claims=[["Claim No", "DOL", "Claim Status"], ["R", "2024-01-05", "Open"]],
        Activity=[
            ["Claim No", "Posting Date", "Payment", "Reserve Change"],
            ["R", "2024-01-10", None, 1000],
            ["R", "2024-02-10", 300, -300],
            ["R", "2024-04-10", 200, -200],
            ["R", "2024-05-10", None, 50],
        ],
    ),
}
MORE = {"joined": 'period = "year"\nattributes = ["Kind"]'}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    def write(root):
        for case in ("cheque_register", "ledger", "subtotals"):
            shutil.copytree(CASES / case, root / "inbox" / case)
        for name, content in FILES.items():
            (path := root / "inbox" / name).parent.mkdir(exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        (root / "claimlife.toml").write_text(
            "".join(
                f'[[source]]\nname = "{name}"\nfiles = "inbox/{name}"\n{MORE.get(name, "")}\n'
                for name in sorted(path.name for path in (root / "inbox").iterdir())
            )
        )

    return shared_project(tmp_path_factory, "ledgers", write)


def history(project, source, columns):
    rows = project.read(
        f"""
        select claim_number, evaluation_date::varchar, {columns}
        from marts.fct_evaluations
        join (select claim_id, claim_number from marts.dim_claims where source = :source)
            using (claim_id)
        order by 1, 2
        """,
        source=source,
    )
    return [tuple(row) for row in rows.astype(object).where(rows.notna(), None).to_numpy()]


def test_equal_cheques_are_each_a_payment_and_a_quiet_claim_stays_open(project):
    assert history(project, "cheque_register", "status, total_paid") == [
        ("K1", "2024-12-31", "open", 5 * 600),
        ("K2", "2024-12-31", "open", 450),
    ]


def test_a_running_total_gives_what_was_paid_before_the_ledger(project):
    assert history(project, "ledger", "status, benefit_type, total_paid") == [
        ("X1", "2024-12-31", "open", "permanent_total", 402_500),
        ("X2", "2024-12-31", "open", "permanent_total", 302_500),
    ]


def test_a_ledger_joins_its_list_and_overlapping_extracts_count_once(project):
    columns = "status, total_paid, total_incurred, indemnity_paid, expense_incurred, recoveries"
    assert history(project, "joined", columns) == [
        ("A", "2022-12-31", "open", 1200, 5000, 1200, 0, 0),
        ("A", "2023-12-31", "open", 1200 + 600 - 600 + 40, 5100, 1200, 100, 250),
        ("B", "2022-12-31", "open", 300, 900, 0, 0, 0),
        ("B", "2023-12-31", "closed", 300, 300, 0, 0, 0),
        ("C", "2023-12-31", "open", 0, 0, 0, 0, 0),
    ]
    described = "select sex, benefit_type, kind from marts.dim_claims where claim_number = 'A'"
    assert project.read(described).iloc[0].tolist() == ["F", "permanent_total", "yard"]


def test_a_loss_run_stands_on_its_date_and_the_ledger_carries_it_both_ways(project):
    assert history(project, "anchored", "status, total_paid, total_incurred") == [
        ("GONE", "2024-03-31", "closed", 70, None),
        ("GONE", "2024-06-30", "closed", 70, 70),
        ("GONE", "2024-08-31", "closed", 70, 70),
        ("OLD", "2024-03-31", "open", 10_000 - 200, None),
        ("OLD", "2024-06-30", "open", 10_000, 15_000),
        ("OLD", "2024-08-31", "open", 10_000 + 400, 15_000),
    ]


def test_a_void_cheque_pays_nothing_and_a_closed_claim_closes_with_its_last_payment(project):
    assert history(project, "voids", "status, total_paid") == [
        ("V", "2024-03-31", "open", 10 + 3000),
        ("V", "2024-06-30", "closed", 15),
        ("V", "2024-09-30", "closed", 15),
        ("W", "2024-09-30", "open", 1),
    ]


def test_a_cheque_that_a_later_extract_shows_as_void_pays_nothing(project):
    assert history(project, "stopped", "total_paid") == [("S", "2024-03-31", 10 + 5)]


def test_payments_beyond_the_reserve_leave_none_and_not_a_negative_one(project):
    assert history(project, "overspent", "total_paid, total_incurred") == [
        ("P", "2024-03-31", 1500, 1500)
    ]


def test_reserve_changes_that_take_off_each_payment_are_changes_in_outstanding(project):
    assert history(project, "reserves", "total_paid, total_incurred") == [
        ("R", "2024-03-31", 300, 1000),
        ("R", "2024-05-31", 500, 1050),
    ]


def test_payments_draw_on_the_last_level_of_reserve(project):
    assert history(project, "levels", "total_paid, total_incurred") == [
        ("L", "2024-03-31", 300, 1000),
        ("L", "2024-05-31", 500, 300 + 2000),
    ]


def test_a_warning_about_a_reading_reaches_the_notes_with_its_amount(project):
    notes = project.read("from results.notes where kind = 'warning' and analysis = 'readings'")
    amounts = dict(zip(notes["message"].str.split("/").str[1], notes["amount"], strict=True))
    assert amounts == {"subtotals": 9400 - 5200, "cheque_register": 3450}
