"""A made-up name and personal number, planted wherever a slip could put them, reach no output."""

import os

import pandas as pd
import pytest

from support.command import refusal, run, succeed
from support.inbox import xlsx
from support.searching import files_holding
from support.small_project import reports_in
from support.spreadsheets import zipped

NAME, NUMBER = "Zelda Quux", "987-65-4320"
PLANTED = ("Zelda", "ZELDA", "Quux", "QUUX", NUMBER, NUMBER.replace("-", ""))
GOOD = {
    **{"Carrier": "Acme", "Name": "Bo Birch", "Claim Number": "WC1", "SSN": "000-00-0000"},
    **{"Evaluation Date": "2020-12-31", "Injury Date": "2010-05-06", "Birth Date": "1960-01-02"},
    **{"State": "CA", "Sex": "F", "Status": "Open", "Benefit Type": "PT", "Close Reason": ""},
    **{"Total Paid": "100.50", "Total Incurred": "900.00", "Age at Injury": "50"},
}
HERS = GOOD | {"Claim Number": "WC2", "Name": NAME, "SSN": NUMBER}
TYPED = list(GOOD)[4:]
LEDGER = {
    **{"Claim Number": "WC1", "Name": "Bo", "SSN": "0", "Injury Date": "2010-05-06"},
    **{"Transaction Date": "2020-01-31", "Transaction Type": "Payment", "Amount": "10.00"},
}
CALL = "2000001WC1               0103151003151252M2    100    200    300    40012\n"
TRIANGLE = "origin,1,2,3\n2020,10,20,25\n2021,11,23,\n2022,9,,\n"
SOURCE = '[[source]]\nname = "s"\nfiles = "inbox/*"\n'


def slipped(row):
    """Her row moved by every number of columns, at its own width and at another."""
    cells = list(row.values())
    turned = [cells[n:] + cells[:n] for n in range(1, len(cells))]
    return [*turned, ["", *cells], cells[1:]]


def table(*rows, like=GOOD):
    key = list(like).index("Claim Number")
    sound = [[f"A{n}" if at == key else v for at, v in enumerate(like.values())] for n in range(40)]
    return [list(like), *sound, *rows]


def text(rows):
    return "".join(",".join(row) + "\n" for row in rows)


def planted_in(column, value):
    return list(
        (HERS | {column: value, "Claim Number": f"B{TYPED.index(column)}{value[0]}"}).values()
    )


EVERY_CELL = [planted_in(column, value) for column in TYPED for value in (NAME, NUMBER)]
QUICK = {
    "every slip": text(table(*slipped(HERS))),
    "every cell": text(table(*EVERY_CELL)),
    "no header": text([list(HERS.values())] * 3),
}
FILES = QUICK | {
    **{f"in {column}": text(table(planted_in(column, NUMBER))) for column in TYPED},
    "as a bare number": text(
        table(*(planted_in(c, PLANTED[-1]) for c in TYPED if "Total" not in c))
    ),
    "in a workbook": xlsx(Claims=table(*slipped(HERS))),
    "in parquet": pd.DataFrame(table(*EVERY_CELL)[1:], columns=list(GOOD)).to_parquet(),
    "under half a header": text([list(GOOD)[:3], *[list(HERS.values())] * 3]),
    "in the header": text([[*list(GOOD)[:5], NAME, NUMBER], list(HERS.values())[:7]]),
    "above the header": text([[f"Claimant: {NAME}", NUMBER], *table()]),
    "in a remark": text(table([f"{NAME} rang about {NUMBER}"], ["", NAME, NUMBER])),
    "in a heading": text([*table()[:1], [NAME], *table()[1:9], [NUMBER], *table()[9:]]),
    "in a total": text(table([f"Total for {NAME} {NUMBER}", *[""] * 11, "1.00", "2.00", ""])),
    "after a stray quote": text(table(['"' + NAME, NUMBER], *[list(HERS.values())] * 3, ['x"'])),
    "twice, unlike": text(table(list(HERS.values()), list((HERS | {"Total Paid": "7"}).values()))),
    "in a ledger": text(table(*slipped(LEDGER | {"Name": NAME, "SSN": NUMBER}), like=LEDGER)),
    "in a ledger's every cell": text(
        table(
            *(list((LEDGER | {c: v}).values()) for c in list(LEDGER)[3:] for v in (NAME, NUMBER)),
            like=LEDGER,
        )
    ),
    "in a zip": zipped({"a.csv": QUICK["every slip"], "b.csv": QUICK["no header"]}),
    "in a call": CALL * 2 + "".join(CALL[:n] + NUMBER + NAME + CALL[n:] for n in range(0, 73, 6)),
}


def leaks(root, said):
    held = files_holding(root, *PLANTED)
    return [line for line in said.splitlines() if any(each in line for each in PLANTED)] + [
        name for name in held if not name.startswith(("inbox/", "archive/files/"))
    ]


