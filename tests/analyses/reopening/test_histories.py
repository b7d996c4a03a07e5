"""The reopening and triangle marts, on small histories taken through a refresh."""

import pandas as pd
import pytest

from claimlife.simulation.demo import demo_pool
from support.projects import shared_project

COLUMNS = (
    "carrier,claim_number,injury_date,evaluation_date,status,total_paid,total_incurred,"
    "close_date,reopen_date,close_reason"
)
EVALUATIONS = {
    "events": ["2018-12-31", "2019-12-31", "2020-12-31", "2021-12-31", "2022-06-30"],
    "june": ["2019-06-30", "2020-06-30", "2021-06-30"],
    "gap": ["2017-12-31", "2018-12-31", "2020-12-31", "2021-12-31", "2022-12-31"],
    "triangle": ["2018-12-31", "2019-06-30", "2019-12-31", "2020-12-31"],
}
# A history is a report for each evaluation, "-" where there is none. A report is its status,
# then paid, incurred, close date, reopen date and reason.
HISTORIES = {
    ("events", "undated", "2018-03-01"): "O,10,50 C,40,40 R,55,140 C,100,100 C,100,100",
    ("events", "dated", "2018-03-01"): (
        "O,1,9 C,5,5,2019-02-03 C,5,5,2019-02-03 O,6,26,2019-02-03,2021-04-05 O,8,30"
    ),
    ("events", "twice", "2018-03-01"): "C,10,10 R,15,30 C,25,25 R,27,90 C,60,60",
    ("events", "same_year", "2018-03-01"): (
        "C,10,10,2018-05-01 O,20,99,,2019-02-01 C,70,70,2020-11-01,2020-08-01 - -"
    ),
    ("events", "unseen", "2018-03-01"): "O,1,9 C,5,5,2019-02-03 C,35,35,2020-09-01 - -",
    ("events", "relabelled", "2018-03-01"): "O,1,9 R,2,9 R,3,9 R,4,9 R,5,9",
    ("events", "old", "2011-03-01"): "C,10,10 C,10,10 R,12,30 R,15,30 R,20,30",
    ("events", "late_bill", "2018-03-01"): "O,1,9 C,5,5 C,7,7 ,7,7 C,7,7",
    ("events", "dead", "2018-03-01"): "O,1,9 C,5,5,,,death O,5,9 - -",
    ("events", "late_news", "2018-03-01"): "O,1,9 O,2,9 C,5,5,2019-12-20 - -",
    ("june", "fiscal", "2019-03-01"): "O,1,9 C,5,5 R,6,20",
    ("gap", "steady", "2017-03-01"): "C,5,5 C,5,5 C,5,5 C,5,5 C,5,5",
    ("triangle", "steady", "2018-03-01"): "O,10,100 O,15,100 O,20,100 O,30,90",
    ("triangle", "dropped", "2018-04-01"): "C,7,7 - - -",
    ("triangle", "hole", "2018-05-01"): "O,1,5 O,2,5 - C,4,4",
    ("triangle", "vanishes", "2019-05-01"): "- O,1,50 O,3,50 -",
}
STATUSES = {"O": "open", "C": "closed", "R": "reopened", "": ""}


def write(root):
    lines = [COLUMNS]
    for claim, history in HISTORIES.items():
        for evaluation, report in zip(EVALUATIONS[claim[0]], history.split(), strict=True):
            if report != "-":
                status, *rest = (report + "," * 5).split(",")[:6]
                lines.append(",".join([*claim, evaluation, STATUSES[status], *rest]))
    (root / "inbox").mkdir()
    (root / "inbox" / "runs.csv").write_text("\n".join(lines) + "\n")
    (root / "claimlife.toml").write_text('[[source]]\nname = "tpa"\nfiles = "inbox/*"\n')


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return shared_project(tmp_path_factory, "reopening", write)


def rows(project, sql, **parameters):
    frame = project.read(sql, **parameters)
    frame = frame.assign(
        **{name: frame[name].dt.strftime("%F") for name in frame.select_dtypes("datetime")}
    )
    return [tuple(row) for row in frame.astype(object).where(frame.notna(), None).to_numpy()]


def reopenings(project, claim, columns):
    return rows(
        project,
        f"""
        select {columns} from marts.fct_reopenings join marts.dim_claims using (claim_id)
        where claim_number = :claim order by reopened_date
        """,
        claim=claim,
    )


DATES = "closed_date, is_closed_date_inferred, reopened_date, is_reopened_date_inferred"
COSTS = "years_after_closing, exclusion, paid_after, incurred_after"


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("undated", ("2019-07-02", True, "2020-07-01", True)),
        ("dated", ("2019-02-03", False, "2021-04-05", False)),
        # Closed at both year-ends, but with a later close date: 123 of the 245 days to it.
        ("unseen", ("2019-02-03", False, "2020-05-02", True)),
        ("old", (None, True, "2020-07-01", True)),
    ],
)
def test_a_date_is_as_reported_or_else_the_middle_of_its_interval(project, claim, expected):
    assert reopenings(project, claim, DATES) == [expected]


