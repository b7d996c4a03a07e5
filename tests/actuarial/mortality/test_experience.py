import numpy as np

from claimlife.actuarial.mortality.experience import Experience


def test_an_age_with_exactly_the_least_lives_is_kept():
    data = Experience(np.array([60, 61, 62]), np.array([29.5, 30, 31]), np.zeros(3))
    assert data.with_at_least(30).age.tolist() == [61, 62]
