import io

import pandas as pd
import pytest
from pymort import MortXML
from typer.testing import CliRunner

from claimlife.cli import app
from claimlife.errors import ClaimlifeError
from claimlife.tables import standard_table
from support.tables import library

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

IMPROVING = """
[[table]]
name = "improving"
base = "us_2024"
improvement = { rate = 0.01, base_year = 2024 }
"""


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(*arguments, status=0):
    result = CliRunner().invoke(app, ["table", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stdout


def rows(*arguments):
    return pd.read_csv(io.StringIO(table(*arguments, "--format", "csv")))


def test_list_needs_no_project_and_says_where_each_table_is_from():
    listed = rows("list").set_index("name")
    assert listed.loc["adb_1996", "deaths"] == "accidents"
    assert "secondary copy" in listed.loc["us_2024", "source"]


def test_list_goes_on_past_a_table_that_cannot_be_made(tmp_path):
    (tmp_path / "claimlife.toml").write_text('[[table]]\nname = "x"\nfile = "x.csv"' + IMPROVING)
    listed = rows("list").set_index("name")
    assert "x.csv does not exist" in listed.loc["x", "source"]
    assert listed.loc["improving", "ages"] == "0-100"


def test_show_gives_rates_life_expectancy_and_the_closing_rule():
    shown = table("show", "us_2024", "--ages", "60-80/20", "--sex", "F")
    assert "Age 100 stands for 100 and over" in shown
    age, q, expectancy = map(float, shown.splitlines()[-2].split())
    assert (age, q, round(expectancy, 1)) == (60, 0.006751, 24.9)


def test_a_shipped_recipe_is_built_by_name_or_from_a_copy(tmp_path):
    table("build", "adb_1996", "--out", "named.csv")
    table("export", "adb_1996", "--out", "mine/adb.toml")
    table("build", "mine/adb.toml", "--out", "copied.csv")
    rates = pd.read_csv("named.csv")
    assert (list(rates), len(rates)) == (["sex", "age", "q"], 200)
    assert rates.iloc[0].tolist() == ["M", 0, 0.000357]
    assert rates.equals(pd.read_csv("copied.csv"))
    assert "basic_rate" in set(pd.read_csv("named.steps.csv")["step"])


def test_no_command_overwrites_its_own_input(tmp_path):
    table("export", "adb_1959", "--out", "adb.toml")
    table("export", "us_2024", "--out", "us.csv")
    (tmp_path / "adb.toml").write_text((tmp_path / "adb.toml").read_text() + "# Edited.")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for arguments in (
        ["build", "adb.toml", "--out", "adb_1959_inputs.csv"],
        ["export", "adb_1959", "--out", "adb.toml"],
        ["export", "us.csv", "--sex", "M", "--out", "us.csv"],
    ):
        with pytest.raises(ClaimlifeError, match=r"is an input|exists, and differs"):
            table(*arguments)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_compare_mixes_the_sexes():
    (row,) = rows("compare", "adb_1959", "adb_1996", "--male-share", 0.9, "--ages", 42).itertuples()
    assert row.sex == "90% male"
    assert row.ratio == pytest.approx((0.9 * 0.392 + 0.1 * 0.185) / 0.405)


def test_compare_gives_the_change_between_periods(tmp_path):
    change = rows("compare", "us_1979_81", "us_2024", "--years", 1980, 2024, "--ages", 0).iloc[0]
    assert change["change"] == pytest.approx(0.005886 / 0.01393 - 1)
    assert (1 + change["yearly_change"]) ** 44 == pytest.approx(0.005886 / 0.01393)
    (tmp_path / "claimlife.toml").write_text(IMPROVING)
    improved = rows("compare", "improving", "improving", "--years", 2030, 2050)
    assert improved["yearly_change"].to_numpy() == pytest.approx(-0.01)


@pytest.mark.parametrize(("name", "sexes"), [("us_1979_81", "MFU"), ("adb_1996", "MF")])
def test_pymort_and_claimlife_read_exported_xtbml_back(tmp_path, name, sexes):
    table("export", name, "--out", "t.xml")
    original = standard_table(name)
    read = MortXML((tmp_path / "t.xml").read_text())
    assert read.ContentClassification.TableName == name
    for sex, sub_table in zip(sexes, read.Tables, strict=True):
        assert sub_table.Values["vals"].tolist() == original.rates[sex].tolist()
    toml = '[[table]]\nname = "own"\nfile = "t.xml"\nsub_table = { M = 1, F = 2 }'
    again = library(tmp_path, toml).table("own")
    assert (again.rates["F"].tolist(), again.all_cause) == (
        original.rates["F"].tolist(),
        original.all_cause,
    )


def test_a_generational_table_is_exported_only_for_a_stated_year(tmp_path):
    (tmp_path / "claimlife.toml").write_text(IMPROVING)
    with pytest.raises(ClaimlifeError, match="--year"):
        table("export", "improving", "--out", "t.csv")
    table("export", "improving", "--out", "t.csv", "--year", 2026)
    assert pd.read_csv("t.csv")["q"][0] == pytest.approx(0.005886 * 0.99**2)


def test_value_prices_a_year_of_cover_and_keeps_identifiers_as_text(tmp_path):
    (tmp_path / "lives.csv").write_text("life_id,sex,issue_age,age,benefit\n=A1,M,42,42,100000\n")
    terms = ["value", "lives.csv", "--interest", 0, "--risk-factor", 2, "--expiry-age", 43]
    (life,) = rows(*terms).itertuples()
    assert (life.life_id, life.net_single_premium) == ("'=A1", pytest.approx(2 * 39.2))
    assert "level premiums 78.40 a year" in table(*terms)


def test_wrong_usage_exits_with_2():
    table("show", "us_2024", "--ages", "old", status=2)
    table("compare", "us_2011", "us_2024", "--sex", "M", "--male-share", 0.5, status=2)
