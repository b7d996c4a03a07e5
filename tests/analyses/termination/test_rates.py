import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from claimlife.analyses.termination.specification import given_specification
from claimlife.dbt_home import SEEDS
from claimlife.errors import ClaimlifeError
from claimlife.tables import standard_table
from support.durations import made_up_claims, said, studied
from support.r_survival import r_figures, r_table

MADE_UP = r_table("rates")
RATES = pd.DataFrame(
    {
        "sex": "all",
        "age": MADE_UP["age"],
        "claims": MADE_UP["weight"] * 100,
        "years": MADE_UP["weight"] * 90.0,
        "terminations": (MADE_UP["weight"] * -90 * np.log(1 - MADE_UP["q"])).round(),
        "q_observed": MADE_UP["q"],
        "q_table": 0.01,
        "expected_terminations": MADE_UP["weight"] * 0.9,
    }
)


def compared(make_sandbox, rates=RATES, settings=""):
    claims = made_up_claims(20).assign(disability=["total"] * 5 + ["partial"] * 15)
    sandbox = studied(make_sandbox, claims, settings, steps=())
    sandbox.write("marts.termination_by_age", rates)
    return sandbox.run("termination_table", "termination_rates")


def test_intervals_and_tests_against_the_table(make_sandbox):
    sandbox = compared(make_sandbox)
    rates = sandbox.read("select * from results.termination_rates order by age")
    upper = stats.chi2.ppf(0.975, 2 * RATES["terminations"] + 2) / 2
    assert_allclose(rates["q_upper"], 1 - np.exp(-upper / RATES["years"]))
    test = sandbox.read("select * from results.termination_tests").iloc[0]
    actual = RATES["terminations"].sum()
    assert test["ratio"] == pytest.approx(actual / (54 * 0.9))
    # All ten rates are above all ten of the table's: one arrangement in 20 choose 10.
    assert test[["ks_statistic", "ks_p_value"]].tolist() == pytest.approx([1, 1 / 184_756])
    assert "overstates how long" in said(sandbox)


def test_the_verdict_rests_on_the_exact_test(make_sandbox):
    sandbox = compared(make_sandbox, RATES.assign(expected_terminations=RATES["terminations"] - 1))
    actual = RATES["terminations"].sum()
    p_value = sandbox.read("select p_value from results.termination_tests").iloc[0, 0]
    assert p_value == pytest.approx(2 * stats.poisson.sf(actual - 1, actual - 10))
    assert "chance could explain" in said(sandbox)


def test_four_fits_are_ranked_and_the_best_is_the_termination_table(make_sandbox):
    sandbox = compared(make_sandbox)
    fits = sandbox.read("select * from results.termination_fits order by aic_rank")
    assert len(fits) == 4
    assert fits["aic"].is_monotonic_increasing
    by_share = fits.query("method == 'claim_share'").set_index("law")["aic"]
    assert by_share[["quadratic", "gompertz"]].tolist() == pytest.approx(
        r_figures("quadratic_aic", "gompertz_aic")
    )
    ages, best = np.arange(20, 120), "termination:{law}:{method}".format(**fits.iloc[0])
    assert_allclose(sandbox.table("termination").q("F", ages), sandbox.table(best).q("F", ages))
    stored = sandbox.read("select q_fitted from results.termination_rates order by age")
    assert_allclose(stored["q_fitted"], sandbox.table(best).q("U", RATES["age"]))


def test_the_table_is_level_below_its_ages_and_the_life_table_above_them(make_sandbox):
    table = compared(make_sandbox).table("termination:gompertz:claim_share")
    alpha, beta = r_figures("gompertz1", "gompertz2")
    assert_allclose(table.q("M", np.array([20, 30, 39])), np.exp(alpha + beta * np.r_[30, 30, 39]))
    old = np.array([40, 70, 115])
    assert_allclose(table.q("M", old), standard_table("us_2011").q("M", old))


def test_valuing_pensions_on_a_table_of_lesser_claims_is_warned_of(make_sandbox):
    warning = "75% of the claims behind that table are not permanent total"
    assert warning not in said(compared(make_sandbox))
    assert warning in said(compared(make_sandbox, settings='[[basis]]\ntable = "termination"'))
    own = '[[table]]\nname = "own"\nbase = "termination"\n[[basis]]\ntable = "own"'
    assert warning in said(compared(make_sandbox, settings=own))


def test_the_table_is_never_below_the_life_table(make_sandbox):
    table = compared(make_sandbox, RATES.assign(q_observed=RATES["q_observed"] / 1e4)).table(
        "termination"
    )
    ages = np.arange(100)
    assert_allclose(table.q("F", ages), standard_table("us_2011").q("F", ages))


