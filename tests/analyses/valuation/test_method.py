import pandas as pd

from claimlife.actuarial.contingencies.by_claim import ByClaim
from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.valuation.method import claimant_faults


def test_a_claimant_below_the_tables_first_age_cannot_be_valued():
    table = LifeTable.from_rates("old", pd.DataFrame({"sex": "U", "age": [60], "q": [0.5]}))
    claims = pd.DataFrame({"age": [59.5, 60.0], "is_disappeared": False})
    faults = claimant_faults(claims, ByClaim.same(table, 2))
    assert faults["the claimant is younger than the table's first age"].tolist() == [True, False]
