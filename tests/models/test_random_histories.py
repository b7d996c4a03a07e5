"""Random histories against a separate reference, for the counts in every mart.

The same histories are told three ways: plainly; with runs a few days off a June year-end;
and by three administrators in turn, who renumber them. All must count alike.
"""

import random
from collections import Counter
from datetime import date, timedelta

import pytest
from pandas.testing import assert_frame_equal

from support.histories import add_source, modelled
from support.history_reference import counts

YEARS = range(2016, 2024)
WORDS = {
    "open": {"status": "open"},
    "closed": {"status": "closed"},
    "dead": {"status": "closed", "close_reason": "death"},
    "widow": {"status": "open", "close_reason": "death"},
}
FOUND = {
    "claims": """
        select source, if(is_open, 'open', 'closed'), count(*) from marts.dim_claims group by all
        union all select source, 'deceased', sum(is_deceased::int) from marts.dim_claims group by 1
    """,
    "triangle": """
        select source, injury_year + development_months // 12 - 1, state, sum(claims)
        from marts.fct_triangles
        unpivot (claims for state in (open_claims as 'open', closed_claims as 'closed'))
        group by all
    """,
    "periods": """
        select source, year(evaluation_date), if(periods.is_open, 'open', 'closed'), count(*)
        from marts.fct_claim_periods as periods join marts.dim_claims using (claim_id) group by all
    """,
    "closings": "select source, closing_year, closed_claims from marts.fct_closing_years",
    "reopenings": """
        select source, closing_year, reopening_year, reopenings from marts.fct_reopening_triangle
    """,
    "durations": """
        select source, coalesce(exit_cause, 'open'), count(*) from marts.fct_claim_durations
        group by all
    """,
    "exposures": """
        select
            source, calendar_year,
            case when deaths > 0 then 'dies' when closures > 0 then 'closes' else 'lives' end,
            count(*)
        from marts.fct_exposures join marts.dim_claims using (claim_id) group by all
    """,
}


def random_histories():
    rng = random.Random(14)
    for _ in range(600):
        first = rng.choice(YEARS)
        reports = {first: rng.choice(["open"] * 5 + ["closed", "dead"])}
        for year in range(first + 1, YEARS.stop):
            stays = [reports[year - 1]] * 8
            reports[year] = rng.choice([*stays, *WORDS, "open", "open", "closed", None, None])
        yield reports


def rows(histories, day, number=lambda claim, _: claim, years=YEARS):
    """Each claim is injured three months before it is first listed. Paid wanders, and may fall."""
    for claim, reports in enumerate(histories):
        rng, paid = random.Random(claim), 0
        injured = day(min(reports)) - timedelta(90)
        for year, report in reports.items():
            paid = max(paid + rng.choice([0, 500, 500, 600, 9000, -400, -8000]), 0)
            if report and year in years:
                yield WORDS[report] | {
                    "claim_number": number(claim, year),
                    "evaluation_date": day(year),
                    "injury_date": injured,
                    "birth_date": date(1950 + rng.choice([0, 0, 0, 1]), 3, 1),
                    "benefit_type": "permanent_total",
                    "medical_paid": paid,
                    "indemnity_paid": 1000 * (year - 2000),
                }


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root, histories = tmp_path_factory.mktemp("random"), list(random_histories())

    def december(year):
        return date(year, 12, 31)

    def near_june(year):
        return date(year, 6, 30) + timedelta([-2, 3, 0, 5][year % 4])

    def renumbered(claim, year):
        return f"{claim}-{'b' if year > 2020 and claim % 2 else 'a'}"

    add_source(root, "plain", rows(histories, december))
    add_source(root, "fiscal", rows(histories, near_june))
    add_source(root, "first", rows(histories, december, years=range(2016, 2019)))
    second = rows(histories, december, years=range(2018, 2020))
    add_source(root, "second", second, 'continues = "first"')
    third = rows(histories, december, renumbered, range(2020, 2024))
    add_source(root, "third", third, 'continues = "second"\nrenumbered = "numbers.csv"')
    lines = ["old_number,new_number"]
    for claim, reports in enumerate(histories):
        used = [
            str(claim) if year < 2020 else renumbered(claim, year)
            for year, report in reports.items()
            if report
        ]
        used = list(dict.fromkeys(used))
        lines += [f"{old},{new}" for old, new in zip(used, used[1:], strict=False)]  # noqa: RUF007
    (root / "numbers.csv").write_text("\n".join(lines) + "\n")
    return root


@pytest.fixture(scope="module")
def marts(root):
    with modelled(root) as sandbox:
        yield sandbox


@pytest.mark.parametrize("mart", FOUND)
@pytest.mark.parametrize("source", ["plain", "fiscal", "third"])
def test_each_mart_counts_what_the_reference_does(marts, source, mart):
    total = sum(map(counts, random_histories()), Counter())
    expected = {key[1:]: count for key, count in total.items() if key[0] == mart}
    found = {
        tuple(row[1:-1]): row[-1]
        for row in marts.read(FOUND[mart]).itertuples(index=False)
        if row[0] == source and row[-1]
    }
    assert sum(expected.values()) > 100
    assert found == expected


def test_the_periods_add_up_to_each_claims_paid(marts):
    apart = marts.read(
        """
        select sum(opening_paid + paid_in_period) - any_value(total_paid) as amount
        from marts.fct_claim_periods join marts.dim_claims using (claim_id) group by claim_id
        """
    )
    assert len(apart) == 3 * 600
    assert (apart["amount"] == 0).all()


@pytest.mark.slow
def test_later_files_change_nothing_that_was_known_at_a_year_end(root, marts):
    queries = [
        "select * exclude (until_date, due_date) from intermediate.int_claim_states"
        " where evaluation_date <= '2021-12-31' order by claim_id, evaluation_date",
        "select * exclude (is_latest, is_out_of_date) from intermediate.int_reserve_inputs"
        " where valuation_date <= '2021-12-31' and is_open order by claim_id, valuation_date",
    ]
    with modelled(root, date(2021, 12, 31)) as then:
        for query in queries:
            known = then.read(query)
            assert len(known) > 2000
            assert_frame_equal(marts.read(query), known)
