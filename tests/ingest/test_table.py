import re

import pandas as pd
import pytest

from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table
from support.inbox import xlsx

COLUMNS = {"sex": "text", "age": "number", "q": "number", "birth_date": "date", "absent": "text"}
TEXT = (
    "Made-up rates\n\n Age ;Q;Birth Date;SEX;Note\n"
    "60;0,0125;14.08.57;Total;x\n\n61;1,5 %;;F;\n62;NA;;;\n;;;;\nSource: made up\n"
)
ROWS = [
    *(["Made-up rates"], [], ["age", "q", "birth_date", "sex"]),
    *([60, 0.0125, pd.Timestamp("1957-08-14"), "Total"], [], [61, 0.015, None, "F"], [62]),
]


@pytest.mark.parametrize(
    "content", [TEXT.encode("utf-16"), xlsx(Cover=[["x"]], Rates=ROWS)], ids="ab"
)
def test_a_table_gives_the_wanted_columns_that_it_has_with_their_lines(tmp_path, content):
    (path := tmp_path / "rates").write_bytes(content)
    expected = {
        "sex": pd.array(["Total", "F", None], "str"),
        "age": [60.0, 61.0, 62.0],
        "q": [0.0125, 0.015, None],
        "birth_date": pd.to_datetime(["1957-08-14", None, None]),
        "line": [4, 6, 7],
    }
    pd.testing.assert_frame_equal(read_table(path, COLUMNS, ["age", "q"]), pd.DataFrame(expected))


@pytest.mark.parametrize(
    ("rows", "ages"),
    [("---,--\nM,60\nM,61\nTotal,121", [60, 61]), ("M,60\nTotal,60\nTotal,61", [60, 60, 61])],
)
def test_a_lone_last_total_is_a_sum_but_several_are_a_group(tmp_path, rows, ages):
    (path := tmp_path / "rates.csv").write_text("sex,age\n" + rows)
    assert read_table(path, COLUMNS)["age"].tolist() == ages


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("age,q\n60,0.1\n61,high\n", 'line 3: q is "high", which is not a number'),
        ("age,q\n60,0.1\nsee note,\n62,0.2\n", 'line 3: age is "see note"'),
        ("age,q\n60,0.1\n61,0,2\n", "line 3: the row has 3 cells"),
        ("age,q,birth_date\n60,0.1,1957-02-30\n", "line 2: birth_date"),
        ("age,rate\n60,0.1\n", "no column named q"),
        ("age,q,Q\n60,0.1,0.2\n", 'two columns are named "q"'),
        ("age,q,birth_dat\n60,0.1,\n", 'Did you mean "birth_date"?'),
        ("60,0.1\n", "has no header"),
        (None, "cannot be read: No such file"),
    ],
)
def test_a_bad_table_is_an_error_that_names_the_place(tmp_path, content, complaint):
    path = tmp_path / "rates.csv"
    if content:
        path.write_text(content)
    with pytest.raises(ClaimlifeError, match=re.escape(complaint)):
        read_table(path, COLUMNS, ["age", "q"], is_strict=True)
