"""A made-up book of the paper's size gives back the coefficients that made it."""

import numpy as np
import pytest

from claimlife.simulation import duncan_sized, simulate, write_loss_runs
from support.projects import refreshed

pytestmark = pytest.mark.slow

SETTINGS = """
[[source]]
name = "pool"
files = "inbox/*"

[termination]
formula = "age_at_injury * sex + years_employed + entity_group + body_part_code + cause_group"
"""

# Each term, the made-up group behind it, and the group behind its factor's reference level.
LEVELS = {
    "entity_group Education": ("occupation", "education", "custodial"),
    "entity_group Fire and emergency services": ("occupation", "fire", "custodial"),
    "entity_group General government": ("occupation", "office", "custodial"),
    "entity_group Health and medical services": ("occupation", "health", "custodial"),
    "entity_group Police, corrections, and security": ("occupation", "police", "custodial"),
    "entity_group Transportation and transit": ("occupation", "transport", "custodial"),
    "body_part_code 36": ("body_part", "finger", "wrist"),
    "body_part_code 38": ("body_part", "shoulder", "wrist"),
    "body_part_code 42": ("body_part", "lower_back", "wrist"),
    "body_part_code 53": ("body_part", "knee", "wrist"),
    "body_part_code 55": ("body_part", "ankle", "wrist"),
    "body_part_code 90": ("body_part", "multiple", "wrist"),
    "cause_group Fall": ("cause", "fall", "cut"),
    "cause_group Motor vehicle": ("cause", "vehicle", "cut"),
    "cause_group Strain": ("cause", "strain", "cut"),
    "cause_group Strike": ("cause", "struck", "cut"),
}


@pytest.fixture(scope="module")
def pool(tmp_path_factory):
    root = tmp_path_factory.mktemp("pool")
    write_loss_runs(simulate(duncan_sized()), root / "inbox")
    (root / "claimlife.toml").write_text(SETTINGS)
    return refreshed(root, only=["cox"])


def test_the_book_is_the_papers_size(pool):
    assert pool.read("select count(*) from marts.fct_evaluations").iloc[0, 0] > 1_050_000
    size = pool.read("select count(*), avg((sex = 'U')::integer) from marts.fct_claim_durations")
    assert size.iloc[0].tolist() == pytest.approx([19_000, 0.19], rel=0.05)


@pytest.mark.parametrize("model", ["complete_case", "imputed"])
def test_every_coefficient_is_within_three_standard_errors_of_the_truth(pool, model):
    closure = duncan_sized().closure
    truth = {
        "age_at_injury": closure.age_at_injury,
        "sex M": closure.male,
        "age_at_injury:sex M": closure.age_at_injury_male,
        "years_employed": closure.years_employed,
    } | {
        term: getattr(closure, kind)[group] - getattr(closure, kind)[reference]
        for term, (kind, group, reference) in LEVELS.items()
    }
    fit = pool.read("select * from results.cox_coefficients where model = :model", model=model)
    assert set(fit["term"]) == set(truth)
    errors = (fit["estimate"] - fit["term"].map(truth)) / fit["std_error"]
    assert np.abs(errors).max() < 3


def test_held_out_claims_end_as_often_as_expected(pool):
    tenths = pool.read("select * from results.cox_calibration where model = 'imputed'")
    excess = tenths["terminations"] - tenths["expected_terminations"]
    assert len(tenths) == 10
    assert np.abs(excess / np.sqrt(tenths["expected_terminations"])).max() < 3.5
