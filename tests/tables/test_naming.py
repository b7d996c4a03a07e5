import numpy as np
import pytest

from claimlife.errors import ClaimlifeError
from claimlife.project import Project
from claimlife.tables import input_files, standard_table
from claimlife.tables.exporting import export_table
from support.tables import library

OWN = '[[table]]\nname = "own"\n'
US = standard_table("us_2024")
AGES = np.array([40, 70])


def test_multiplier_and_set_back_apply_to_each_sex(tmp_path):
    toml = OWN + 'base = "us_2024"\nmultiplier = { M = 1.5, F = 1 }\nset_back = { M = -2, F = 3 }'
    table = library(tmp_path, toml).table("own")
    assert table.q("M", AGES) == pytest.approx(1.5 * US.q("M", AGES + 2))
    assert table.q("F", AGES) == pytest.approx(US.q("F", AGES - 3))
    assert (table.q("F", AGES) < table.q("U", AGES)).all()
    assert (table.q("U", AGES) < table.q("M", AGES)).all()
    assert "1.5 (M)" in table.source


def test_a_published_unisex_rate_is_multiplied_rather_than_blended_again(tmp_path):
    table = library(tmp_path, OWN + 'base = "us_1979_81"\nmultiplier = 2').table("own")
    assert table.q("U", np.array([0])) == pytest.approx(2 * 0.01260)


def test_a_multiplier_neither_reopens_a_closed_table_nor_passes_one(tmp_path):
    toml = (
        OWN + 'file = "r.csv"\nmultiplier = 0.5\n'
        '[[table]]\nname = "heavy"\nbase = "own"\nmultiplier = 5'
    )
    tables = library(tmp_path, toml, r_csv="age,q\n99,0.2\n100,0.6\n101,1\n")
    assert tables.table("own").rates["U"].tolist() == [0.1, 0.3, 1]
    assert tables.table("heavy").rates["U"].tolist() == [0.5, 1, 1]


def test_a_level_rate_of_improvement_may_differ_by_sex(tmp_path):
    toml = OWN + 'base = "us_2024"\nimprovement = { rate = { M = 0.02, F = 0 }, base_year = 2024 }'
    table, years = library(tmp_path, toml).table("own"), np.array([2034, 2034])
    assert table.q("M", AGES, years) == pytest.approx(US.q("M", AGES) * 0.98**10)
    assert table.q("F", AGES, years) == pytest.approx(US.q("F", AGES))
    assert (table.q("U", AGES, years) < US.q("U", AGES)).all()
    assert (table.q("U", AGES, years) > US.q("U", AGES) * 0.98**10).all()


def test_a_table_that_stops_short_rises_like_the_population_instead_of_staying_level(tmp_path):
    tables = library(tmp_path, r_csv="sex,age,q\nM,79,0.09\nM,80,0.1\nF,79,0.05\nF,80,0.06\n")
    table = tables.table("r.csv")
    force = -np.log1p(-standard_table("us_2011").q("M", np.array([80, 95])))
    assert table.q("M", np.array([95])) == pytest.approx(1 - 0.9 ** (force[1] / force[0]))
    assert table.last_age == 80
    assert tables.cautions == [f"Table r.csv stops short of old age. {table.closing_rule}"]


def test_the_accident_only_mark_survives_adjustment(tmp_path):
    assert not library(tmp_path, OWN + 'base = "adb_1996"\nmultiplier = 2').table("own").all_cause


def test_an_accident_table_can_be_marked_and_is_then_not_extended(tmp_path):
    toml = OWN + 'file = "r.csv"\nall_cause = false'
    table = library(tmp_path, toml, r_csv="age,q\n60,0.01\n").table("own")
    assert not table.all_cause
    assert table.q("U", np.array([90])) == 0.01


@pytest.mark.parametrize("name", ["adb_1959", "adb_1996"])
def test_accident_rates_saved_as_csv_do_not_pass_for_all_causes(tmp_path, name):
    export_table(standard_table(name), tmp_path / "r.csv")
    tables = library(tmp_path, OWN + 'file = "r.csv"\nall_cause = true')
    assert not tables.table("r.csv").all_cause
    assert tables.table("own").all_cause


@pytest.mark.parametrize(
    ("toml", "name", "message"),
    [
        ("", "us2024", 'Did you mean "us_2024"'),
        ("", "absent.csv", "absent.csv does not exist"),
        (OWN + 'file = "absent.csv"', "own", "absent.csv does not exist"),
        (OWN + 'base = "b"\n[[table]]\nname = "b"\nbase = "own"', "own", "own -> b -> own"),
        ('[[table]]\nname = "us_2024"\nbase = "us_2011"', "us_2024", "is taken"),
        (OWN + 'base = "fitted"', "own", "cannot be measured against it"),
        (OWN, "own", "needs either file or base"),
        (OWN + 'base = "us_2024"\nper = 1000', "own", "describe a file"),
        (OWN + 'base = "us_2024"\nmultiplier = { M = 2 }', "own", "one for each sex"),
        (OWN + 'base = "us_2024"\nmultiplier = 0', "own", "greater than 0"),
        (OWN + 'base = "us_2011"\nextend_with = "us_2024"', "own", "does not carry on"),
        (OWN + 'base = "us_2024"\nimprovement = { rate = 0.01 }', "own", 'base_year" is missing'),
        (OWN + 'base = "us_2024"\nimprovement = { rate = 1, base_year = 2024 }', "own", "than 0.2"),
    ],
)
def test_a_bad_name_or_setting_is_refused(tmp_path, toml, name, message):
    with pytest.raises(ClaimlifeError, match=message):
        library(tmp_path, toml).table(name)


def test_a_refresh_watches_the_files_that_a_recipe_reads(tmp_path):
    (tmp_path / "recipes").mkdir()
    (tmp_path / "recipes" / "r.toml").write_text(
        'all_cause = true\nper = 1\nrates = { file = "rates.csv", causes = ["q"] }\n'
        'experience = { file = "ours.csv" }\nsingle_ages = { interpolation = "none" }'
    )
    settings = library(tmp_path, OWN + 'file = "recipes/r.toml"').settings
    watched = set(input_files(Project(tmp_path), settings))
    assert {"recipes/r.toml", "recipes/rates.csv", "recipes/ours.csv"} <= watched
