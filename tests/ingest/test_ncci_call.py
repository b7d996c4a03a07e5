import gzip
import hashlib
from datetime import date

import pytest

from claimlife.ingest.reading import text

CALL = 'layout = "ncci_call"\n'


def record(claim="A1", **changes):
    fields = {
        "year": "86",
        "carrier": "00987",
        "claim": claim.ljust(18),
        "state": "04",
        "injury": "070671",
        "pension": "081572",
        "age": "51",
        "sex": "F",
        "benefit": "2",
        "medical_paid": "0003756",
        "medical_incurred": "0005716",
        "indemnity_paid": "0190680",
        "indemnity_incurred": "0292376",
        "closing": "2",
        "kind": "1",
    }
    return "".join((fields | changes).values())


def test_all_fifteen_fields_are_read(inbox):
    inbox.configure(CALL).put(record() + "\n").load()
    expected = {
        "evaluation_date": date(1986, 12, 31),
        "carrier": "00987",
        "claim_number": "A1",
        "state": "CA",
        "injury_date": date(1971, 7, 6),
        "pension_date": date(1972, 8, 15),
        "age_at_injury": 51,
        "sex": "F",
        "benefit_type": "permanent_total",
        "medical_paid": 3756,
        "medical_incurred": 5716,
        "indemnity_paid": 190680,
        "indemnity_incurred": 292376,
        "status": "closed",
        "close_reason": "death",
        "injury_kind": "disease",
        "total_paid": None,
        "line": 1,
    }
    assert inbox.reports(", ".join(expected)) == [tuple(expected.values())]
    assert inbox.rows("select paid_control, incurred_control from raw.files") == [
        (3756 + 190680, 5716 + 292376)
    ]
    assert inbox.rows("from raw.evaluations") == [
        ("tpa", "00987", date(1986, 12, 31), 1, False, False)
    ]
    # Users keep claim_id in their own tables, so its recipe is fixed for good.
    digest = hashlib.md5(b"3:tpa5:00987A1").digest()
    assert inbox.column("claim_id") == [int.from_bytes(digest[8:], "little") >> 1]


def test_blanks_and_odd_codes_are_kept_for_the_cleaning_rules(inbox):
    lines = [
        record("1", benefit="7", closing=" ", sex="U", pension="000000", age="  "),
        record("2", benefit=" ", closing="1", pension="      ", medical_paid="    -25"),
        record("É3", benefit="1", closing="3", medical_paid="       "),
    ]
    inbox.configure(CALL).put("\n".join(lines)).load()
    assert inbox.reports("benefit_type, benefit_code, status, close_reason, medical_paid") == [
        ("other", "7", None, None, 3756),
        ("other", "", "open", None, -25),
        ("death", "1", "closed", "other", None),
    ]
    assert inbox.reports("sex, pension_date, age_at_injury")[0] == (None, None, None)


def test_two_digit_years_keep_injury_before_an_evaluation_that_is_not_in_the_future(inbox):
    lines = [record(year="05", injury="123199"), record("2", year="05", injury="022904")]
    inbox.configure(CALL).put("\n".join(lines)).load()
    assert inbox.reports("evaluation_date, injury_date") == [
        (date(2005, 12, 31), date(1999, 12, 31)),
        (date(2005, 12, 31), date(2004, 2, 29)),
    ]


LINES = [record("1"), record("2", closing=" ", kind=" "), record("3", kind=" ")]


@pytest.mark.parametrize(
    "content",
    [
        pytest.param("\r\n".join(line.rstrip() for line in LINES) + "\r\n\x1a", id="trimmed, DOS"),
        pytest.param("".join(LINES), id="no line ends"),
        pytest.param("".join(line.ljust(80) for line in LINES).encode("cp037"), id="EBCDIC cards"),
        pytest.param("\x85".join(LINES).encode("cp500"), id="EBCDIC lines"),
        pytest.param(gzip.compress("\r".join(LINES).encode("utf-16")), id="UTF-16 in gzip"),
    ],
)
def test_a_call_reads_alike_however_it_was_saved(inbox, content):
    inbox.configure(CALL).put(content).load()
    assert inbox.reports("line, claim_number, status, injury_kind, indemnity_incurred") == [
        (1, "1", "closed", "disease", 292376),
        (2, "2", None, None, 292376),
        (3, "3", "closed", None, 292376),
    ]


@pytest.mark.parametrize("end", ["\r\n", ""])
def test_records_survive_the_joins_between_blocks(inbox, monkeypatch, end):
    monkeypatch.setattr(text, "BLOCK", 1000)
    inbox.configure(CALL).put("".join(record(str(n)) + end for n in range(1, 101))).load()
    assert inbox.reports("line, claim_number") == [(n, str(n)) for n in range(1, 101)]


def test_each_bad_record_is_rejected_with_its_line_and_field(inbox):
    lines = [
        record("1"),
        "",
        record("3", injury="023071"),
        record("4", medical_paid="00O3756"),
        record("5")[:47],
        record("6") + "9",
        record("7", injury="010187"),
        record("8", closing="4"),
        record(""),
        record("10", carrier="11111"),
    ]
    inbox.configure(CALL + "max_rejected = 1\nwhere = { carrier = 987 }").put("\n".join(lines))
    assert inbox.load().rejects() == {
        3: "injury_date is not a date in the form MMDDYY",
        4: "medical_paid cannot be read from columns 44-50",
        5: "medical_paid cannot be read from columns 44-50",
        6: "the record has 74 columns, not 73",
        7: "injury_date is after the evaluation",
        8: "reason_for_closing cannot be read from column 72",
        9: "claim_number is blank",
    }
    assert inbox.counts() == (9, 1, 1, 7)


def test_a_states_number_becomes_its_postal_code(inbox):
    written = ["04", " 4", "ca", "42", "00", "99", "  "]
    lines = [record(f"A{n}", state=state) for n, state in enumerate(written)]
    inbox.configure(CALL).put("\n".join(lines)).load()
    assert [state for (state,) in inbox.reports("state")] == [*["CA"] * 3, "TX", "00", "99", None]


@pytest.mark.parametrize("wanted", ['"04"', "4", '"CA"', '"California"'])
def test_where_matches_a_state_however_it_is_written(inbox, wanted):
    lines = [record(state, state=state) for state in ("04", "42", "CA")]
    inbox.configure(CALL + f"where = {{ state = {wanted} }}").put("\n".join(lines)).load()
    assert inbox.reports("claim_number") == [("04",), ("CA",)]
