"""Records and cells, against Python's own reader of CSV."""

import csv
import io
import random

import pytest

from claimlife.ingest.reading import delimited, text

PLAIN = ["", "a", "é", "a,b", ",", " a "]


@pytest.mark.parametrize("cells", [PLAIN, [*PLAIN, '5" cut', '"', "two\nlines"]])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_cells_and_lines_are_the_same_wherever_a_block_ends(cells, quoting):
    rng = random.Random(1)
    written = io.StringIO()
    rows = [rng.choices(cells, k=3) for _ in range(8)]
    csv.writer(written, quoting=quoting, lineterminator="\n").writerows(rows)
    whole = written.getvalue()
    reader = csv.reader(io.StringIO(whole))
    expected = [(reader.line_num - "".join(row).count("\n"), row) for row in reader]
    for cut in range(len(whole)):
        found = [
            (line, row)
            for batch in text.quoted_records([whole[:cut], whole[cut:]], "run.csv", ",")
            for line, row in zip(
                batch["line"].to_pylist(),
                delimited._split(batch["text"], ",").to_pylist(),
                strict=True,
            )
        ]
        assert found == expected