@pytest.mark.parametrize(
    "case", [pytest.param(case, marks=[pytest.mark.slow] * (case not in QUICK)) for case in FILES]
)
def test_whether_a_file_is_refused_or_read(tmp_path, case):
    (tmp_path / "inbox").mkdir()
    content, name = FILES[case], "inbox/2020-12-31.dat"
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    layout = 'layout = "ncci_call"\n' * (case == "in a call")
    codes = '[source.codes]\nstatus.open = ["*"]\nbenefit_type.other = ["*"]\n' * (not layout)
    said = run(tmp_path, "inspect", name).said
    for settings in ("max_rejected = 0\n", f"max_rejected = 1\n{codes}"):
        (tmp_path / "claimlife.toml").write_text(SOURCE + layout + settings)
        # No evaluation is so early, so the file is read and loaded, and nothing is built.
        said += run(tmp_path, "refresh", "--as-of", "1800-01-01").said
        assert leaks(tmp_path, said) == []
    assert name in said
    assert files_holding(tmp_path, *PLANTED)


@pytest.mark.parametrize(
    ("command", "header"),
    [
        (["fit"], "age,lives,deaths,sex"),
        (["table", "show"], "age,q,sex"),
        (["triangle"], "origin,lag,paid"),
        (["triangle", "triangle.csv", "--selections"], "item,lag,value,method,origin"),
    ],
)
def test_in_a_file_given_to_another_command(tmp_path, command, header):
    (tmp_path / "triangle.csv").write_text(TRIANGLE)
    width = header.count(",") + 1
    for place in range(width):
        row = [NUMBER if at == place else "1" for at in range(width)]
        (tmp_path / "file.csv").write_text(text([[header], row, [NAME] * width]))
        done = run(tmp_path, *command, "file.csv")
        assert (done.code, leaks(tmp_path, done.said)) == (1, ["file.csv"]), done.said


@pytest.mark.parametrize("planted", [NAME, NUMBER])
def test_in_the_one_wrong_cell_of_a_triangle_or_its_selections(tmp_path, planted):
    (tmp_path / "triangle.csv").write_text(TRIANGLE)
    selections = ["triangle.csv", "--selections"]
    for arguments, content in [
        ([], TRIANGLE.replace("2021,", f"{planted},")),
        ([], TRIANGLE.replace("1,2,3", "2020,2021,2022").replace("\n2021,", f"\n{planted},")),
        (selections, f"item,value\n{planted},1\n"),
        (selections, f"item,value,method\nweight,1,{planted}\n"),
    ]:
        (tmp_path / "file.csv").write_text(content)
        done = run(tmp_path, "triangle", *arguments, "file.csv")
        assert (done.code, leaks(tmp_path, done.said)) == (1, ["file.csv"]), done.said


def test_in_an_error_that_nobody_foresaw(small, monkeypatch, capsys):
    from claimlife.cli import main

    def stumble(*_):
        raise ValueError(f"could not convert '{NAME}' beside {NUMBER}")

    monkeypatch.setattr("claimlife.pipeline.rebuild.take_in", stumble)
    monkeypatch.setattr("claimlife.cli.show_progress", lambda: None)
    monkeypatch.setattr("sys.argv", ["claimlife", "refresh", "-p", str(small.root)])
    with pytest.raises(SystemExit):
        main()
    said = capsys.readouterr().err
    assert "ValueError: could not convert" in said
    assert leaks(small.root, said) == []


@pytest.mark.slow
def test_in_nothing_that_is_built_from_a_file_with_slipped_rows(small):
    with small.project.settings_file.open("a") as settings:
        settings.write("max_rejected = 0.5\nrenumbered = 'renumbered.csv'\n")
    (small.root / "renumbered.csv").write_text(f"old_number,new_number\n{NUMBER},{NAME}\n")
    with (small.root / "inbox/2021.csv").open("a") as file:
        file.write(f"C6,2021-12-31,2010-03-15,{NUMBER},{NAME},open,permanent_total,1\n")
        file.write(f"C7,2021-12-31,2010-03-15,1950-01-01,{NAME},open,permanent_total,1\n")
        file.write(f"{NUMBER},2021-12-31,{NAME},1950-01-01,M,open,permanent_total,1\n")
    with (small.root / "inbox/2020.csv").open("a") as file:
        file.write("C6,2020-12-31,2010-03-15,1950-01-01,M,open,permanent_total,1\n")
    commands = [
        *(["refresh"], ["report"], ["explain", "C6"], ["status", "--json"], ["verify"]),
        ["book", "--note", "Year-end"],
        *(["sql", "from audit.rejects"], ["export", "--out", "out"], ["export", "--out", "a.xlsx"]),
    ]
    said = [succeed(small.root, *command) for command in commands]
    assert "999-99-9999" in said[2]
    assert reports_in(small) == 14
    assert leaks(small.root, os.linesep.join(said)) == ["renumbered.csv"]


@pytest.mark.slow
def test_in_the_claim_number_of_an_adjustment(small):
    with small.project.settings_file.open("a") as settings:
        settings.write('[valuation]\nadjustments = "adjust.csv"\n')
    (small.root / "adjust.csv").write_text(f"claim_number,rated_age\n{NUMBER},80\n")
    said = refusal(small.root, "refresh")
    assert "adjust.csv, line 2" in said
    assert leaks(small.root, said) == ["adjust.csv"]
