"""Survivors' benefits, against payments summed year by year.

WIDOW is a man of 55, injured in mid-2010. The claim pays 30,000 a year, has paid 220,000, and has
250,000 in reserve.
"""

import re
from types import SimpleNamespace

import numpy as np
import pytest

from claimlife.analyses.unpaid.death_claims import deviation_of_survivors
from claimlife.analyses.valuation.survivors_file import read_survivors
from claimlife.errors import ClaimlifeError
from claimlife.outputs.explain import explain
from claimlife.tables import standard_table
from claimlife.warehouse.connection import native
from support.unpaid import claims_of, warning

US = standard_table("us_2024")
LISTED = 'payments = "annual_due"\n{basis}\n[valuation]\nsurvivors = "survivors.csv"\n'
HEADER = "claim_number,relation,birth_date,sex,annual_benefit,share,end_age,disabled\n"
YEAR = np.arange(100)
DISCOUNT = 1.035**-YEAR


def alive(sex, age, years=100):
    """At the start of each year, for the first `years` of them."""
    return np.append(1, np.cumprod(1 - US.q(sex, age + YEAR[:-1]))) * (years > YEAR)


@pytest.fixture
def with_survivors(cases, estimate_again, tmp_path):
    def run(*lines, basis="", more=""):
        (tmp_path / "survivors.csv").write_text(HEADER + "\n".join(lines) + "\n")
        return estimate_again(cases, LISTED.format(basis=basis) + more)

    return run


def parts(sandbox, claim="WIDOW"):
    query = "from results.unpaid_annuities where claim_number = :claim"
    return sandbox.read(query, claim=claim).set_index("part")


def test_each_survivor_is_valued_on_the_population_table_to_their_own_end(with_survivors, tmp_path):
    (tmp_path / "adjustments.csv").write_text("claim_number,rated_age\nWIDOW,90\n")
    sandbox = with_survivors(
        "WIDOW,widow,1974-12-31,,,,,",
        "WIDOW,child,2014-12-31,M,,,,",
        "WIDOW,daughter,2005-12-31,,,0.1,22,",
        "WIDOW,child,1994-12-31,M,2000,,,yes",
        "WIDOW,child,2000-12-31,M,9000,,,",
        "T1,mother,1944-12-31,,500,,,",
        basis='cost_of_living = 0.02\nspouse_table = "us_2024"\n[[basis.segment]]\n'
        'where = { source = "lives" }\ntable = "us_1979_81"',
        more='adjustments = "adjustments.csv"',
    )
    shared = 1 - (1 - alive("F", 50)) * (1 - alive("M", 10, years=8))
    paid = 25_000 * shared + 3_000 * alive("F", 19, years=3) + 2_000 * alive("M", 30)
    paid *= 1.02**YEAR
    claim = claims_of(sandbox, "lives").loc["WIDOW"]
    assert claim["method"] == "lifetime"
    assert claim[["unpaid", "discounted", "next_year"]].tolist() == pytest.approx(
        [paid.sum(), paid @ DISCOUNT, 30_000], abs=0.02
    )
    found = parts(sandbox)
    assert found["unpaid"].sum() == pytest.approx(claim["unpaid"], abs=0.01)
    assert found["is_plain"][lambda plain: plain].index.sort_values().tolist() == [
        "survivor_1",
        "survivor_4",
    ]
    # Its file gives no benefit types, and its one case reserve was for the benefit.
    mother = claims_of(sandbox, "fifty").loc["T1"]
    assert mother["component"] == "lifetime"
    assert mother["unpaid"] == pytest.approx(500 * alive("F", 80) @ 1.02**YEAR, abs=0.01)


@pytest.mark.slow
def test_an_amount_far_from_what_the_claim_pays_is_warned_of(with_survivors):
    said = warning(with_survivors("WIDOW,spouse,1974-12-31,F,577,,,"), "The survivors on 1 death")
    assert "valued at 577 a year, but the files show 30,000" in said["message"]
    assert said["amount"] == pytest.approx((30_000 - 577) * alive("F", 50).sum(), abs=0.5)


def test_remarriage_ends_a_spouses_benefit_with_a_lump_sum(with_survivors, tmp_path):
    rates = "".join(f"{age},0.05\n" for age in range(20, 60))
    (tmp_path / "remarriage.csv").write_text("age,rate\n" + rates)
    basis = 'remarriage = "remarriage.csv"\nremarriage_years = 2'
    found = parts(with_survivors("WIDOW,spouse,1984-12-31,,,,,", basis=basis))["discounted"]
    single = alive("F", 40) * 0.95 ** np.minimum(YEAR, 20)
    assert found["survivor_1"] == pytest.approx(30_000 * single @ DISCOUNT)
    leaving = -np.log((1 - US.q("F", 40 + YEAR)) * 0.95 / 1.035)
    remarrying = single * DISCOUNT * -np.log(0.95) * -np.expm1(-leaving) / leaving
    assert found["remarriage_1"] == pytest.approx(60_000 * remarrying[:20].sum(), rel=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("terms", "years"), [("cap = 340_000", 4), ("term_years = 20.5\nend_age = 56", 6)]
)
def test_a_cap_or_a_term_ends_the_benefit_and_the_workers_age_does_not(
    with_survivors, terms, years
):
    found = parts(with_survivors("WIDOW,spouse,1974-12-31,F,,,,", basis=terms))
    assert found["discounted"].sum() == pytest.approx(30_000 * alive("F", 50, years) @ DISCOUNT)


