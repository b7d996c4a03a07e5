"""A table made from the termination table counts closures, as that table does."""

import pytest

from claimlife.errors import ClaimlifeError
from support.valuation import flat_table, reserves, value

DERIVED = '[[table]]\nname = "ours"\nbase = "termination"\n[[basis]]\nclosure_rate = 0.1\n'


def test_closures_are_not_counted_twice_in_medical(make_sandbox):
    sandbox = make_sandbox(DERIVED + 'medical_table = "ours"\nmedical_trend = 0')
    sandbox.given_tables["termination"] = flat_table(0.25)
    value(sandbox, {"annual_medical": 1000.0})
    found = reserves(sandbox, method="medical_projected")["reserve"].item()
    assert found == pytest.approx(1000 / 0.25, rel=1e-4)


def test_a_pension_that_would_count_closures_twice_is_refused(make_sandbox):
    sandbox = make_sandbox(DERIVED + 'table = "ours"')
    sandbox.given_tables["termination"] = flat_table(0.25)
    with pytest.raises(ClaimlifeError, match="twice"):
        value(sandbox, {})
