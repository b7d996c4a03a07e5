"""The French claims, taken through a refresh, against R's survival 3.5.3."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from support.french import french_project  # noqa: F401
from support.r_survival import r_table


@pytest.fixture
def read(french_project):  # noqa: F811
    return french_project.read


def test_kaplan_meier_matches_r(read):
    expected = r_table("french_kaplan_meier")
    curve = read("select * from results.survival_curves where variable = 'all'")
    ours = curve.set_index("days", drop=False).loc[expected["days"], expected.columns]
    assert_allclose(ours, expected, rtol=1e-6)


def test_cox_coefficients_and_their_tests_match_r(read):
    expected = r_table("french_cox").set_index("term")
    ours = read(
        """
        select term, estimate, std_error, chi_square
        from results.cox_coefficients join results.cox_tests using (model, term)
        where model = 'complete_case' order by term_order
        """
    ).set_index("term")
    assert ours.index.tolist() == expected.index.tolist()
    assert_allclose(ours, expected, rtol=1e-6)


def test_cox_model_as_a_whole_matches_r(read):
    model = read(
        """
        select claims, terminations, concordance, log_likelihood, chi_square
        from results.cox_models join results.cox_tests using (model)
        where model = 'complete_case' and test = 'proportional_hazards' and term = 'all'
        """
    )
    assert_allclose(model, [[64_280, 61_157, 0.543952, -487115.866039, 86.58885]], rtol=1e-6)


def test_the_impossible_ages_are_counted_and_every_open_claim_has_a_forecast(read):
    excluded = read(
        "select reason, claims from results.cox_exclusions where model = 'complete_case'"
    )
    assert excluded.to_numpy().tolist() == [["age_at_injury is missing", 15]]
    forecasts = read("select count(*) filter (expected_years > 0) from results.claim_forecasts")
    assert forecasts.iloc[0, 0] == 3_123 - 614  # On-going, less those whose observation had ended.


def test_late_entry_by_age_counts_each_day_observed_once(read):
    ages = read("select * from marts.termination_by_age where sex = 'all'")
    days = read(
        "select sum(exit_days - entry_days) from marts.fct_claim_durations where age_at_injury > 0"
    )
    assert days.iloc[0, 0] / 366 < ages["years"].sum() < days.iloc[0, 0] / 365
    assert ages["terminations"].sum() == 61_157
    assert_allclose(ages["q_observed"], 1 - np.exp(-ages["terminations"] / ages["years"]))
