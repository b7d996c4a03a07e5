"""A ledger is told from a loss run, and its payments from all else that it lists."""

from datetime import date

import pytest

from claimlife.ingest.inspection import inspect_file
from claimlife.settings.sources import Source
from support.inbox import xlsx


def ledger(headers, *rows):
    """Rows of one open claim."""
    return f"Claim No,DOL,Status,{headers}\n" + "".join(f"A,2024-01-02,O,{row}\n" for row in rows)


def inspected(tmp_path, content):
    (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
    found = inspect_file(tmp_path / "file", Source(name="tpa", files="*"))
    return f"{found.text}\n{found.refusal or ''}"


@pytest.mark.parametrize(
    ("headers", "rows", "cause"),
    [
        ("When,Paid", ["2024-01-15,600", "2024-02-15,600"], '# transaction_date = "When"'),
        ("Voucher,Paid Amount", ["1,600", "2,600"], "may be separate payments"),
        ("Date,Fee", ["2024-01-15,600", "2024-02-15,600"], '# transaction_date = "Date"'),
        ("Trans Date,Amount", ["2024-01-15,-6", "2024-02-15,-6"], "nearly all negative"),
        ("Trans Date,Trans ID,Code,Amount", ["2024-01-15,1,R,9", "2024-02-15,2,P,6"], '= "Code"'),
        ("Trans Date,Memo,Amount", ["2024-01-15,Reserve set,9", "2024-02-15,x,6"], '= "Memo"'),
        ("Trans Date,Side,Amount", ["2024-01-15,DR,6", "2024-02-15,CR,6"], '= "Side"'),
        ("Check No,Paid", ["1,600", "2,600"], "shows a ledger"),
        ("Trans Date,Paid", ["2024-01-15,600", "2024-02-15,1200"], '# payment = "Paid"'),
        ("Trans Date,Paid,Incurred", ["2024-01-15,6,9", "2024-02-15,6,9"], "nothing shows whether"),
        ("Trans Date,Trans Type,Amount", ["2024-01-15,Pay,6", "2024-02-15,RC,9"], '"RC"'),
        (
            "Trans Date,Payment,Reserve Change",
            ["2024-01-15,,90", "2024-02-15,6,"],
            "reserve_changes",
        ),
    ],
)
def test_a_ledger_is_never_taken_for_a_loss_run_or_guessed_at(inbox, headers, rows, cause):
    assert cause in inbox.put(ledger(headers, *rows), "2024-12-31.csv").refusal()


def test_a_loss_run_that_gives_its_last_payment_is_no_ledger(inbox):
    inbox.put(
        ledger("As Of,Payment Date,Total Paid,Total Incurred", "2024-12-31,2024-05-01,5,9")
    ).load()
    assert inbox.reports("total_paid, total_incurred") == [(5, 9)]


def test_a_ledger_needs_its_claims_and_a_file_saved_over_replaces_only_its_own_days(inbox):
    def cheques(*rows):
        return "Claim No,Check Date,Check Amount\n" + "".join(f"A,2024-{row}\n" for row in rows)

    assert "no file gives an injury date" in inbox.put(cheques("01-05,1", "02-05,2")).refusal()
    inbox.put("Claim No,DOL,Status\nA,2024-01-02,O\n", "claims.csv").load()
    inbox.put(cheques("02-01,20", "02-20,30")).load().put(cheques("06-01,400")).load()
    assert inbox.rows("select sum(total_payment) from raw.transactions") == [(1 + 20 + 30 + 400,)]
    assert ["between 2024-02-20 and 2024-06-01" in each for each in inbox.warnings()] == [True]
    inbox.load(as_of=date(2024, 5, 1))
    assert inbox.rows("select end_date from raw.ledgers") == [(date(2024, 3, 31),)]


def test_a_look_back_keeps_the_later_numbers_in_a_ledger_that_is_linked(inbox):
    inbox.configure('renumbered = "numbers.csv"')
    rows = "A,O,2024-01-02,2024-02-01,5\nB,O,2024-01-02,2024-06-01,7\nB,O,2024-01-02,2024-07-01,7\n"
    inbox.put(f"Claim No,Status,DOL,Check Date,Check Amount\n{rows}").load(as_of=date(2024, 5, 1))
    later = inbox.rows("select claim_number, month(evaluation_date) from raw.later_reports")
    assert sorted(later) == [("B", 6), ("B", 7)]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Void Date", ["1,600,", "2,50,2024-03-01"]),
        ("Voided", ["1,600,N", "2,50,Y"]),
        ("Payee", ["1,600,Clinic", "2,50,*VOID*"]),
        ("Check Status", ["1,600,Cleared", "2,50,Issued", "2,50,Void"]),
        ("Check Status", ["1,600,Cleared", "2,50,Issued", "2,-50,Void"]),
        ("Line Amount", ["1,600,250", "1,600,350"]),
    ],
)
def test_a_cheque_counts_once_and_a_void_one_not_at_all(tmp_path, header, rows):
    content = ledger(f"Check Date,Check No,Amount,{header}", *(f"2024-02-01,{r}" for r in rows))
    assert "; payments 600.00\n" in inspected(tmp_path, content)


