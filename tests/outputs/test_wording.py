"""Notes, settings and amounts, as a reader is given them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from claimlife.outputs.assumptions import basis_rows, segment_rows
from claimlife.outputs.report.waterfall import MOST_STEPS, waterfall
from claimlife.outputs.rewording import plain
from claimlife.outputs.rounding import cross_footed, footed
from claimlife.settings import Settings, parse_toml
from support.report import amount


@pytest.mark.parametrize(
    ("note", "reworded"),
    [
        ("sex is missing, as is age_at_injury.", "Sex is missing, as is age at injury."),
        ('It is 92% of "us_2024" (z = -1.6).', "It is 92% of US Life Tables 2024 (z = -1.6)."),
        (
            "It opens at 2023-12-31 (2023-12-31.csv). Set it to 2022-12-31.",
            "It opens at 31 December 2023 (2023-12-31.csv). Set it to 2022-12-31.",
        ),
        ("It is odd. See results.reserve_parts.", "It is odd. See the table of reserve parts."),
        (
            "It is heavy. Set [mortality] centre_ages = true.",
            "It is heavy. Set `[mortality] centre_ages = true`.",
        ),
        (
            "It is thin. Lengthen reopening.cost_years, or give an [[override]].",
            "It is thin. Lengthen `reopening.cost_years`, or give an `[[override]]`.",
        ),
        (
            "No birth_date is known. If the files have one, map birth_date.",
            "No birth date is known. If the files have one, map `birth_date`.",
        ),
    ],
)
def test_a_name_becomes_words_unless_a_cure_asks_for_it_to_be_typed(note, reworded):
    assert str(plain(note)) == reworded


def test_users_names_files_and_claim_numbers_stay_as_they_are():
    note = (
        'old_tpa and "new_tpa" list WC_01 and a_1 in inbox/loss_run/may_june.csv and by_year.csv.'
    )
    assert str(plain(note, {"old_tpa"})) == note


@pytest.mark.parametrize(
    ("note", "for_a_board"),
    [
        ("2 claims for life (A, B) are held. Supply ages.", "2 claims for life are held."),
        ("They are 3.1 times case, most of all A.1 and B. Why.", "They are 3.1 times case. Why."),
        ("Claims to review: 3. The largest: A, 5 at stake.", "Claims to review: 3."),
    ],
)
def test_a_board_is_given_no_claims_by_number(note, for_a_board):
    assert str(plain(note).without_claims()) == for_a_board


def test_a_rate_that_is_not_used_is_not_shown_and_segments_are_in_words():
    given = parse_toml(
        """
        [[basis]]
        yield_curve = "spot_rates.csv"
        discount_medical = true
        [[basis.segment]]
        where = { benefit_type = "permanent_total", injury_year = { to = 2015, from = 2005 } }
        cost_of_living = 0.025
        """,
        Settings,
    ).model_dump(mode="json", by_alias=True)
    rows = dict(basis_rows(given))
    assert rows["Yield curve"] == "spot_rates.csv"
    assert not {"Interest", "Interest on medical costs"} & rows.keys()
    assert segment_rows(given)[0][2:] == (
        "Benefit type: permanent total; Injury year from 2005 to 2015",
        "Cost-of-living rises: 2.5%",
    )


CENTS = st.integers(-(10**7), 10**7).map(lambda cents: cents / 100) | st.just(0.0)


@settings(max_examples=50)
@given(st.lists(st.lists(CENTS, min_size=4, max_size=4), min_size=1, max_size=8))
def test_rounded_amounts_add_up_both_ways_and_stay_close(cells):
    wholes = cross_footed(cells)
    for shown, exact in ((wholes, cells), (zip(*wholes, strict=True), zip(*cells, strict=True))):
        for line, amounts in zip(shown, exact, strict=True):
            assert sum(line) == pytest.approx(sum(amounts), abs=1)
            assert line == pytest.approx(amounts, abs=2)
    for row in cells:
        assert sum(footed(row)) == pytest.approx(sum(row), abs=0.5001)
        assert footed(row) == pytest.approx(row, abs=1)


def test_a_long_waterfall_puts_its_smallest_steps_together():
    moves = [(f"Step {n}", n + 0.4) for n in range(1, 11)]  # 55 + 4
    start, *steps, end = waterfall(("From", 100), moves, ("To", 159))
    assert len(steps) == MOST_STEPS
    assert (steps[-1].name, steps[-1].amount) == ("4 smaller steps", "+12")
    assert sum(amount(step.amount) for step in steps) == 59
    assert (start.width, end.width) == (pytest.approx(100 * 100 / 159, abs=0.01), 100)
