import numpy as np
import pandas as pd
import pytest

from claimlife.actuarial.development.chain_ladder import ChainLadder
from support.triangles import PUBLISHED, known_in_1997, square, textbook

nan = np.nan


@pytest.mark.parametrize(
    ("name", "reserve", "error"), [("taylor_ashe", 18_680_856, 2_447_095), ("raa", 52_135, 26_909)]
)
def test_macks_published_results(name, reserve, error):
    cells = textbook(name)
    ladder = ChainLadder.fit(square(cells))
    latest = cells.groupby("origin")["paid"].last().sum()
    assert ladder.projected[:, -1].sum() - latest == pytest.approx(reserve, abs=1)
    assert ladder.std_error == pytest.approx(error, abs=1)


@pytest.mark.parametrize("measure", ["paid", "incurred"])
def test_meyers_fifty_insurers(shared_data, measure):
    insurers, published = known_in_1997(shared_data), pd.read_csv(PUBLISHED / "meyers_mack.csv")
    ladders = [ChainLadder.fit(square(insurers[each], measure)) for each in published["insurer"]]
    assert len(ladders) == 50
    ultimates = [ladder.projected[:, -1].sum() for ladder in ladders]
    assert ultimates == pytest.approx(published[f"{measure}_ultimate"].tolist(), abs=1)
    errors = [ladder.std_error for ladder in ladders]
    assert errors == pytest.approx(published[f"{measure}_std_error"].tolist(), abs=1)


def test_a_factor_uses_only_origins_seen_at_both_lags():
    late_start = np.array([[nan, 200, 220], [100, 150, nan], [80, nan, nan]])
    assert ChainLadder.fit(late_start).factors == pytest.approx([150 / 100, 220 / 200])


def test_a_fall_is_development_too():
    assert ChainLadder.fit(np.array([[100, 90], [50, nan]])).projected[1, 1] == pytest.approx(45)


def test_nothing_but_zeros_gives_no_factor():
    assert np.isnan(ChainLadder.fit(np.array([[0, 90], [50, nan]])).factors).all()
