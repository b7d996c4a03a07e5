"""How a basis's segments are written, inherited and refused."""

import pytest

from claimlife.errors import ClaimlifeError
from claimlife.settings import Settings, parse_toml

FIRST = """
[[source]]
name = "tpa"
files = "inbox/*"
attributes = ["Cost Centre"]

[[basis]]
yield_curve = "curve.csv"
discount_medical = true

[[basis.segment]]
name = "Fire"
where = { "Cost Centre" = 12 }
cost_of_living = 0.02
table = "us_2011"
"""


def test_a_basis_starts_from_its_bases_segments_and_puts_its_own_first():
    later = """
        [[basis]]
        name = "more"
        base = "standard"
        interest = 0.04
        medical_interest = 0.01
        [[basis.segment]]
        where = { sex = "F" }
        unisex = true
        [[basis.segment]]
        name = "Fire"
        cost_of_living = 0.03

        [[basis]]
        name = "none"
        base = "standard"
        segment = []
    """
    _, more, none = parse_toml(FIRST + later, Settings).bases
    assert [(each.label, each.stated) for each in more.segments] == [
        ("sex F", {"unisex": True}),
        ("Fire", {"cost_of_living": 0.03, "table": "us_2011"}),
    ]
    assert (more.yield_curve, more.discount_medical) == (None, None)
    assert (none.yield_curve, none.segments) == ("curve.csv", ())


def test_a_segment_read_back_states_only_what_it_did():
    settings = parse_toml(FIRST, Settings)
    again = Settings.model_validate_json(settings.model_dump_json(by_alias=True)).bases[0]
    assert again.segments[0].stated == {"cost_of_living": 0.02, "table": "us_2011"}
    assert again.within(*again.segments).yield_curve == "curve.csv"


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('where = { benefit_type = "deaht" }\ninterest = 0.01', 'line 17.*Did you mean "death"'),
        ('where = { stat = "NY" }\ninterest = 0.01', 'Did you mean "state"'),
        ('where = { source = "tap" }\ninterest = 0.01', 'Did you mean "tpa"'),
        ('where = { injury_year = "2005-2010" }\ninterest = 0.01', "from = 2005, to = 2015"),
        ('where = { state = "NY" }\nintrest = 0.01', 'Did you mean "interest"'),
        ('where = { state = "NY" }', "it sets nothing"),
        ('where = { state = "NY" }\nretention = 1', "cannot set retention"),
        ('where = { state = "NY" }\nstep_down_age = 65', 'in segment "state NY".*go together'),
        ('name = "Fire"\nwhere = { state = "NY" }\ninterest = 0.01', "two segments"),
        ("interest = 0.01", "where. is missing"),
    ],
)
def test_a_segment_that_cannot_be_right_is_refused(lines, words):
    with pytest.raises(ClaimlifeError, match=words):
        parse_toml(f"{FIRST}[[basis.segment]]\n{lines}", Settings)
