import io
import json

import pandas as pd
import pytest
from typer.testing import CliRunner

from claimlife.actuarial.graduation.law_fitting import METHODS
from claimlife.cli import app
from claimlife.cli.fit import FitMethod
from claimlife.errors import ClaimlifeError
from support.gillam import MORTALITY, MORTALITY_FILE


@pytest.fixture(autouse=True)
def outside_any_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fit(*arguments):
    return CliRunner().invoke(app, ["fit", *map(str, arguments)], catch_exceptions=False)


def test_gillams_exhibit_gives_his_figures_and_leaves_no_files(tmp_path):
    words = fit(MORTALITY_FILE).stdout.split()
    published = {"29,586.5", "575", "0.01943", "0.01787", "1.95", "1.11121", "94.0%", "88.0%"}
    assert published <= set(words)
    assert float(words[words.index("A") + 1]) == pytest.approx(5.3135e-3, abs=1e-7)
    assert float(words[words.index("B") + 1]) == pytest.approx(1.4825e-5, abs=1e-9)
    assert not list(tmp_path.iterdir())


def test_csv_gives_exhibit_3_and_out_gives_a_table_that_blends():
    printed = fit(MORTALITY_FILE, "--format", "csv", "--out", "own.csv", "--blend-years", 5).stdout
    rates = pd.read_csv(io.StringIO(printed))
    assert rates["q_fitted"].to_numpy() == pytest.approx(MORTALITY["q_makeham"], abs=1e-5)
    q = pd.read_csv("own.csv", index_col=["sex", "age"])["q"]
    assert (q["U", 60], q["U", 100]) == pytest.approx((0.01396, 0.29120), abs=1e-5)


def test_json_is_strict_and_lists_failed_fits(tmp_path):
    rows = "".join(f"{age};Male;1000;10\n" for age in range(50, 70))
    (tmp_path / "level.csv").write_text(f"Age;Sex;Years;Deaths\n{rows}")
    printed = fit("level.csv", "--law", "whittaker_henderson", "--format", "json").stdout
    found = json.loads(printed, parse_constant=pytest.fail)
    assert [row["fitted_deaths"] for row in found["rates"]] == pytest.approx([10] * 20)
    assert {row["law"] for row in found["fits"] if row["reason"]} == {
        "gompertz",
        "makeham",
        "logistic",
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,lives,deaths\n60,100,1\n61,5,6\n", "line 3: there are more deaths than lives"),
        ("age,lives,deaths\n60,100,1\n,100,1\n", "line 3: age is blank"),
        ("age,sex,lives,deaths\n60,1,100,1\n", "line 2: sex is not M, F or U"),
        ("age,years,lives,deaths\n60,2019,100,1\n", "line 2: years, the time lived"),
        ("age,deaths\n60,1\n", 'Add a column "lives"'),
        ("age,lives,deaths\n", "no rows"),
        ("age,lives,deaths\n60,99,1\n61,99,1\n62,99,1\n63,99,1\n", "hold 4 deaths, and 50 are"),
    ],
)
def test_bad_or_thin_input_is_refused_and_writes_nothing(tmp_path, text, message):
    (tmp_path / "cells.csv").write_text(text)
    with pytest.raises(ClaimlifeError, match=f"(?s)cells.csv.*{message}"):
        fit("cells.csv", "--out", "own.csv")
    assert not (tmp_path / "own.csv").exists()


@pytest.mark.parametrize(
    "options",
    [
        ("--out", "./cells.csv"),
        ("--law", "weibull"),
        ("--law", "table_multiple", "--method", "weighted_least_squares"),
    ],
)
def test_wrong_usage_exits_2_and_keeps_the_file(tmp_path, options):
    (tmp_path / "cells.csv").write_bytes(MORTALITY_FILE.read_bytes())
    assert fit("cells.csv", *options).exit_code == 2
    assert (tmp_path / "cells.csv").read_bytes() == MORTALITY_FILE.read_bytes()


def test_options_offer_every_method():
    assert set(FitMethod) == set(METHODS)