@pytest.mark.parametrize(
    ("header", "rows", "said"),
    [
        ("Trans Type", ["Check,600", "Void,50"], "50.00 on 1 row (from line 3) is marked void"),
        ("Check No", ["7,600", "7,600"], "600.00 on 1 row (from line 3) repeats the number"),
    ],
)
def test_a_cheque_that_may_be_written_twice_is_a_warning(inbox, header, rows, said):
    content = ledger(f"Check Date,{header},Amount", *(f"2024-02-01,{row}" for row in rows))
    [message] = inbox.put(content).load().warnings()
    assert message.startswith(said)


def test_a_decrease_in_reserve_is_one_whatever_its_sign(tmp_path):
    rows = ["Reserve Increase,900", "Reserve Decrease,100", "Reserve Decrease,-50"]
    content = ledger("Trans Date,Trans Type,Amount", *(f"2024-02-01,{row}" for row in rows))
    assert "changes in reserve 750.00" in inspected(tmp_path, content)


def test_a_sheet_of_recoveries_or_reserves_holds_no_payments(tmp_path):
    def sheet(amount):
        return [["Claim No", "Trans Date", "Amount"], ["A", "2024-02-01", amount]]

    book = xlsx(Payments=sheet(600), Recoveries=sheet(50))
    assert "payments 600.00; recoveries 50.00" in inspected(tmp_path, book)
    book = xlsx(Payments=sheet(600), Reserves=sheet(900))
    assert '"Amount" is not all payments' in inspected(tmp_path, book)
    levels = [["Claim No", "Change Date", "Reserve Balance"], ["A", "2024-02-01", 900]]
    assert "2 transactions" in inspected(tmp_path, xlsx(Payments=sheet(600), Reserves=levels))


def test_a_claim_printed_once_holds_for_the_transactions_beneath_it(inbox):
    header = "Claim No,DOL,Status,Check Date,Amount\n"
    rows = "A1,2024-01-02,O,2024-02-01,1\n,,,2024-03-01,20\nB2,2024-01-03,O,,\n,,,2024-03-01,300\n"
    inbox.put(header + rows + "Total,,,,321\n").load()
    sums = "select claim_number, sum(total_payment) from raw.transactions group by 1 order by 1"
    assert (inbox.rows(sums), inbox.warnings()) == ([("A1", 21), ("B2", 300)], {})
    twice = "A1,2024-01-02,O,2024-02-01,1\n" * 2 + ",,,2024-03-01,20\n"
    assert "line 4: claim_number is blank" in inbox.put(header + twice).refusal()
