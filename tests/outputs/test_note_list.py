"""A study's warning is shown with the estimate only if the estimate rests on that study."""

import pytest

from claimlife.outputs.note_list import main_warnings
from claimlife.settings import Settings, parse_toml

NOTES = [
    {"kind": "warning", "analysis": analysis, "message": message, "amount": amount}
    for analysis, message, amount in [
        ("mortality", "few deaths", None),
        ("termination", "few endings", None),
        ("reopening", "few reopenings", 9),
        ("valuation", "papers only", None),
        ("valuation", 'The segment "a" has no claims', None),
        ("unpaid", "held at case", 5),
    ]
]
ALWAYS = ["held at case", 'The segment "a" has no claims']
SEGMENT = '[[basis]]\n[[basis.segment]]\nwhere = { sex = "M" }\n'


@pytest.mark.parametrize(
    ("toml", "shown"),
    [
        ("", ALWAYS),
        ('[[basis]]\nname = "a"\n[[basis]]\nname = "b"\ntable = "fitted"', ALWAYS),
        ('[[basis]]\ntable = "fitted"', [ALWAYS[0], "few deaths", ALWAYS[1]]),
        (f'{SEGMENT}medical_table = "termination"', [ALWAYS[0], "few endings", ALWAYS[1]]),
        ('[unpaid]\nclosed_claims = "balcarek"', ["few reopenings", *ALWAYS]),
    ],
)
def test_warnings_on_the_estimate_come_by_their_money(toml, shown):
    settings = parse_toml(toml, Settings).model_dump(mode="json", by_alias=True)
    assert [note["message"] for note in main_warnings(NOTES, settings)] == shown


def test_with_no_estimate_every_warning_counts():
    assert len(main_warnings(NOTES, None)) == len(NOTES)
