import numpy as np
import openpyxl
import pytest
from pymort import MortXML

from claimlife.errors import ClaimlifeError
from claimlife.tables import standard_table
from support.tables import library, soa_file

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

OWN = '[[table]]\nname = "own"\n'


def q(table, sex, age, year=None):
    return table.q(sex, np.array([age]), None if year is None else np.array([year]))[0]


def test_a_rate_of_one_followed_by_blank_rows_ends_the_table(tmp_path):
    rates = "sex,age,q\nU,118,0.4\nU,119,0.5\nU,120,1\nU,121,\nU,122,\n,,\n\n"
    table = library(tmp_path, rates_csv=rates).table("rates.csv")
    assert (table.first_age, table.last_age) == (118, 120)
    assert table.life_expectancy("M", np.array([120.0])) == pytest.approx(0.5)
    assert table.life_expectancy("M", np.array([123.0])) > 0


def test_padding_after_a_rate_of_one_is_not_part_of_the_table(tmp_path):
    rates = "sex,age,q\nM,99,0.5\nM,100,1\nM,101,0\nM,102,1\nF,99,0.4\nF,100,0.6\nF,101,1\n"
    table = library(tmp_path, rates_csv=rates).table("rates.csv")
    assert table.to_frame().query("sex != 'U'")["q"].tolist() == [0.5, 1, 1, 0.4, 0.6, 1]


@pytest.mark.parametrize(
    ("rates", "setting"),
    [
        ("Sex,Age,Q\nfemale,100,0.25\nMale,100,0.3\n", ""),
        ("sex,age,q_per_1000\nM,100,300\nF,100,250\n", ""),
        ("sex,age,q\nM,100,30000\nF,100,25000\n", "per = 100000"),
        ("Our table\n\nAge;Male;Female\n100;300,0;250,0\n", "per = 1000"),
    ],
)
def test_layouts_and_stated_units_give_the_same_rates(tmp_path, rates, setting):
    table = library(tmp_path, f'{OWN}file = "r.csv"\n{setting}', r_csv=rates).table("own")
    assert (q(table, "M", 100), q(table, "F", 100)) == (0.3, 0.25)


def test_each_sex_may_have_its_own_sheet(tmp_path):
    book = openpyxl.Workbook()
    for name, rate in {"Men": 0.3, "Women": 0.25}.items():
        sheet = book.create_sheet(name)
        for row in (["age", "q"], [100, rate], [101, 1]):
            sheet.append(row)
    book.save(tmp_path / "r.xlsx")
    toml = OWN + 'file = "r.xlsx"\nsheet = { M = "Men", F = "Women" }'
    table = library(tmp_path, toml).table("own")
    assert (q(table, "M", 100), q(table, "F", 100), table.last_age) == (0.3, 0.25, 101)