def test_cost_is_incurred_after_reopening_less_paid_before(project):
    assert reopenings(project, "dated", COSTS) == [(2, None, 8 - 5, 30 - 5)]


def test_each_reopening_has_its_own_closing_year_and_cost(project):
    found = reopenings(project, "twice", "closing_year, incurred_after")
    assert found == [(2018, 25 - 10), (2020, 60 - 25)]


def test_closing_and_reopening_within_a_year_adds_to_the_earlier_reopening(project):
    assert reopenings(project, "same_year", COSTS) == [
        (1, None, 60, 60),
        (0, "within_year", None, None),
    ]


def test_open_to_reopened_hides_a_closing_in_the_same_interval(project):
    assert reopenings(project, "relabelled", "closing_year, exclusion") == [(2019, "within_year")]


def test_a_closing_before_the_history_has_no_year(project):
    assert reopenings(project, "old", "exclusion") == [("closing_year_unknown",)]


@pytest.mark.parametrize("claim", ["late_bill", "dead"])
def test_a_late_bill_a_blank_status_and_life_after_death_are_no_reopenings(project, claim):
    assert reopenings(project, claim, DATES) == []


def test_closing_years_count_the_claims_that_stood_closed_at_their_end(project):
    found = rows(
        project,
        """
        select closing_year, closed_claims, paid, is_whole_year, round(years_elapsed * 365)
        from marts.fct_closing_years where carrier = 'events' order by 1 nulls first
        """,
    )
    assert found == [
        (None, 1, 10, False, 3 * 365 + 181),
        # twice, same_year; but "old" may belong here too
        (2018, 2, 10 + 10, False, 3 * 365 + 181),
        # undated, dated, unseen, late_bill; not relabelled or dead
        (2019, 4, 40 + 5 + 5 + 5, True, 2 * 365 + 181),
        # twice, same_year, unseen, and late_news, which was still open at the end of 2019
        (2020, 4, 25 + 70 + 35 + 5, True, 365 + 181),
        (2021, 1, 100, True, 181),
        (2022, 1, 60, False, 181 - 365),
    ]


def triangle(project, carrier, closing_year):
    return rows(
        project,
        """
        select reopening_year, reopenings, is_whole_year from marts.fct_reopening_triangle
        where carrier = :carrier and closing_year = :year order by 1
        """,
        carrier=carrier,
        year=closing_year,
    )


def test_a_part_year_is_marked_in_the_triangle(project):
    assert triangle(project, "events", 2019) == [(2020, 2, True), (2021, 1, True), (2022, 0, False)]


def test_years_in_a_gap_between_evaluations_are_not_whole(project):
    assert [whole for *_, whole in triangle(project, "gap", 2017)] == [
        True,
        False,
        False,
        True,
        True,
    ]


def test_a_carrier_that_reports_in_june_has_years_that_end_in_june(project):
    assert triangle(project, "june", 2020) == [(2021, 1, True)]


def test_costs_are_followed_from_year_end_to_year_end_until_the_next_reopening(project):
    found = rows(
        project,
        """
        select reopening_year, years_after_reopening, paid_after, incurred_after
        from marts.fct_reopening_costs join marts.dim_claims using (claim_id)
        where claim_number = 'twice' order by 1, 2
        """,
    )
    assert found == [(2019, 0, 5, 20), (2019, 1, 15, 15), (2019, 2, 15, 15), (2021, 0, 2, 65)]


def test_triangles_carry_omitted_claims_and_release_the_reserves_of_vanished_ones(project):
    found = rows(
        project,
        """
        select origin_date, development_months, total_paid, total_incurred, reported_claims,
            open_claims, closed_claims
        from marts.fct_triangles where carrier = 'triangle' order by 1, 2
        """,
    )
    assert found == [
        ("2018-01-01", 12, 10 + 7 + 1, 100 + 7 + 5, 3, 2, 1),
        ("2018-01-01", 24, 20 + 7 + 2, 100 + 7 + 5, 3, 2, 1),
        ("2018-01-01", 36, 30 + 7 + 4, 90 + 7 + 4, 3, 1, 2),
        ("2019-01-01", 12, 3, 50, 1, 1, 0),
        ("2019-01-01", 24, 3, 3, 1, 0, 1),
    ]


def test_the_demos_reopenings_are_the_simulated_ones(demo_project):
    book = demo_pool().book
    truth = book.reopenings.query("'2015-12-31' < reopened_date <= '2024-12-31'")
    truth = truth.assign(claim_number=book.claims.claim_number.to_numpy()[truth.claim])
    found = demo_project.read(
        """
        select claim_number, closed_date, reopened_date, paid_after
        from marts.fct_reopenings join marts.dim_claims using (claim_id)
        where exclusion is null and reopened_date > '2015-12-31' order by 1, 3
        """
    )
    keys = ["claim_number", "closed_date", "reopened_date"]
    pd.testing.assert_frame_equal(
        found[keys], truth[keys].reset_index(drop=True), check_dtype=False
    )
    is_over = (truth.reclosed_date <= "2024-12-31").to_numpy()
    assert is_over.sum() > 50
    assert found.paid_after[is_over].tolist() == pytest.approx(list(truth.cost[is_over]), abs=0.011)
