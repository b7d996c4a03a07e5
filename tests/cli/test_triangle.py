import io
import json

import pandas as pd
import pytest
from typer.testing import CliRunner

from claimlife import ClaimlifeError
from claimlife.cli import app
from support.triangles import PUBLISHED, textbook

PAID = ",12,24,36\n2021,100,200,240\n2022,120,260,\n2023,90,,\n"
INCURRED = "Accident Yr,1,2,3\n2021,200,280,300\n2022,220,340,\n2023,210,,\n"


def triangle(*arguments):
    result = CliRunner().invoke(app, ["triangle", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_the_summary_gives_macks_results():
    text = " ".join(triangle(PUBLISHED / "taylor_ashe_triangle.csv", "--tail", "none").split())
    assert "Unpaid is 18,680,856, with a 90% range of" in text
    assert "chain ladder is 2,447,095" in text
    assert "nothing for payments after the last lag" in text


def test_a_workbook_with_a_title_a_margin_and_a_total(tmp_path):
    wide = textbook("raa").pivot(index="origin", columns="lag", values="paid")
    wide = wide.rename(columns=lambda lag: f"{12 * lag} months").rename_axis(
        index=None, columns=None
    )
    wide.loc["Total"] = wide.sum()
    with pd.ExcelWriter(tmp_path / "review.xlsx", engine="xlsxwriter") as book:
        wide.assign(Latest=1).to_excel(book, sheet_name="Paid", startrow=3, startcol=1)
        book.sheets["Paid"].write_row(0, 0, ["Losses at the end of", 1990])
        (2 * wide).to_excel(book, sheet_name="Incurred")
    options = ["--sheet", "Paid", "--incurred-sheet", "Incurred", "--tail", "none"]
    found = json.loads(triangle(tmp_path / "review.xlsx", *options, "--format", "json"))
    # Incurred is twice paid throughout, so every method is the chain ladder.
    assert found["unpaid"] == pytest.approx(52_135, abs=1)
    assert found["std_errors"] == pytest.approx({"paid": 26_909, "incurred": 53_818}, abs=1)


def test_two_files_and_selections(file):
    chosen = file("chosen.csv", "item,method,value\ntail,,1.3\nweight,incurred chain ladder,100%\n")
    options = ["--incurred", file("incurred.csv", INCURRED), "--selections", chosen]
    rows = pd.read_csv(io.StringIO(triangle(file("paid.csv", PAID), *options, "--format", "csv")))
    assert rows["ultimate"][1] == pytest.approx(340 * 300 / 280 * 1.3 * 240 / 300)


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml")])
def test_the_chart(file, tmp_path, name, start):
    triangle(file("paid.csv", PAID), "--chart", tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_an_origins_text_is_not_a_formula(file):
    text = triangle(file("paid.csv", PAID.replace("\n20", "\n=A")), "--format", "csv")
    assert text.splitlines()[1].startswith("'=A21,")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PAID.replace("260", "2x0"), r"line 3: 24 is .*not a number"),
        (PAID + "2022,1,2,\n", "line 5: origin 2022 has two rows"),
        (PAID + "Mean,1.5,1.2,\n", "line 5: the origin is not like the others"),
        ("claim,amount\nA,100\n", "no header of a triangle"),
    ],
)
def test_bad_input_names_its_line(file, text, message):
    with pytest.raises(ClaimlifeError, match=message):
        triangle(file("paid.csv", text))


def test_triangles_of_different_years_are_refused(file):
    with pytest.raises(ClaimlifeError, match="different origins"):
        triangle(file("p.csv", PAID), "--incurred", file("i.csv", INCURRED.replace("2023", "2024")))


def test_the_summary_says_that_a_part_year_counts_only_its_injuries_so_far(file):
    text = " ".join(triangle(file("paid.csv", PAID.replace("12,24,36", "6,18,30"))).split())
    assert "Origin 2023 counts only the injuries of its first 6 months" in text
    assert "counts only" not in triangle(file("paid.csv", PAID))


def test_csv_keeps_its_warnings_out_of_the_table_but_gives_them(file):
    arguments = ["triangle", str(file("paid.csv", PAID)), "--incremental", "--format", "csv"]
    result = CliRunner().invoke(app, arguments)
    assert "may be cumulative already" in result.stderr
    assert "Warning" not in result.stdout
