"""One book, in random combinations of layouts, gives the same reports and never another number."""

import random

import pytest

from support.inbox import Inbox
from support.layouts import EVALUATED, PARTS, Writer, book

MONEY = [(part, measure) for part in (*PARTS, "Total") for measure in ("Paid", "Incurred")]


def read_back(folder, seed):
    chance = random.Random(seed)
    claims, writer = book(chance), Writer(chance)
    name, content = writer.file(claims)
    inbox = Inbox(folder / str(seed)).put(content, name).load()
    columns = [f"{part}_{measure}".lower() for part, measure in MONEY[:-2]]
    columns += [
        f"coalesce(total_{m}, medical_{m} + indemnity_{m} + expense_{m})"
        for m in ("paid", "incurred")
    ]
    expected = [
        (c.number, EVALUATED, c.injured, c.status, *(c.amount(*each) for each in MONEY))
        for c in claims
    ]
    found = inbox.reports(
        f"claim_number, evaluation_date, injury_date, status, {', '.join(columns)}"
    )
    assert sorted(found) == expected, writer.choices
    assert inbox.rows("select message from raw.readings where is_warning") == [], writer.choices


@pytest.mark.parametrize("seed", range(10))
def test_any_layout_gives_the_same_reports_with_no_warning(tmp_path, seed):
    read_back(tmp_path, seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10, 130))
def test_many_more_layouts_give_the_same_reports(tmp_path, seed):
    read_back(tmp_path, seed)
