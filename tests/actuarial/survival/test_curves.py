import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from claimlife.actuarial.survival.age_curves import AgeCurve
from claimlife.actuarial.survival.kaplan_meier import cumulative_incidence, log_rank, median_days
from claimlife.actuarial.survival.library import kaplan_meier
from claimlife.actuarial.survival.regrouping import Regrouping, quartile_groups
from claimlife.actuarial.survival.spells import RiskTable, Spells
from claimlife.dbt_home import SEEDS
from support.r_survival import r_figures, r_table

CLAIMS = r_table("claims")


def spells(*rows):
    return Spells.of(pd.DataFrame(rows, columns=["entry_days", "exit_days", "is_terminated"]))


def curve_of(spells):
    return kaplan_meier(RiskTable.of(spells))


def test_kaplan_meier_and_greenwood_match_r():
    expected = r_table("kaplan_meier")
    curve = curve_of(Spells.of(CLAIMS))
    assert_allclose(curve[expected.columns], expected, rtol=1e-10)
    medians = [median_days(curve, f"survival{end}") for end in ("", "_lower", "_upper")]
    assert medians == r_figures("median", "median_lower", "median_upper")


def test_a_claim_is_not_at_risk_before_it_enters():
    curve = curve_of(spells((0, 1, True), (0, 3, False), (2, 4, True)))
    assert curve.loc[0, ["days", "at_risk", "survival"]].tolist() == [1, 2, 1 / 2]


def test_median_is_the_middle_of_a_stretch_at_one_half_and_missing_if_never_reached():
    assert median_days(curve_of(spells((0, 2, True), (0, 6, True)))) == 4
    assert np.isnan(median_days(curve_of(spells((0, 2, True), (0, 6, False), (0, 7, False)))))


@pytest.mark.parametrize(
    ("claims", "figure"), [(CLAIMS, "log_rank_late"), (CLAIMS.assign(entry_days=0), "log_rank")]
)
def test_log_rank_matches_r(claims, figure):
    test = log_rank([RiskTable.of(Spells.of(group)) for _, group in claims.groupby("trade")])
    assert [test.statistic] == pytest.approx(r_figures(figure), rel=1e-10)
    assert test.p_value == pytest.approx(np.exp(-test.statistic / 2))  # Two degrees of freedom.


def test_groups_never_at_risk_together_cannot_be_compared():
    early, late = spells((0, 1, True), (0, 2, True)), spells((5, 6, True), (5, 7, True))
    assert np.isnan(log_rank([RiskTable.of(early), RiskTable.of(late)]).p_value)


def death_incidence(claims):
    curve = curve_of(Spells.of(claims))
    deaths = claims[claims["cause"] == "death"]["exit_days"].value_counts()
    return cumulative_incidence(curve, deaths.reindex(curve["days"], fill_value=0).to_numpy())


def test_competing_risks_match_r():
    expected = r_table("death_incidence")
    assert_allclose(death_incidence(CLAIMS)[0], expected["late_entry"], rtol=1e-10)
    incidence, std_error = death_incidence(CLAIMS.assign(entry_days=0))
    assert_allclose(incidence, expected["from_injury"], rtol=1e-10)
    assert_allclose(std_error, expected["std_error"], rtol=1e-8)


def test_all_88_published_level_groups_are_reproduced():
    published = pd.read_csv(SEEDS / "exhibits" / "duncan_level_groups.csv")
    assert len(published) == 88
    for _, levels in published.groupby("variable"):
        # One claim a level, lasting its published median, takes the whole path from spells.
        days = (levels["median_years"] * 1000).round().astype(int)
        factor = pd.Categorical(levels["level"].astype(str))
        learned = Regrouping.learn(spells(*((0, day, True) for day in days)), factor)
        assert learned.apply(factor).astype(int).tolist() == levels["group"].tolist()


def test_a_median_on_a_cut_goes_to_the_higher_group():
    medians = np.array([10.0, 20, 30, 40, 50])
    assert quartile_groups(np.array([19.9, 20, 30, 40]), medians).tolist() == [1, 2, 3, 4]


def test_levels_with_no_median_and_levels_not_met():
    ended = [(0, day, True) for day in (10, 20, 30, 40, 50)]
    names = pd.Index([*"abcde", "long", "short", "new"])
    factor = pd.Categorical(names[:-1], names)
    learned = Regrouping.learn(spells(*ended, (0, 99, False), (0, 2, False)), factor)
    # The cuts are 20, 30 and 40. Half of the six claims seen past day 2 end by day 30 to 40.
    groups = learned.apply(pd.Categorical(["long", "short", "new"], names))
    assert list(groups) == ["4", "3", "3"]


@pytest.mark.parametrize(("law", "size"), [("quadratic", 3), ("gompertz", 2)])
def test_age_curves_match_r(law, size):
    rates = r_table("rates").astype(float)
    curve = AgeCurve.fit(law, *(rates[name].to_numpy() for name in ("age", "q", "weight")))
    numbers = range(1, size + 1)
    assert_allclose(curve.estimates, r_figures(*(f"{law}{n}" for n in numbers)), rtol=1e-8)
    assert_allclose(curve.std_errors, r_figures(*(f"{law}_error{n}" for n in numbers)), rtol=1e-8)
    assert [curve.aic] == pytest.approx(r_figures(f"{law}_aic"))
