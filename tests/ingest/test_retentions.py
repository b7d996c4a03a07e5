"""The retentions file, and the claim column that says which claims share a retention."""

from datetime import date, datetime
from math import inf

import pytest

from claimlife.errors import ClaimlifeError
from claimlife.ingest.retentions import in_sequence, read_retentions
from support.inbox import xlsx

HEADER = "start_date,end_date,retention,limit,source\n"


def read(tmp_path, content, name="cover.csv"):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return in_sequence(
        read_retentions(tmp_path / name, name), name, {"tpa": ["tpa"], "legacy": ["tpa"]}
    )


def test_a_policy_does_not_cover_the_day_on_which_it_expires(tmp_path):
    periods = read(
        tmp_path,
        HEADER
        + "2020-07-01,2021-01-01,1000,,\n"  # The next starts that day.
        + "2021-01-01,2021-12-31,1000,,\n"
        + "2022-07-01,2023-07-01,1000,,\n"  # Its anniversary.
        + "2024-01-01,,1000,,\n",
    )
    ends = [date(2020, 12, 31), date(2021, 12, 31), date(2023, 6, 30), date(9999, 12, 31)]
    assert periods["end_date"].dt.date.tolist() == ends


def test_a_brokers_schedule_is_read_as_it_was_saved(tmp_path):
    rows = [
        ["Schedule of excess insurance"],
        [],
        ["Insurer", "Effective Date", "Expiration Date", "SIR", "Excess Limit", "Aggregate Limit"],
        ["A", datetime(2019, 7, 1), datetime(2020, 7, 1), "$500,000", "Statutory", 5],
        ["B", datetime(2018, 7, 1), datetime(2019, 7, 1), 350_000, 10_000_000, 5],
        ["", datetime(2017, 7, 1), datetime(2018, 7, 1), "None", None, 5],
    ]
    periods = read(tmp_path, xlsx(Cover=rows), "cover.xlsx")
    found = periods[["line", "retention", "limit"]].to_numpy().tolist()
    assert found == [[6, inf, inf], [5, 350_000, 10_000_000], [4, 500_000, inf]]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            "2020-01-01,2021-01-02,1000,,\n2021-01-01,2022-01-01,1000,,",
            "line 2: the period from 2020-01-01 has not ended when that of line 3 starts",
        ),
        ("2020-01-01,2019-01-01,1000,,", "line 2: end_date is not after start_date"),
        ("2020-01-01,,1000,,legacy\n2021-01-01,,1000,,tpa", "line 2: the period .* has not ended"),
        (",2019-01-01,1000,,", "line 2: start_date is blank"),
        ("2020-01-01,2021-01-01,,,tpa", "line 2: retention is blank"),
        ("2020-01-01,2021-01-01,-5000,,", "line 2: retention is negative"),
        ("2020-01-01,2021-01-01,500K,,", "line 2: retention is .* not a number"),
        ("2020-01-01,2021-01-01,1.5,,", "line 2: retention is not a likely amount"),
        ("2020-01-01,2021-01-01,1000,0,", "line 2: limit is not above 0"),
        ("2020-01-01,2021-01-01,1000,,tap", 'line 2: no source is named "tap"'),
    ],
)
def test_a_bad_line_is_refused_by_its_number(tmp_path, rows, words):
    with pytest.raises(ClaimlifeError, match=f"cover.csv, {words}"):
        read(tmp_path, f"{HEADER}{rows}\n")


def test_a_limit_under_another_name_is_not_ignored(tmp_path):
    with pytest.raises(ClaimlifeError, match='"limt" would be ignored'):
        read(tmp_path, "start_date,end_date,retention,limt\n2020-01-01,2021-01-01,1000,5000\n")


@pytest.mark.parametrize(
    ("headers", "columns", "read_as"),
    [
        ("Claim No,Occurrence No", "", ("A", "7")),
        ("Claim No,Accident Number", "", ("A", "7")),
        ("Clerk,occurrence_number", "", ("7", None)),
        ("Claim No,occurrence_number", 'claim_number = "occurrence_number"', ("7", None)),
        ("Claimant,Occurrence No", 'claim_number = ["Occurrence No", "Claimant"]', ("7|A", "7")),
        ("Claim No,Occurrence No", "occurrence_number = false", ("A", None)),
    ],
)
def test_an_occurrence_number_is_the_claims_own_where_it_has_no_other(
    inbox, headers, columns, read_as
):
    inbox.configure(f"[source.columns]\n{columns}")
    inbox.put(f"{headers},As Of,DOL,Status,Paid\nA,7,2020-12-31,2010-05-06,open,5\n").load()
    assert inbox.reports("claim_number, occurrence_number") == [read_as]


def test_a_repeated_row_is_not_lost_for_its_occurrence_number(inbox):
    rows = "".join(f"A,{number},2020-12-31,2010-05-06,open,5,9\n" for number in (7, 8))
    inbox.put(f"Claim No,Occ No,As Of,DOL,Status,Paid,Incurred\n{rows}").load()
    assert inbox.paid() == {"A": 5}
