import pytest

from claimlife import duck
from claimlife.ingest.reading.masking import shown, shown_sql

PLAIN = ["Z9", "07", "DCD", "Closed - Denied", "#REF!", "1,234.50", "2019-02-30", "1.2E+11", "?"]
PERSONAL = {
    "Smith": "Xxxxx",
    "LEE": "XXX",
    "lee": "xxx",
    "Łucja Open": "xxxxx Xxxx",
    "987-65-4320": "999-99-9999",
    "987654320": "999999999",
    "987 65 4320": "999 99 9999",
    "9.8765432E+08": "9.9999999X+99",
}


@pytest.mark.parametrize("text", [*PLAIN, *PERSONAL])
def test_a_cell_is_quoted_only_if_it_can_name_nobody(text):
    expected = f'text shaped like "{PERSONAL[text]}"' if text in PERSONAL else f'"{text}"'
    assert shown(text) == expected
    assert duck.connect().execute(f"select {shown_sql('$1')}", [text]).fetchall() == [(expected,)]
