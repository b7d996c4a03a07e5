import pytest
from typer.testing import CliRunner

from claimlife.cli import app
from support.inbox import CASES, Inbox


@pytest.fixture(autouse=True)
def outside_any_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def inspect(*arguments):
    return CliRunner().invoke(app, ["inspect", *map(str, arguments)])


def test_it_shows_the_headers_the_date_what_is_left_out_and_the_totals(tmp_path):
    [file] = (CASES / "subtotals").iterdir()
    shown = " ".join(inspect(file).stdout.split())
    for part in [
        '2 "Date of Injury" injury_date',
        "Evaluation date: 2024-12-31, from the file's name",
        "Left out: totals, headings or remarks on lines 4, 7",
        "4 claims, 2 open; paid 4,600.00; incurred 14,600.00; case reserve 10,000.00",
        "Warning: the total on line 7 disagrees",
    ]:
        assert part in shown
    assert not list(tmp_path.iterdir())


def test_it_knows_a_ledger():
    shown = inspect(CASES / "cheque_register" / "cheques 2024-11.csv").stdout
    assert "3 transactions on 2 claims, from 2024-11-01; payments 1,650.00" in shown


def test_a_refused_file_is_described_and_a_projects_settings_are_used(tmp_path):
    file = CASES / "header_named_twice" / "entry.csv"
    refused = inspect(file)
    assert '"Entry Date"' in refused.stdout
    assert '# injury_date = "Entry Date"' in str(refused.exception)
    Inbox(tmp_path).configure('[source.columns]\ninjury_date = "Entry Date"')
    assert "Totals at 2024-12-31: 1 claim, 0 open" in inspect(file).stdout


ROW = ["C1", "2024-12-31", "2010-05-06", "Open", "PTD", "F", "Medical", "WC", "10"]
HEADER = "Claim No,As Of,DOL,Status,Benefit Type,Gender,Reserve Type,Coverage,Paid"


@pytest.mark.parametrize("place", range(1, len(ROW)))
def test_a_name_or_number_that_has_slipped_a_column_is_never_shown(tmp_path, place):
    slipped = [
        [f"C{n}", *ROW[1:place], text, *ROW[place + 1 :]]
        for n, text in enumerate(["Zzyzx", "987-65-4320"], 2)
    ]
    rows = ["Claimant: Zzyzx 987-65-4320", HEADER, *map(",".join, [ROW, *slipped]), ",Zzyzx fell\n"]
    (tmp_path / "run.csv").write_text("\n".join(rows))
    result = inspect("run.csv")
    said = result.stdout + str(result.exception)
    assert '"Claim No"' in said
    assert "zzyzx" not in said.lower()
    assert "4320" not in said
