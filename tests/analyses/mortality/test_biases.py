"""Made-up books that each show one bias, beside a sound one, with years that end in June."""

from datetime import date, timedelta

import pytest

from claimlife.analyses.mortality.biases import warn_of_biases
from support.histories import add_source, modelled

pytestmark = pytest.mark.slow

PENSIONER = {"birth_date": "1950-03-01", "benefit_type": "permanent_total", "status": "open"}
LATEST = date(2024, 12, 31)


def one_run(closings_from=date.min, **columns):
    """Ten injuries a year since 1990. Half close, after one to ten years."""
    for number in range(300):
        injured = date(1990, 1, 1) + timedelta(36 * number)
        closed = injured + timedelta(365 * (1 + number // 2 % 10)) if number % 2 else date.max
        claim = {"claim_number": number, "injury_date": injured, "evaluation_date": LATEST}
        claim |= {name: injured + timedelta(days) for name, days in columns.items()}
        if closed > LATEST:
            yield PENSIONER | claim
        elif closed >= closings_from:
            yield PENSIONER | claim | {"status": "closed", "close_date": closed}


def quarterly_deaths():
    """A death every ten days from 2021, each heard of 182 days later."""
    for number in range(140):
        died = date(2021, 1, 1) + timedelta(10 * number)
        for quarter in range(17):
            day = date(2021 + quarter // 4, 1 + quarter % 4 * 3, 1) - timedelta(1)
            dead = {"status": "closed", "death_date": died} if (day - died).days >= 182 else {}
            claim = {"claim_number": number, "injury_date": "2020-02-01", "evaluation_date": day}
            yield PENSIONER | claim | dead


def earlier_deaths():
    """So many deaths before the first run that the late ones are under a tenth of all."""
    dates = {"injury_date": "2020-01-01", "entry_date": "2020-01-01", "pension_date": "2020-01-01"}
    dead = {"status": "closed", "death_date": "2020-06-01", "evaluation_date": "2020-12-31"}
    return [PENSIONER | dates | dead | {"claim_number": f"E{number}"} for number in range(2000)]


@pytest.fixture(scope="module")
def sandbox(tmp_path_factory):
    root = tmp_path_factory.mktemp("biases")
    (root / "claimlife.toml").write_text('year_end_month = 6\n[mortality]\nexposure = "exact"\n')
    add_source(root, "sound", one_run(entry_date=0, pension_date=200))
    add_source(root, "unrated", list(one_run(entry_date=0))[:250])
    purged = list(one_run(date(2015, 1, 1), entry_date=0, pension_date=200))
    purged[0] |= {"status": "reopened", "close_date": "1992-06-01", "reopen_date": "2020-01-01"}
    add_source(root, "purged", purged)
    add_source(root, "late", [*quarterly_deaths(), *earlier_deaths()])
    with modelled(root) as sandbox:
        sandbox.run(warn_of_biases)
        yield sandbox


def warning(sandbox, words):
    [message] = [note.message for note in sandbox.notes if words in note.message]
    return message


def test_entry_at_the_injury_asks_for_the_pension_date(sandbox):
    assert '250 claims of source "unrated"' in warning(sandbox, "pension_date")


def test_a_purged_source_is_named_and_its_claims_enter_late(sandbox):
    assert warning(sandbox, "purged").startswith(
        'Source "purged" looks purged of old closed claims:'
    )
    start = min(row["close_date"] for row in one_run(date(2015, 1, 1)) if "close_date" in row)
    entries = sandbox.read(
        """
        select source, min(durations.injury_date + entry_days), min(entry_date)
        from marts.fct_claim_durations as durations
        join intermediate.int_spells using (claim_id, source)
        where source in ('purged', 'sound') group by 1 order by 1
        """
    )
    assert [(a.date(), b.date()) for _, a, b in entries.to_numpy()] == [
        (start, start),
        (date(1990, 1, 1), date(1990, 1, 1) + timedelta(200)),
    ]


def test_late_deaths_show_their_lag_and_a_study_end(sandbox):
    message = warning(sandbox, "reported late")
    assert "about 6 months" in message
    assert "study_end = 2024-06-30" in message


def test_one_setting_ends_the_years_of_triangles_injuries_and_closings(sandbox):
    years = sandbox.read(
        """
        select distinct month(evaluation_date), origin_date::varchar, injury_year
        from marts.fct_triangles where source = 'late'
        """
    )
    assert years.to_numpy().tolist() == [[6, "2019-07-01", 2020]]
    wrong = sandbox.read(
        """
        select
            count(*) filter (injury_year != year(injury_date + interval 6 month)),
            count(*) filter (closing_year != year(closed_date + interval 6 month)),
            count(closing_year)
        from marts.fct_claim_durations left join intermediate.int_closings using (claim_id)
        """
    ).iloc[0]
    assert wrong.tolist()[:2] == [0, 0]
    assert wrong.iloc[2] > 200
