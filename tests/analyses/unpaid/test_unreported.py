import numpy as np
import pandas as pd
import pytest

from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.unpaid.reporting_delay import unreported_claims
from claimlife.analyses.unpaid.known_book import History
from claimlife.analyses.unpaid.unreported import estimate_unreported, new_claim_pattern

BOOK = {"source": "tpa", "carrier": "tpa"}


def unreported(arrivals, year_ends):
    """`arrivals` are (injured, reported, first listed, claims). A claim pays 1,000 at once."""
    dates = ["injury_date", "report_date", "evaluation_date"]
    rows = pd.DataFrame(arrivals, columns=[*dates, "claims"])
    rows = rows.astype(dict.fromkeys(dates, "datetime64[us]"))
    rows = rows.assign(injury_year=rows["injury_date"].dt.year, **BOOK)
    days = pd.to_datetime([f"{year}-12-31" for year in year_ends])
    evaluations = pd.DataFrame({"evaluation_date": days, "lists_closed_claims": True, **BOOK})
    claim = {"injury_year": 2024, "component": "closed", "duration": 0.5, "standing": "listed"}
    claim |= {"paid": 1_000.0, "unpaid": 0.0, "weight": 1.0, "is_non_claim": False}
    claims = pd.DataFrame([claim | BOOK])
    history = History(rows, evaluations, fits=None)
    return estimate_unreported(claims, claims, np.zeros((1, YEARS)), history, span=2)


def test_old_claims_that_arrive_together_are_a_transfer_and_no_sign_of_delay():
    years = range(2020, 2025)
    prompt = [(f"{year}-07-01", None, f"{year}-12-31", 80) for year in years]
    late = [(f"{year}-07-01", None, f"{year + 1}-12-31", 20) for year in years[:-1]]
    taken_over = ("2020-07-01", None, "2023-12-31", 30)
    found = unreported([*prompt, *late, taken_over], years)
    assert found.groups[["injury_year", "claims"]].to_numpy() == pytest.approx(
        np.array([[2024, 20]])
    )


def test_a_delay_of_two_months_is_learnt_from_the_whole_span_and_ends_within_the_year():
    days = [f"2024-{month:02}-15" for month in range(1, 13)]
    late = ("2024-03-15", "2024-05-15", "2024-12-31", 12)
    found = unreported([*((day, day, "2024-12-31", 10) for day in days), late], [2024])
    # Ten months have had time to show it: 12 of their 112 claims. Two months have not.
    monthly = 132 / (10 + 2 * 100 / 112)
    assert found.flows.sum(axis=0)[:2] == pytest.approx([1_000 * 2 * monthly * 12 / 112, 0])


@pytest.mark.parametrize("year_of_the_death", [2022, 2024])
def test_a_death_claim_slows_the_unreported_by_its_share_of_three_years(year_of_the_death):
    # Ordinary claims cost 100 a year, all in their first year. The death claim pays 100 much later.
    claims = pd.DataFrame(
        {
            "source": "tpa",
            "injury_year": [2022, 2023, 2024, year_of_the_death],
            "component": ["closed", "closed", "closed", "lifetime"],
            "paid": [100.0, 100.0, 100.0, 0.0],
            "unpaid": [0.0, 0.0, 0.0, 100.0],
            "weight": 1.0,
        }
    )
    claims["duration"] = 2025.0 - claims["injury_year"]
    flows = np.zeros((4, YEARS))
    flows[3, 20] = 100

    pattern = new_claim_pattern(claims, claims[["source", "injury_year", "component"]], flows)

    assert pattern[0] == pytest.approx(300 / 400)
    assert pattern[20:].sum() == pytest.approx(100 / 400)


@pytest.mark.parametrize(
    ("reported", "expected"),
    [([20] + [40] * 11, 20), ([0] * 6 + [40] * 6, 0), ([20, 40, 40] + [0] * 9, 20)],
    ids=["steady", "stopped six months ago", "began three months ago"],
)
def test_the_unreported_follow_the_latest_rate_of_injury(reported, expected):
    # Half of the last month's injuries are known, and all of the earlier months'.
    share = np.append(0.5, np.ones(11))
    assert unreported_claims(np.array(reported, float), share, 12).sum() == pytest.approx(expected)


def test_one_short_month_does_not_set_its_own_count():
    reported, share = np.array([60.0] + [250] * 11), np.append(0.5, np.ones(11))
    monthly = (60 + 11 * 250) / 11.5
    assert unreported_claims(reported, share, 12).sum() == pytest.approx(monthly / 2)
