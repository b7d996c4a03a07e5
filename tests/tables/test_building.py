import numpy as np
import pandas as pd
import pytest
from pymort import MortXML

from claimlife.dbt_home import SEEDS
from claimlife.errors import ClaimlifeError
from claimlife.tables import standard_table
from claimlife.tables.building import build, round_half_up
from claimlife.tables.recipe import RecipeFile, shipped_recipes
from support.tables import library

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

RECIPE = """
all_cause = false
per = 1000
rates = { file = "g.csv", causes = ["rate"] }
single_ages = { interpolation = "jenkins" }
"""
HEADER = "age_from,age_to,rate\n"
GROUPS = HEADER + "20,24,1\n25,29,2\n30,34,3\n35,39,4\n"


def built(folder, recipe=RECIPE, groups=GROUPS):
    return library(folder, r_toml=recipe, g_csv=groups).build("r", folder / "r.toml")


def step(result, name, sex="U"):
    rows = result.steps.query("step == @name and sex == @sex")
    return rows.set_index("age_from")["value"]


def soa(identity, sub_table):
    return MortXML.from_id(identity).Tables[sub_table].Values["vals"] * 1000


@pytest.fixture(scope="module")
def adb_1996():
    return build("adb_1996", RecipeFile.at(shipped_recipes()["adb_1996"]))


@pytest.mark.parametrize(("sex", "identity"), [("M", 1479), ("F", 1490)])
def test_1996_table_is_rebuilt_from_population_rates(adb_1996, sex, identity):
    published = soa(identity, 1)
    assert step(adb_1996, "final_rate", sex).index.tolist() == list(range(100))
    assert adb_1996.table.rates[sex] * 1000 == pytest.approx(published.to_numpy(), abs=0.004)
    assert standard_table("adb_1996").rates[sex] * 1000 == pytest.approx(published.to_numpy())
    assert not adb_1996.table.all_cause


def test_1996_basic_rates_are_jaffes_but_for_three_male_rates_printed_rounded(adb_1996):
    for sex, identity, rounded in (("M", 1479, [85, 90, 95]), ("F", 1490, [])):
        basic = step(adb_1996, "basic_rate", sex)
        assert basic.index[~np.isclose(basic, soa(identity, 0))].tolist() == rounded


def test_1996_table_is_rebuilt_from_its_published_pivots(tmp_path):
    groups = pd.read_csv(SEEDS / "recipes" / "adb_1996_inputs.csv")
    groups["rate"] = np.r_[soa(1479, 0), soa(1490, 0)] + groups["loading_per_1000"]
    table = built(tmp_path, groups=groups.to_csv(index=False)).table
    for sex, identity in (("M", 1479), ("F", 1490)):
        published = soa(identity, 1).loc[2:97].to_numpy()
        assert table.rates[sex] * 1000 == pytest.approx(published, abs=0.00051)


def test_1959_table_is_its_basic_rate_plus_thirty_per_cent_within_limits():
    result = build("adb_1959", RecipeFile.at(shipped_recipes()["adb_1959"]))
    published = soa(703, 0).to_numpy()
    assert standard_table("adb_1959").rates["U"] * 1000 == pytest.approx(published)
    assert result.table.rates["U"] * 1000 == pytest.approx(published, abs=0.00051)
    # Jaffe's Table 4: the floor, 30% of 0.556, and the cap.
    assert step(result, "loading")[[7, 17, 97]].tolist() == pytest.approx([0.1, 0.1668, 1])


def test_every_step_is_kept_in_order(adb_1996):
    rows = adb_1996.steps.query("sex == 'M' and age_from == 20").sort_values("step_order")
    assert dict(zip(rows["step"], rows["value"], strict=True)) == {
        "cause:accident_per_1000": 0.600,
        "cause:homicide_per_1000": 0.411,
        "population_rate": pytest.approx(1.011),
        "percent": 50,
        "basic_rate": 0.506,
        "loading": 0.1,
        "loaded_rate": pytest.approx(0.606),
        "interpolated_rate": pytest.approx(0.637, abs=0.0005),
        "final_rate": pytest.approx(0.637, abs=0.0005),
    }
    assert step(adb_1996, "override", "F").to_dict() == {0: 0.272, 1: 0.237, 98: 4.964, 99: 5.254}


def test_a_half_rounds_up_even_where_binary_falls_short_of_it():
    assert round_half_up(np.array([1.011 * 0.5, 1.0005, 0.12349]), 3).tolist() == [
        0.506,
        1.001,
        0.123,
    ]


