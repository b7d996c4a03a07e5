"""The dbt models, on one small project of made-up claims."""

import numpy as np
import pandas as pd
import pytest

from support.projects import refreshed

SETTINGS = """
[[source]]
name = "full"
files = "inbox/full*"

[[source]]
name = "open"
files = "inbox/open*"
open_only = true

[termination]
estimator = "as_published"
keywords = { occupation = "jobs.csv" }
"""
USUAL = {"injury_date": "2019-01-01", "status": "open", "benefit_type": "permanent_partial"}
TEMPORARY, CLOSED = {"benefit_type": "temporary"}, {"status": "closed"}
MAN = {"sex": "M", "birth_date": "1950-06-15"}
DEAD = CLOSED | {"close_reason": "death", "death_date": "2020-06-15"}
ONE_DAY = CLOSED | {"close_date": "2019-01-01"}
TEXTS = [
    ("POLICE OFFICER II", "Lower Back Area", "Strain - lifting"),
    ("Fire fighter/paramedic", "53", "Slip / Trip / Fall"),
    ("School Bus Driver", "Wrist(s) & Hand(s)", "slipped, did not fall"),
    ("Nursery worker", "left forearm", "struck by falling object"),
    ("Pool attendant", "back of hand", "29"),
    ("O'Brien's {{ 1 }}", "10 stitches", "hotel"),
]
# Each claim's reports at the ends of 2019, 2020 and 2021; None where it is not listed.
CLAIMS = {
    "full": {
        "upgraded": [TEMPORARY, {}, TEMPORARY | {"medical_incurred": 1096}],
        "pd_money": [TEMPORARY | {"pd_incurred": 5}, TEMPORARY, TEMPORARY],
        "award": [TEMPORARY, TEMPORARY, TEMPORARY | {"future_medical_award": "true"}],
        "temporary": [TEMPORARY] * 3,
        "one_day": [ONE_DAY] * 3,
        "birthday": [MAN, MAN | DEAD, MAN | DEAD],
        "lives_on": [MAN | {"birth_date": "1950-01-01"}] * 3,
        "undated": [{}, CLOSED, CLOSED],
        "reopened": [ONE_DAY, ONE_DAY | {"status": "reopened"}, ONE_DAY | {"status": "reopened"}],
        "survivors": [{"benefit_type": "permanent_total"}, *[{"benefit_type": "death"}] * 2],
        "entered": [{"entry_date": "2019-01-11"}] * 3,
    }
    | {
        f"text{number}": [dict(zip(("occupation", "body_part", "cause"), texts, strict=True))] * 3
        for number, texts in enumerate(TEXTS)
    },
    "open": {
        "late": [None, {}, {}],
        "gone": [{}, None, None],
        "new": [None, None, {}],
        "unseen": [None, ONE_DAY, None],
    },
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("durations")
    (root / "inbox").mkdir()
    for source, claims in CLAIMS.items():
        reports = [
            USUAL | report | {"claim_number": number, "evaluation_date": f"{year}-12-31"}
            for number, history in claims.items()
            for year, report in enumerate(history, start=2019)
            if report is not None
        ]
        if source == "full":
            marked = {"claim_number": "copy", "evaluation_date": "2021-12-31"}
            reports.append(USUAL | marked | {"status": "duplicate"})
        pd.DataFrame(reports).to_csv(root / "inbox" / f"{source}.csv", index=False)
    (root / "jobs.csv").write_text("keywords,group\npool attend*|spa,Hospitality\n")
    (root / "claimlife.toml").write_text(SETTINGS)
    return refreshed(root)


@pytest.fixture(scope="module")
def claims(project):
    return project.read(
        """
        select claim_number, durations.* replace (coalesce(exit_cause, 'open') as exit_cause)
        from marts.fct_claim_durations as durations join marts.dim_claims using (claim_id)
        """
    ).set_index("claim_number")


def test_any_report_makes_a_claim_a_permanent_disability_from_inception(claims):
    assert claims.loc[["upgraded", "pd_money", "award"], "entry_days"].tolist() == [0, 0, 0]
    assert {"temporary", "copy"}.isdisjoint(claims.index)
    assert claims.loc[["survivors", "upgraded"], "disability"].tolist() == ["total", "partial"]


def test_each_step_of_the_cohort_counts_what_it_excludes(project):
    steps = project.read(
        "select * exclude (step_order) from marts.termination_cohort order by 3 desc"
    )
    assert steps.to_numpy().tolist() == [
        ["all_claims", 0, 22],
        ["not_a_claim", 1, 21],
        ["not_permanent_disability", 1, 20],
        ["ended_before_observation", 1, 19],
        ["not_yet_observed", 1, 18],
    ]


@pytest.mark.parametrize(
    ("claim", "entry", "exit_", "cause", "is_estimated"),
    [
        ("one_day", 0, 1, "other", False),
        ("birthday", 0, 365 + 167, "death", False),
        ("undated", 0, 365 + 183, "other", True),
        ("survivors", 0, 365 + 183, "death", True),
        ("reopened", 0, 1096, "open", False),
        ("entered", 10, 1096, "open", False),
        ("late", 731, 1096, "open", False),
        ("gone", 365, 365 + 183, "other", True),
    ],
)
def test_entry_and_exit(claims, claim, entry, exit_, cause, is_estimated):
    columns = ["entry_days", "exit_days", "exit_cause", "is_exit_date_estimated"]
    assert claims.loc[claim, columns].tolist() == [entry, exit_, cause, is_estimated]


def test_severity_is_incurred_medical_per_year_open(claims):
    assert claims.loc["upgraded", "severity"] == pytest.approx(365.25)  # One a day.


def test_a_claim_opened_and_closed_on_one_day_does_not_take_survival_to_zero(project):
    first = project.read("select * from results.survival_curves where level = 'all' and days = 1")
    # Of the 18 claims observed, three enter late.
    assert first.loc[0, ["at_risk", "terminations", "survival"]].tolist() == [15, 1, 14 / 15]


def test_an_open_claim_not_yet_observed_is_still_listed_for_a_forecast(project, claims):
    days_open = project.read("select claim_id, days_open from results.claim_forecasts")
    assert days_open.set_index("claim_id").loc[claims.loc["new", "claim_id"], "days_open"] == 1096


def test_descriptions_map_to_codes_and_groups(claims):
    mapped = claims.sort_index().filter(like="text", axis=0)
    assert mapped[["entity_group", "body_part_code", "cause_group"]].to_numpy().tolist() == [
        ["Police, corrections, and security", "42", "Strain"],
        ["Fire and emergency services", "53", "Fall"],
        ["Transportation and transit", "39", "Slipped"],
        ["Agriculture and farming", "33", "Strike"],
        ["Hospitality", "35", "Fall"],
        ["Unknown or other", "9", "Miscellaneous"],
    ]
    assert pd.isna(claims.loc["one_day", "entity_group"])


def test_what_did_not_match_is_listed_as_written(project):
    unmatched = project.read("select description from marts.keyword_matches where not is_matched")
    assert set(unmatched["description"]) == set(TEXTS[-1])


def test_rates_by_age(project):
    men = project.read("select * from marts.termination_by_age where sex = 'M' order by age")
    assert men["age"].tolist() == [68, 69, 70, 71]
    # One man is 68 for 165 days, 69 for a year, and dies on the day he turns 70. The other is 69,
    # 70 and 71 for a year each.
    years = np.array([165 / 365, 2, 1 + 1 / 365, 1])
    assert men["years"].tolist() == pytest.approx(years)
    assert men[["claims", "terminations", "censored"]].T.to_numpy().tolist() == [
        [1, 2, 2, 1],
        [0, 0, 1, 0],
        [0, 0, 0, 1],
    ]
    assert men["lives_as_published"].tolist() == [2, 2, 2 - 1 / 2, 1 - 1 / 2]
    assert men["q_observed"].tolist() == pytest.approx([0, 0, 1 / 1.5, 0])
    rates = "select q from reference.life_tables where life_table = 'us_2011' and sex = 'M'"
    q = project.read(f"{rates} and age between 68 and 71 order by age")["q"].to_numpy()
    assert men["expected_terminations"].tolist() == pytest.approx(-years * np.log(1 - q))