@pytest.mark.parametrize(
    ("rates", "reason"),
    [
        (RATES[:5], "there are 5"),
        (RATES.assign(q_observed=0.99999), "Nearly all claims end within a year"),
        (RATES[:0], "No claim has an age"),
    ],
)
def test_no_table_is_fitted_to_too_little(make_sandbox, rates, reason):
    sandbox = compared(make_sandbox, rates)
    assert reason in said(sandbox)
    assert sandbox.read("from raw.termination_tables").empty


def test_curves_medians_and_log_rank_tests_by_factor_match_r(make_sandbox):
    r = r_table("claims")
    claims = made_up_claims(300).assign(
        nature=r["trade"],
        exit_cause=r["cause"].where(r["is_terminated"]),
        **r[["entry_days", "exit_days", "is_terminated"]],
    )
    sandbox = studied(make_sandbox, claims, steps=["survival_curves"])
    medians = sandbox.read("select * from results.survival_medians").set_index("variable")
    assert set(medians.index) == {"all", "age_at_injury_band", "sex", "state", "nature"}
    assert medians.loc["all"].filter(like="median").tolist() == r_figures(
        "median", "median_lower", "median_upper"
    )
    tests = sandbox.read("select * from results.log_rank_tests where variable = 'nature'")
    assert tests["exit_cause"].tolist() == ["any", "death", "other"]
    assert [tests["chi_square"][0]] == pytest.approx(r_figures("log_rank_late"))
    curve = sandbox.read("select * from results.survival_curves where level = 'all' order by days")
    assert_allclose(curve["death_incidence"], r_table("death_incidence")["late_entry"])
    assert_allclose(curve[["survival", "death_incidence", "closure_incidence"]].sum(axis=1), 1)


def test_a_curve_emptied_by_a_lone_early_claim_is_not_reported_as_a_finding(make_sandbox):
    claims = made_up_claims(3).assign(
        entry_days=[0, 9, 9], exit_days=[2, 20, 30], is_terminated=True
    )
    sandbox = studied(make_sandbox, claims, steps=["survival_curves"])
    assert [note.kind for note in sandbox.notes] == ["warning"]
    assert "falls to 0 on day 2" in said(sandbox)


@pytest.mark.parametrize("count", [1, 2, 3, 5, 8, 20])
def test_a_handful_of_claims_never_stops_a_refresh(make_sandbox, count):
    claims = made_up_claims(count, seed=count).assign(cause_group=lambda c: c["state"])
    claims.loc[2::3, "sex"] = "U"
    steps = ["survival_curves", "termination_table", "termination_rates", "cox"]
    sandbox = studied(make_sandbox, claims, steps=steps)
    assert len(sandbox.read("from results.cox_models")) or "has ended" in said(sandbox)


@pytest.mark.parametrize(
    ("settings", "keywords", "complaint"),
    [
        ('formula = "age + sex"', "", 'formula: "age" is not a covariate'),
        ('formula = "open(1)"', "", '"open" is not a function'),
        ('formula = "regroup(severity)"', "", "needs a factor"),
        ('strata = ["stat"]', "", 'strata: .* Did you mean "state"'),
        ('table = "termination"', "", "is fitted after it is needed"),
        ('keywords.cause = "map.csv"', "fall,Fall\na*,Any", r'map.csv, line 3: "a\*"'),
        ('keywords.cause = "map.csv"', "fall|,Fall\ncut,Cut", "map.csv, line 2: a keyword"),
        ('keywords.cause = "absent.csv"', "", "absent.csv cannot be read"),
    ],
)
def test_a_bad_setting_is_refused_by_name(make_sandbox, tmp_path, settings, keywords, complaint):
    (tmp_path / "map.csv").write_text(f"keywords,group\n{keywords}\n")
    with pytest.raises(ClaimlifeError, match=complaint):
        sandbox = make_sandbox(f"[termination]\n{settings}")
        given_specification(sandbox.settings)
        sandbox.run("termination_inputs")


def test_the_shipped_maps_reach_all_of_the_papers_levels():
    published = pd.read_csv(SEEDS / "exhibits" / "duncan_level_groups.csv").groupby("variable")
    maps = {path.stem: pd.read_csv(path) for path in (SEEDS / "keywords").glob("*.csv")}
    assert maps["occupation"]["group"].nunique() == 15
    for variable in ("body_part", "cause"):
        assert set(maps[variable]["code"]) >= set(published.get_group(variable)["level"])
        assert maps[variable].groupby("code")["group"].nunique().max() == 1