def test_groups_of_ten_years_have_pivots_between_ages(tmp_path):
    result = built(
        tmp_path, groups=HEADER + "20,29,2.45\n30,39,3.45\n40,49,4.45\n50,59,5.45\n60,,9\n"
    )
    final = step(result, "final_rate")
    assert final.index.tolist() == list(range(25, 55))
    assert final.to_numpy() == pytest.approx(final.index / 10)


@pytest.mark.parametrize(("central", "expected"), [("false", 0.25), ("true", 1 - np.exp(-0.25))])
def test_deaths_are_summed_and_divided_by_population(tmp_path, central, expected):
    recipe = f"""all_cause = true\nper = 100000
    rates = {{ file = "g.csv", causes = ["falls", "rest"], population = "n", central = {central} }}
    single_ages = {{ interpolation = "none", decimals = 0 }}"""
    table = built(tmp_path, recipe, "age_from,age_to,falls,rest,n\n100,101,10,40,200\n").table
    assert table.rates["U"].tolist() == [round(expected, 5)] * 2


def test_uneven_groups_can_be_left_out(tmp_path):
    recipe = RECIPE.replace('["rate"]', '["rate"], ages = [20, 39]')
    assert built(tmp_path, recipe, GROUPS + "18,19,5\n").table.first_age == 22


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        (GROUPS + "39,43,5\n", "line 6: the group from age 39 overlaps the one on line 5"),
        (GROUPS + "40,,5\n45,49,5\n", "line 7: the group from age 45 overlaps"),
        (GROUPS + "45,49,5\n", "line 6: ages 40 to 44 are missing"),
        (GROUPS + "44,40,5\n", "line 6: the group runs from age 44 down to 40"),
        (GROUPS + "40,49,5\n", "line 6: ages 40 to 49 are not a group of 5 years"),
        (GROUPS + "40,44,\n", "line 6: rate is blank"),
        (GROUPS + "40,44,-1\n", "line 6: rate is negative"),
        (GROUPS + "40,44,5%\n", "line 6: a value has a % sign"),
        (GROUPS + "40,44,1200\n", "line 6: the population rate.*1200 per 1,000.*outside 0 to 1"),
        (HEADER + "20,24,1\n25,29,2\n30,34,3\n35,,4\n", "too few pivots for sex U: 3"),
        (HEADER + "20,24,9\n25,29,0\n30,34,0\n35,39,9\n", "final rate at age 28.*outside 0 to 1"),
        ("from,to,rate\n20,24,1\n", "needs columns age_from and age_to"),
    ],
)
def test_bad_groups_are_refused(tmp_path, groups, message):
    with pytest.raises(ClaimlifeError, match=message):
        built(tmp_path, groups=groups)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("per = 1000", "", '"per" is missing'),
        ("all_cause = false", "", '"all_cause" is missing'),
        ('"rate"', '"rate_per_100000"', "recipe says per = 1000"),
        ('"rate"', '"rate", "Rate"', "named twice"),
        ('"rate"', '"falls"', "no column named falls"),
        ("per = 1000", "per = 1000\nloading = { flat = 1, percent = 5 }", "either flat or percent"),
        ("per = 1000", "per = 1000\nloading = { percent = 5, floor = 2, cap = 1 }", "above cap"),
        ("per = 1000", "per = 1000\nloading = { flat = 999 }", "the loaded rate at age 25"),
        ("per = 1000", "per = 1000\nbasic = { percent = -5 }", "not negative"),
        ("per = 1000", "per = 1000\nbasic = { percnt = 5 }", 'Did you mean "percent"'),
        ('"jenkins"', '"jenkins", overrides = { U = { 20 = 1 } }', "no rate at age 21"),
        ('"jenkins"', '"jenkins", overrides = { M = { 21 = 1 } }', "names sex M"),
        ("per = 1000", "per = 1000\nexperience = {}", "counts deaths of every cause"),
    ],
)
def test_a_bad_recipe_is_refused(tmp_path, old, new, message):
    with pytest.raises(ClaimlifeError, match=message):
        built(tmp_path, RECIPE.replace(old, new))


def test_percentages_stored_as_fractions_are_refused(tmp_path):
    with pytest.raises(ClaimlifeError, match="Write 90 for 90%"):
        built(tmp_path, RECIPE + 'basic = { percent = "p" }', "age,rate,p\n20,1,0.9\n")
