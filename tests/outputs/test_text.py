from decimal import Decimal

import pytest

from claimlife.outputs.aligned_text import print_table


@pytest.mark.parametrize(
    ("name", "values", "cells"),
    [
        ("claims", [1234567, 12], ["1,234,567", "12"]),
        ("unpaid", [Decimal("-1234567.8000")], ["-1,234,567.80"]),
        ("reserve", [1234567.891, 2500.0], ["1,234,567.89", "2,500.00"]),
        ("paid", [Decimal("2000.0000")], ["2,000.00"]),
        ("next_year", [25000.0], ["25,000"]),
        ("paid_in_period", [25000], ["25,000"]),
        ("count(DISTINCT claim_id)", [25000], ["25,000"]),
        ("number_of_claims", [25000], ["25,000"]),
        ("injury_year", [2019, 9999], ["2019", "9999"]),
        ("ay", [1999, 2024], ["1999", "2024"]),
        ('"year"(injury_date)', [1999.0], ["1999"]),
        ("avg(injury_year)", [2011.5], ["2011.5"]),
        ("claim_id", [123456], ["123456"]),
        ("first", [1234567890123456789, 123456], ["1234567890123456789", "123456"]),
        ("class_code", [8810], ["8810"]),
        ("line", [15000], ["15000"]),
        ("month", [202412], ["202412"]),
        ("carrier", ["10001"], ["10001"]),
        ("is_open", [True], ["True"]),
        ("ratio", [float("nan"), 5000.5], ["nan", "5,000.5"]),
    ],
)
def test_amounts_and_counts_have_separators_but_no_year_id_or_code_does(
    capsys, name, values, cells
):
    print_table([name], [[value] for value in values])
    assert [line.strip() for line in capsys.readouterr().out.splitlines()[2:]] == cells
