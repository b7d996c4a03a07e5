"""Small files that ask for much memory, and mutations of good ones, get a refusal or are read."""

import re
import subprocess
import sys

import pandas as pd
import pytest

from support import fuzzing
from support.command import refusal, run_capped
from support.inbox import HEADER, Inbox, xlsx
from support.spreadsheets import members_of, ods, zipped

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")


def workbook_with(rows, long_string=""):
    members = members_of(xlsx(Claims=[HEADER.split(",")]))
    sheet, strings = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
    members[sheet] = members[sheet].replace(b"</sheetData>", f"{rows}</sheetData>".encode())
    members[strings] = f"<sst><si><t>{long_string}</t></si></sst>".encode()
    return zipped(members)


BOMBS = {
    "far row": lambda: workbook_with(f'<row r="1048576">{"<c><v>1</v></c>" * 1000}</row>'),
    "repeated cells": lambda: ods([["x" * 1000]], down=50_000, across=1000),
    "long string": lambda: workbook_with(
        ("<row>" + '<c t="s"><v>0</v></c>' * 10 + "</row>") * 20_000, "x" * 32_000
    ),
}


@linux
@pytest.mark.slow
@pytest.mark.parametrize("bomb", BOMBS)
def test_a_tiny_workbook_that_unfolds_to_gigabytes_is_refused(tmp_path, bomb):
    content = BOMBS[bomb]()
    assert len(content) < 50_000
    Inbox(tmp_path).put(content, "run.xlsx")
    done = run_capped(tmp_path, "refresh")
    assert done.code == 1, done.said
    assert re.search(r"error: inbox/run.xlsx.*(too large|too many|more than|spans)", done.err)


@pytest.mark.parametrize("nested", ["[" * 5000, "{a = " * 5000, "[" * 400 + "]" * 400])
def test_deeply_nested_settings_are_refused(tmp_path, nested):
    Inbox(tmp_path).configure(f"attributes = {nested}")
    assert "error: claimlife.toml" in refusal(tmp_path, "refresh")


def test_a_nul_in_parquet_text_is_not_loaded_since_postgresql_refuses_it(tmp_path):
    row = ["A\0B", "2020-12-31", "2010-05-06", "open", "1", "x\0y"]
    frame = pd.DataFrame([row], columns=[*HEADER.split(","), "note"])
    inbox = Inbox(tmp_path).configure('attributes = ["note"]').put(frame.to_parquet())
    assert "No evaluation" in refusal(tmp_path, *fuzzing.REFRESH)
    assert inbox.load().reports("claim_number, note") == [("A B", "x y")]


@linux
@pytest.mark.parametrize(
    ("first", "count"), [(0, 16), pytest.param(16, 64, marks=pytest.mark.slow)]
)
def test_mutated_files_give_no_traceback_within_caps_on_memory_and_time(tmp_path, first, count):
    command = [sys.executable, "-m", "support.fuzzing", tmp_path, str(first), str(count)]
    done = subprocess.run(command, cwd=fuzzing.TESTS, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "'read'" in done.stdout
    assert "'refused'" in done.stdout
