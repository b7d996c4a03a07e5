import numpy as np
import pyliferisk
import pytest

from claimlife.errors import ClaimlifeError
from claimlife.tables import standard_table
from claimlife.tables.accident_premiums import AccidentBasis, value_lives
from support.tables import library

ADB, US = standard_table("adb_1996"), standard_table("us_2011")
HEADER = "sex,issue_age,age,expiry_age,benefit,risk_factor\n"
TABLES = """
[[table]]
name = "accidents"
file = "a.csv"
all_cause = false
[[table]]
name = "improving"
base = "s.csv"
improvement = { rate = 0.1, base_year = 2020 }
"""


def valued(folder, rows, basis):
    (folder / "lives.csv").write_text(HEADER + rows)
    return value_lives(folder / "lives.csv", basis)


@pytest.fixture
def tables(tmp_path):
    files = {"a_csv": "age,q\n60,0.01\n61,0.03\n", "s_csv": "age,q\n60,0.2\n61,0.5\n62,1\n"}
    return library(tmp_path, TABLES, **files)


def test_two_years_of_cover_by_hand(tmp_path, tables):
    basis = AccidentBasis(tables.table("accidents"), tables.table("s.csv"), 0.25, risk_factor=2)
    new, old, rated = valued(
        tmp_path, "M,60,60,,1000,\nF,60,61,62,1000,\nM,60,61,,1000,3\n", basis
    ).itertuples()
    # v is 0.8, and 0.8 of the lives survive all causes to the second year.
    single = 2 * 1000 * (0.8 * 0.01 + 0.8**2 * 0.8 * 0.03)
    level = single / (1 + 0.8 * 0.8)
    assert (new.net_single_premium, new.net_level_premium) == pytest.approx((single, level))
    assert (new.reserve, new.life_id) == (0, "line 2")
    assert old.reserve == pytest.approx(2 * 1000 * 0.8 * 0.03 - level)
    assert rated.reserve == pytest.approx(old.reserve * 3 / 2)


def test_mid_year_payment_gains_half_a_year_of_interest(tmp_path, tables):
    basis = AccidentBasis(tables.table("accidents"), tables.table("s.csv"), 0.21, paid_at=0.5)
    premium = valued(tmp_path, "M,61,61,,1100,\n", basis)["net_single_premium"]
    assert premium.tolist() == pytest.approx([1100 * 0.03 / 1.1])


def test_each_life_meets_a_generational_table_in_its_own_years(tmp_path, tables):
    basis = AccidentBasis(tables.table("accidents"), tables.table("improving"), 0, year=2022)
    premiums = valued(tmp_path, "M,60,60,,1,\nM,60,61,,1,\n", basis)["net_single_premium"]
    # They were 60 in 2022 and 2021.
    assert premiums.tolist() == pytest.approx([0.01 + (1 - 0.2 * f) * 0.03 for f in (0.81, 0.9)])


def test_if_every_death_is_an_accident_it_is_term_insurance_as_pyliferisk_values_it(tmp_path):
    tables = library(tmp_path, '[[table]]\nname = "all"\nbase = "us_2011"\nall_cause = false')
    (life,) = valued(
        tmp_path, "F,35,50,70,1,\n", AccidentBasis(tables.table("all"), US, 0.04)
    ).itertuples()
    other = pyliferisk.Actuarial(qx=list(US.rates["F"] * 1000), i=0.04)
    level = pyliferisk.Axn(other, 35, 35) / pyliferisk.aaxn(other, 35, 35)
    reserve = pyliferisk.Axn(other, 50, 20) - level * pyliferisk.aaxn(other, 50, 20)
    assert (life.net_level_premium, life.reserve) == pytest.approx((level, reserve))


def test_reserves_roll_forward_and_a_negative_one_is_floored(tmp_path):
    rows = "".join(f"M,20,{age},70,1,\n" for age in range(20, 70))
    lives = valued(tmp_path, rows, AccidentBasis(ADB, US, 0.03))
    reserve, ages = lives["reserve_before_floor"].to_numpy(), np.arange(20, 70)
    held = (reserve + lives["net_level_premium"].to_numpy()) * 1.03
    assert held == pytest.approx(ADB.q("M", ages) + (1 - US.q("M", ages)) * np.r_[reserve[1:], 0])
    # Young men's rates fall after 20, so the early premiums are too small.
    assert reserve[5] < 0
    assert lives["reserve"][5] == 0


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("M,40,35,70,1,", "age 35 is below issue_age 40"),
        ("M,40,70,70,1,", "cover ended at 70"),
        ("M,40,45,110,1,", "the accident table stops at 100"),
        ("M,0,45,70,1,", "the tables start at 1"),
        ("M,40,45,70,,", "benefit is blank"),
        ("M,40,45.5,70,1,", "whole ages"),
        (",40,45,70,1,", "sex is blank"),
        ("M,40,45,70,1,0", "risk_factor is 0"),
        ("M,40,45,100,1,150", "takes the accident rate above 1"),
    ],
)
def test_a_life_that_cannot_be_valued_is_refused_with_its_line(tmp_path, row, message):
    with pytest.raises(ClaimlifeError, match=f"line 3: .*{message}"):
        valued(
            tmp_path, f"F,30,30,70,1,\n{row}\n", AccidentBasis(standard_table("adb_1959"), US, 0)
        )


def test_a_mistyped_header_does_not_leave_a_default_in_force(tmp_path):
    (tmp_path / "lives.csv").write_text("sex,issue_age,age,benefit,risk_factr\nM,40,45,1,2\n")
    with pytest.raises(ClaimlifeError, match="risk_factr"):
        value_lives(tmp_path / "lives.csv", AccidentBasis(ADB, US, 0))


def test_each_table_must_be_of_its_kind(tables):
    with pytest.raises(ClaimlifeError, match="not accidents alone"):
        AccidentBasis(US, US, 0)
    with pytest.raises(ClaimlifeError, match="cannot give survival"):
        AccidentBasis(ADB, ADB, 0)
    with pytest.raises(ClaimlifeError, match="Give --year"):
        AccidentBasis(ADB, tables.table("improving"), 0)