@pytest.mark.parametrize(
    ("rates", "setting", "message"),
    [
        ("age,q\n60,0.9\n61,12.5\n", "", r"line 3: the rate at age 61 is 12.5 per 1,.*with per"),
        ("age,q\n60,-0.1\n", "", "line 2.*outside 0 to 1"),
        ("age,male,female\n60,0.1,0.1\n", "", "does not say what unit"),
        ("age,q_per_1000\n60,5\n", "per = 100000", "headed q_per_1000, but per is 100000"),
        ("age,q\n60,1.5%\n", "per = 100", "line 2: a value has a % sign"),
        ("age,q,q_per_1000\n60,0.1,100\n", "", "one column of rates"),
        ("age,q\n60,0.1\n61,\n62,0.2\n", "", "line 4: age 62 follows 60"),
        ("age,q\n60,0.1\n60,0.2\n", "", "line 3: age 60 appears twice"),
        ("age,q\n60.5,0.1\n", "", "line 2: age is 60.5"),
        ("age,q\n60,1\n61,0.5\n", "", "line 3.*rate of 1 ends the table"),
        ("age,q\n108,0.5\n109,0.0005\n", "", "line 3: the last rate, at age 109, drops"),
        ("age,q\n60,0.1\n61,0\n", "", "line 3: the last rate"),
        ("sex,age,q\n{1},60,0.1\n", "", r'line 2: sex is "\{1\}"'),
        ("sex,age,q\nM,60,0.1\nM,61,0.1\nF,60,0.1\n", "", "end at age 60 for F and 61 for M"),
        ("age,q\n", "", "has no rates"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(tmp_path, rates, setting, message):
    with pytest.raises(ClaimlifeError, match=message):
        library(tmp_path, f'{OWN}file = "r.csv"\n{setting}', r_csv=rates).table("own")


@pytest.mark.parametrize("identity", [517, 3538])
def test_xtbml_rates_are_those_that_pymort_reads(tmp_path, identity):
    expected = MortXML.from_id(identity).Tables[0].Values["vals"]
    tables = library(tmp_path)
    rates = tables.table(soa_file(identity)).to_frame().query("sex == 'M'")
    assert dict(zip(rates["age"], rates["q"], strict=True)) == expected.to_dict()
    assert "used for both sexes" in tables.cautions[0]


def test_a_sub_table_is_never_chosen_silently(tmp_path):
    with pytest.raises(ClaimlifeError, match=r"(?s)1: .*Central Age.*2: .*Individual Age"):
        library(tmp_path).table(soa_file(1479))


def test_a_chosen_sub_table_of_accident_rates_is_marked_as_such(tmp_path):
    toml = f'{OWN}file = {{ M = "{soa_file(1479)}", F = "{soa_file(1490)}" }}\nsub_table = 2'
    table = library(tmp_path, toml).table("own")
    assert not table.all_cause
    assert table.to_frame().equals(standard_table("adb_1996").to_frame())


@pytest.mark.parametrize(
    ("identity", "setting", "message"),
    [
        (1479, "sub_table = 1", "age 7 follows 2"),
        (1479, "sub_table = 3", "holds these sub-tables"),
        (3610, "", 'holds "Projection Scale", not rates of death'),
        (1002, "sub_table = 1", "by age and duration.*ultimate"),
        (517, 'sheet = "Rates"', "sheet is for Excel"),
        (
            517,
            f'improvement = {{ file = "{soa_file(517)}", base_year = 1980 }}',
            "improvement scale",
        ),
    ],
)
def test_xtbml_of_the_wrong_kind_is_refused(tmp_path, identity, setting, message):
    with pytest.raises(ClaimlifeError, match=message):
        library(tmp_path, f'{OWN}file = "{soa_file(identity)}"\n{setting}').table("own")


@pytest.mark.parametrize(
    "text", ["<XTbML><Table>", "<html/>", '<!DOCTYPE a [<!ENTITY b "c">]><a/>']
)
def test_broken_xml_is_refused(tmp_path, text):
    with pytest.raises(ClaimlifeError, match=r"t\.xml"):
        library(tmp_path, t_xml=text).table("t.xml")


@pytest.fixture(scope="module")
def pri_2012(tmp_path_factory):
    toml = f"""{OWN}file = "{soa_file(3538)}"
    improvement = {{ file = "{soa_file(3610)}", base_year = 2012 }}"""
    base, scale = (MortXML.from_id(each).Tables[0].Values["vals"] for each in (3538, 3610))

    def by_hand(age, year):
        rates = {each: 1 - scale[max(age, 20), min(each, 2036)] for each in range(2000, year + 14)}
        later = np.prod([rates[each] for each in range(2013, year + 1)])
        return base[age] * later / np.prod([rates[each] for each in range(year + 1, 2013)])

    return library(tmp_path_factory.mktemp("pri"), toml).table("own"), by_hand


@pytest.mark.parametrize(
    ("age", "year"), [(65, 2012), (65, 2013), (70, 2050), (18, 2020), (80, 2005)]
)
def test_mp_2020_improves_each_year_after_the_base_year(pri_2012, age, year):
    table, by_hand = pri_2012
    assert q(table, "M", age, year) == pytest.approx(by_hand(age, year))


def test_a_cohort_meets_each_age_in_its_own_year(pri_2012):
    table, by_hand = pri_2012
    hazard = table.cumulative_hazard("M", np.array([65.0, 95.0, 121.0]), birth_year=1960)
    survival = np.prod([1 - by_hand(age, 1960 + age) for age in range(65, 95)])
    assert np.exp(hazard[0] - hazard[1:]) == pytest.approx([survival, 0])


@pytest.mark.parametrize(
    ("scale", "setting", "factor"),
    [
        ("age,improvement\n69,0.5%\n70,0.02\n", "", 0.98**3),
        ("age,male,female\n70,2,1\n", ", per = 100", 0.98**3),
        ("age,year,improvement\n70,2025,0.01\n70,2026,0.03\n", "", 0.99 * 0.97**2),
        ("age,2025,2026+\n60,0.01,0.03\n", "", 0.99 * 0.97**2),
    ],
)
def test_scales_by_age_or_by_age_and_year_hold_their_edges(tmp_path, scale, setting, factor):
    toml = f'{OWN}base = "us_2024"\nimprovement = {{ file = "s.csv", base_year = 2024{setting} }}'
    table = library(tmp_path, toml, s_csv=scale).table("own")
    assert q(table, "M", 70, 2027) == pytest.approx(q(standard_table("us_2024"), "M", 70) * factor)


@pytest.mark.parametrize(
    ("scale", "message"),
    [
        ("age,improvement\n70,1.5\n", "line 2.*per = 100"),
        ("age,year,improvement\n70,2025,0.01\n70,2027,0.01\n", "year 2027 follows 2025"),
        ("age,2025,2026\n70,0.01,0.01\n71,0.01,\n", "line 3: age 71 lacks some of the years"),
    ],
)
def test_a_bad_scale_is_refused(tmp_path, scale, message):
    toml = OWN + 'base = "us_2024"\nimprovement = { file = "s.csv", base_year = 2024 }'
    with pytest.raises(ClaimlifeError, match=message):
        library(tmp_path, toml, s_csv=scale).table("own")
