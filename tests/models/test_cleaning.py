"""Random histories, thick with faults, against a reference written separately."""

import random
from collections import Counter, defaultdict
from datetime import date, timedelta

import pytest

from support.cleaning_reference import clean, expose
from support.projects import refreshed

YEARS_SUPPLIED = {
    "00001": [1980, 1981, 1982, 1983, 1984, 1985, 1986],
    "00002": [1982, 1983, 1984],
    "00003": [1980, 1981, 1983, 1986],
}
SETTINGS = """
[[source]]
name = "call"
files = "inbox/*"
layout = "ncci_call"
max_rejected = 0.5
"""


def record(year, carrier, number, injury, kind, reason, age, paid="0000100"):
    head = f"{year % 100}{carrier}{number:<18}42{injury:%m%d%y}{injury:%m%d%y}"
    return f"{head}{age}M{kind}{paid}000020000003000000400{reason}2"


def random_book(rng):
    """Yield each claim's identity, its readable reports, and the years of its unreadable rows."""
    for number in range(3000):
        carrier = rng.choice(list(YEARS_SUPPLIED))
        injury = date(1970, 1, 1) + timedelta(rng.randrange(3000))
        age = rng.randrange(20, 70)
        reports, unreadable = {}, []
        for year in YEARS_SUPPLIED[carrier]:
            luck = rng.random()
            if luck < 0.04:
                unreadable.append(year)
            elif luck < 0.78:
                kind, reason = rng.choice("222222222222221347"), rng.choice("11111111 233")
                reports[year] = (kind, reason, age + rng.choice([0] * 8 + [-1, 2]))
        yield carrier, str(number), injury, reports, unreadable


@pytest.mark.parametrize(
    ("seed", "files_by"),
    [(1, "year"), pytest.param(1, "carrier", marks=pytest.mark.slow)],
)
def test_cleaning_agrees_with_the_reference_in_any_order(tmp_path, seed, files_by):
    files, adjustments, exposures = defaultdict(list), set(), set()
    for carrier, number, injury, reports, unreadable in random_book(random.Random(seed)):
        for year in (*reports, *unreadable):
            fields = reports.get(year, ("2", "1", 40, "12x4567"))
            files[year if files_by == "year" else carrier].append(
                record(year, carrier, number, injury, *fields)
            )
        found, age, states = clean(reports, YEARS_SUPPLIED[carrier], unreadable)
        adjustments |= {(number, *finding) for finding in found}
        exposures |= {(number, *cell) for cell in expose(states, injury, age or 0)}

    shuffler = random.Random(files_by)
    (tmp_path / "inbox").mkdir()
    for lines in files.values():
        shuffler.shuffle(lines)
        name = "".join(shuffler.choices("abcdefgh", k=12))
        (tmp_path / "inbox" / f"{name}.dat").write_text("\n".join(lines) + "\n")
    (tmp_path / "claimlife.toml").write_text(SETTINGS)
    # The analyses must stand so faulty a book, but they do not see the order of its files.
    project = refreshed(tmp_path, only=None if files_by == "carrier" else [])

    def rows(columns, table):
        sql = f"select claim_number, {columns} from {table} join marts.dim_claims using (claim_id)"
        return sorted(project.read(sql).itertuples(index=False, name=None))

    by_rule = Counter(rule for _, _, rule in adjustments)
    assert len(by_rule) == 7
    assert min(by_rule.values()) > 100
    assert rows("year(evaluation_date), rule", "audit.adjustments") == sorted(adjustments)
    columns = "calendar_year, age, lives, deaths, closures"
    assert rows(columns, "marts.fct_exposures") == sorted(exposures)