def test_a_death_claim_with_no_lines_is_held_at_case_and_says_what_a_spouse_would_cost(cases):
    assert claims_of(cases, "lives").loc["WIDOW", "unpaid"] == 250_000
    spouse = 30_000 * US.life_expectancy("F", np.array([52.0]))[0]
    said = warning(cases, "No survivors are listed on 1 death claim (WIDOW)")
    assert said["amount"] == pytest.approx(spouse - 250_000, rel=1e-3)


@pytest.mark.slow
def test_a_claim_whose_survivors_have_all_aged_out_is_held_at_case(with_survivors):
    sandbox = with_survivors("WIDOW,child,2000-01-01,,,,,")
    assert claims_of(sandbox, "lives").loc["WIDOW", "unpaid"] == 250_000
    assert "WIDOW" in warning(sandbox, "past their end age")["message"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lines", "basis", "words"),
    [
        (["PLAIN,spouse,1974-12-31,,,,,"], "", "line 2: the files have this claimant as alive"),
        (["NOBODY,spouse,1974-12-31,,,,,"], "", "line 2: no claim is numbered"),
        (["WIDOW,child,2025-03-01,,,,,"], "", "line 2: birth_date is after the valuation"),
        (["WIDOW,spouse,2020-03-01,,,,,"], "", "line 2: this spouse would be a child"),
        (
            ["WIDOW,spouse,1974-12-31,,,0.7,,", "WIDOW,child,2014-12-31,,,0.5,,"],
            "",
            "line 3: this claim's shares come to more than 1",
        ),
        (["WIDOW,spouse,1974-12-31,,,,,"], 'spouse_table = "fitted"', "may describe injured"),
        (
            ["WIDOW,spouse,1974-12-31,,,,,"],
            '[[basis.segment]]\nwhere = { sex = "M" }\ntable = "impaired"\n'
            '[[table]]\nname = "impaired"\nbase = "us_2024"\nmultiplier = 2',
            "Set spouse_table",
        ),
    ],
)
def test_lines_that_do_not_fit_their_claims_are_refused(with_survivors, lines, basis, words):
    with pytest.raises(ClaimlifeError, match=words):
        with_survivors(*lines, basis=basis)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("A,cousin,1974-12-31,,,,,", "relation must be"),
        ("A,child,,,,,,", "birth_date is blank"),
        ("A,child,2014-12-31,,100,0.5,,", "both given"),
        ("A,child,2014-12-31,,,25,,", "Write 25% as 0.25"),
        ("A,child,2014-12-31,,,,,perhaps", "yes or no"),
        ("A,spouse,1974-12-31,,,,,", "it repeats an earlier line"),
    ],
)
def test_a_bad_line_is_refused_by_its_number(tmp_path, line, words):
    (tmp_path / "s.csv").write_text(f"{HEADER}A,spouse,1974-12-31,,,,,\n{line}\n")
    with pytest.raises(ClaimlifeError, match=f"s.csv, line 3: .*{words}"):
        read_survivors(SimpleNamespace(file=tmp_path.joinpath), "s.csv")


@pytest.mark.slow
def test_the_backtest_takes_todays_lines_as_they_stood_then(cases, estimate_again, tmp_path):
    """The son has dropped out and the widow has had his share since. The baby was not yet born."""
    lines = (
        "WIDOW,widow,1974-12-31,,,1,,\nWIDOW,son,2006-06-30,,,0.5,,\nWIDOW,child,2024-06-30,,9,,,"
    )
    (tmp_path / "survivors.csv").write_text(f"{HEADER}{lines}\n")
    query = """
        select expected from results.unpaid_backtest where source = 'lives'
            and component = 'lifetime' and future_year = 1 and valuation_date = '2022-12-31'
    """
    listed = estimate_again(cases, LISTED.format(basis=""), backtest=True).read(query)
    (tmp_path / "survivors.csv").write_text(HEADER)
    at_case = estimate_again(cases, LISTED.format(basis=""), backtest=True).read(query)
    assert (listed - at_case).iloc[0, 0] == pytest.approx(30_000 - 0.06 * 250_000, rel=3e-3)


def test_the_range_allows_for_how_long_a_spouse_lives(with_survivors):
    sandbox = with_survivors("WIDOW,spouse,1974-12-31,F,,,,")
    dying = -np.diff(alive("F", 50), append=0)
    mean = dying @ (YEAR + 1)
    expected = 30_000 * np.array([np.sqrt(dying @ (YEAR + 1 - mean) ** 2), mean])
    assert deviation_of_survivors(sandbox.inputs, 20_000) == pytest.approx(expected, rel=0.02)
    assert len(sandbox.rerun("range").read("from results.unpaid_range"))


def test_explain_shows_each_survivor(with_survivors, capsys):
    sandbox = with_survivors("WIDOW,spouse,1974-12-31,F,,0.6,,", "WIDOW,son,2014-12-31,,,0.4,,")
    explain(native(sandbox.connection), "WIDOW")
    shown = capsys.readouterr().out.partition("Annuities in its estimate")[2]
    assert re.search(
        rf"survivor_2 +child +3 +10.* 12,000.* {12_000 * alive('M', 10, 8).sum():,.2f}", shown
    )
