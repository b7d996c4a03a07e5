"""Awkward made-up histories, through one refresh.

The plain claim is a man of 55 with 30,000 of pension and 6,000 of medical a year.
"""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from claimlife.analyses.review.pairs import GROUPS
from claimlife.outputs.report import write_report
from claimlife.warehouse.served import open_served
from support.histories import add_source, yearly
from support.projects import shared_project

PENSION, MEDICAL = 489_621, 156_342
MAN = {"birth_date": "1969-12-31", "sex": "M", "status": "open", "benefit_type": "PT"}
CASE = {"indemnity_outstanding": 480_000, "medical_outstanding": 150_000}
INDEMNITY = [300_000, 330_000, 360_000, 390_000]
CARE = [100_000, 106_000, 112_000, 118_000]
LUMP = [100_000, 106_000, 292_000, 292_000]
LONG = {"first_year": 2019, "indemnity_paid": [240_000, 270_000, *INDEMNITY]}


def plain(number, injured="2009-05-01", **changes):
    usual = {"annual_benefit": 30_000, "indemnity_paid": INDEMNITY, "medical_paid": CARE}
    return yearly(number, injury_date=injured, **MAN | CASE | usual | changes)


def costs(number, injured, paid):
    """Medical paid to date, by evaluation."""
    claim = MAN | {"claim_number": number, "injury_date": injured, "benefit_type": "PP"}
    return [claim | {"evaluation_date": day, "medical_paid": to} for day, to in paid.items()]


def ends(first_year, *paid):
    return {f"{first_year + index}-12-31": amount for index, amount in enumerate(paid)}


KINDS = [
    *plain("EARLY_VOID", medical_paid=[100_000, 196_000, 112_000, 118_000]),
    *plain("OLD_VOID", medical_paid=[190_000, 106_000, 112_000, 118_000]),
    *plain("SLOW_VOID", medical_paid=[100_000, 196_000, 202_000, 118_000]),
    *plain("TWO_VOIDED", medical_paid=[100_000, 151_000, 202_000, 118_000]),
    *plain("TWICE_ZERO", medical_paid=[100_000, 0, 0, 118_000]),
    *plain("RECOVERED", medical_paid=[*CARE[:3], 108_000], recoveries=[0, 0, 0, 10_000]),
    *plain(
        "DOUBLED",
        medical_paid=[100_000, 106_000, 224_000, 118_000],
        indemnity_paid=[300_000, 330_000, 720_000, 390_000],
        annual_benefit=None,
    ),
    *plain(
        "REGROWN",
        medical_paid=[100_000, 106_000, 102_000, 108_000],
        recoveries=[0, 0, 10_000, 10_000],
    ),
    *plain(
        "YOUNG_RESET",
        "2021-01-01",
        medical_paid=[5_000, 11_000, 17_000, 6_000],
        indemnity_paid=[25_000, 55_000, 85_000, 30_000],
    ),
    *plain("EDGE_VOID", **LONG, medical_paid=[88_000, 94_000, 110_000, *CARE[1:]]),
    *plain("EDGE_TYPO", **LONG, medical_paid=[88_000, 94_000, 90_000, *CARE[1:]]),
    *plain("LATER_BILL", **LONG, medical_paid=[100_000, 60_000, 66_000, 72_000, 78_000, 102_000]),
    *plain("TOKEN", medical_paid=LUMP, medical_outstanding=[150_000, 150_000, 1, 1]),
    *plain("UNSTATED", medical_paid=LUMP, medical_outstanding=[150_000, 150_000, None, None]),
    *plain("SEX_LOST", sex=["M", "M", None, "U"]),
    *plain(
        "DIES_TWICE",
        status=["open", "closed", "open", "closed"],
        death_date=[None, "2022-05-01", None, None],
        close_date=[None, None, None, "2024-08-01"],
        close_reason=[None, "death", None, "death"],
    ),
    *plain("STAYS_OLD", "2001-01-01", status=["open", "open", "open", "closed"]),
    *plain("STAYS_NEW", "2001-01-01")[3:],
    *plain("SPIKE", medical_paid=[100_000, 106_000, 202_000, 208_000]),
    *plain("ARREARS", annual_benefit=None, indemnity_paid=[*INDEMNITY[:3], 450_000]),
    *plain("STARTED", annual_benefit=None, indemnity_paid=[9_000, 9_000, 16_500, 46_500]),
    *plain("BY_THE_WEEK", annual_benefit=None, weekly_benefit=30_000 / 52),
    *plain("UNRESERVED", medical_outstanding=[150_000, 150_000, 150_000, 0]),
    *plain("BLANK", status=["open", "closed", None, None]),
    *plain("AGE_FIX", birth_date=None, age_at_injury=[30, 39, 39, 39]),
    *plain("LOW_CASE", indemnity_outstanding=20_000, medical_outstanding=5_000),
    *plain("COPY", "2002-01-01", status=["open", "open", "open", "duplicate"]),
    *plain("TWIN_1", "2008-01-01"),
    *plain("TWIN_2", "2008-01-01"),
    *plain(
        "LATE_REASON",
        status=["open", "open", "closed", "closed"],
        close_date=[None, None, "2023-09-15", "2023-09-15"],
        close_reason=[None, None, None, "death"],
    ),
]
COSTS = {
    ("quiet", "2010-03-01"): ends(2015, 100, 5000, 5900, 5900, 5900),
    ("two_reports", "1995-03-01"): ends(2015, 222_000, 224_000),
    ("one_report", "1995-03-02"): ends(2015, 222_000),
    ("young", "2017-07-15"): ends(2017, 900, 900, 900),
    ("gaps", "2010-03-02"): {"2015-12-31": 1000, "2017-12-31": 3000, "2019-12-31": 8000},
    ("february", "2010-03-03"): {"2019-02-28": 1000, "2020-02-29": 1700},
    ("halves", "2010-03-04"): {
        "2018-06-30": 1000,
        "2018-12-31": 1600,
        "2019-06-30": 2000,
        "2019-12-31": 2500,
    },
    ("months", "2010-03-05"): {"2019-08-31": 1000, "2019-12-31": 2000},
}


def write(root):
    fixture = Path(__file__).parents[1] / "fixtures" / "histories"
    shutil.copytree(fixture, root, dirs_exist_ok=True)
    with (root / "claimlife.toml").open("a") as file:
        file.write('[[basis]]\nname = "rise"\nbase = "standard"\ncost_of_living = 0.01\n')
        file.write("[valuation]\ntrials = 0\n")
    add_source(root, "kinds", KINDS)
    unpriced = {"injury_date": "2003-01-01", "status": "open", "benefit_type": "TT"}
    totals = {"total_paid": [None, 500, 600, 750], "total_incurred": [None, 900, 900, 950]}
    split = {"medical_paid": [None, None, 200, 230], "indemnity_paid": [None, None, 400, 520]}
    add_source(root, "growing", yearly("GROWING", **unpriced | totals | split))
    each = [row | {"carrier": key[0]} for key, paid in COSTS.items() for row in costs(*key, paid)]
    add_source(root, "costs", each)

    kept, changed, left = (plain(n, f"2007-0{m}-01") for m, n in enumerate(("K", "C1", "L"), 1))
    add_source(root, "before", [*kept[:3], *changed[:2], *left[:3], *plain("X", "2006-01-01")[:3]])
    taken = [*kept[2:], *(row | {"claim_number": "c2"} for row in changed[2:])]
    taken += plain("X", "2005-01-01")[2:]
    (root / "numbers.csv").write_text("old_number,new_number\nC1,C2\nL9,K9\n")
    add_source(root, "after", taken, 'continues = "before"\nrenumbered = "numbers.csv"')

    add_source(root, "giver", [*plain("BOTH", "2000-01-01"), *plain("DAY", "1999-01-01")[:3]])
    add_source(root, "taker", [*plain("BOTH", "2000-01-01")[3:], *plain("DAY", "1999-01-03")[3:]])
    side_by_side = [
        *(row | {"carrier": "A"} for n in range(3) for row in plain(f"A{n}", f"1997-01-0{n + 1}")),
        *plain("WENT", "1996-01-01", carrier=["A", "A", "B", "B"]),
        *plain("CHANCE", "1995-01-01", carrier="A", birth_date=None, status="closed")[:2],
        *plain("CHANCE", "1995-01-01", carrier="B", birth_date=None),
    ]
    add_source(root, "side_by_side", side_by_side)
    colleagues = [*plain("FIRST", "1994-01-01")[:3], plain("SECOND", "1994-01-01")[2]]
    add_source(root, "stopped", [row | {"birth_date": None} for row in colleagues])
    unsplit = dict.fromkeys(CASE) | {"total_outstanding": [630_000, 630_000, 0, 0]}
    bought_out = plain(
        "BOUGHT_OUT", "1998-01-01", indemnity_paid=[*INDEMNITY[:2], 760_000, 760_000], **unsplit
    )
    add_source(root, "unsplit", pd.DataFrame(bought_out).drop(columns=list(CASE)))

    named = plain("NAMED", "2004-01-01", carrier=["Alpha", "Alpha", "Beta", "Omega"])
    add_source(root, "named", named, 'renamed_carriers = { Alpha = "Beta", Beta = "Omega" }')
    add_source(root, "sold", plain("SOLD", "2003-01-01")[:3], "ended = 2024-03-31")
    spell = plain("SPELL", entry_date="2010-01-01", close_date="2012-06-30")
    add_source(root, "spells", spell[3:])

    renumbered = pd.read_csv(fixture / "inbox" / "t_renumbered" / "run.csv")
    renumbered["claim_number"] += "X"
    (root / "t.csv").write_text(
        "old_number,new_number\n" + "".join(f"T{n}X,NT{n}X\n" for n in range(1, 5))
    )
    add_source(root, "t_linked", renumbered, 'renumbered = "t.csv"')


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return shared_project(tmp_path_factory, "histories", write)


@pytest.fixture(scope="module")
def claims(project):
    return project.read(
        """
        select
            claims.*, pension, medical, retained, reasons, kinds, deaths, closures, exit_cause,
            exit_days, annual_medical, recurring_medical, years_counted
        from marts.dim_claims as claims
        left join (
            select
                claim_id,
                round(sum(reserve) filter (method = 'pension' and basis = 'standard')) as pension,
                round(sum(reserve) filter (method != 'pension' and basis = 'standard')) as medical,
                sum(retained) filter (basis = 'retained') as retained
            from results.claim_reserves where is_in_total group by all
        ) using (claim_id)
        left join (
            select claim_id, string_agg(reason) as reasons from results.unvalued_claims group by all
        ) using (claim_id)
        left join (
            select claim_id, string_agg(distinct kind, ' ' order by kind) as kinds
            from audit.exceptions group by all
        ) using (claim_id)
        left join (
            select claim_id, sum(deaths) as deaths, sum(closures) as closures
            from marts.fct_exposures group by all
        ) using (claim_id)
        left join marts.fct_claim_durations using (claim_id)
        left join (from intermediate.int_reserve_inputs where is_latest) using (claim_id)
        """
    ).set_index("claim_number")


@pytest.fixture(scope="module")
def warnings(project):
    notes = project.read("select message, amount from results.notes where kind = 'warning'")
    return notes.set_index("message")["amount"]


def one(warnings, words):
    [(message, amount)] = warnings[warnings.index.str.contains(words, regex=False)].items()
    return message, amount


@pytest.mark.parametrize(
    "claim",
    """
    BASE VOID M_VOID M_VOIDMID ZEROED EARLY_VOID OLD_VOID SLOW_VOID TWO_VOIDED TWICE_ZERO SUBRO
    RECOVERED RESET MISCODE BENBLANK BENZERO DERIVED ARREARS STARTED BY_THE_WEEK UNRESERVED BLANK
    I_BASE Q_DER Q_HOLE M_DER K c2 NAMED DOUBLED REGROWN EDGE_VOID EDGE_TYPO SEX_LOST
    """.split(),  # noqa: SIM905
)
def test_a_fault_in_the_history_leaves_the_plain_reserve(claims, claim):
    assert claims.loc[claim, ["pension", "medical"]].tolist() == [PENSION, MEDICAL]


@pytest.mark.parametrize(
    ("claim", "kinds"),
    [
        ("BASE", None),
        ("M_BASE", None),
        ("VOID", "paid_fell"),
        ("SUBRO", "paid_fell"),
        ("RESET", "paid_restarted"),
        ("YOUNG_RESET", "paid_restarted"),
        ("DOUBLED", "paid_fell"),
        ("REGROWN", "paid_fell"),
        ("ZEROED", None),
        ("WEEKLY", "benefit_far_from_paid reserve_far_from_case"),
        ("ARREARS", "benefit_far_from_paid"),
        ("DPART", "benefit_unclear"),
        ("MSA", "medical_settled"),
        ("INDSETTLED", "indemnity_settled"),
        ("DLUMP", "indemnity_settled"),
        ("MISCODE", "death_withdrawn"),
        ("WIDOW", "open_after_death paid_after_death"),
        ("LATEDOD", "paid_after_death"),
        ("DOBFIX", "birth_date_changed"),
        ("LOW_CASE", "reserve_far_from_case"),
        ("OLDNUM", "likely_duplicate reserve_not_open"),
        ("SPELL", "reserve_not_open"),
    ],
)
def test_what_a_reviewer_would_question_is_an_exception(claims, claim, kinds):
    found = claims.loc[claim, "kinds"]
    assert (None if pd.isna(found) else found) == kinds


def test_exceptions_are_ranked_by_money_and_point_to_their_line(project, warnings, tmp_path):
    listed = project.read("from audit.exceptions order by rank")
    assert listed["amount"].is_monotonic_decreasing
    for _, row in listed.iterrows():
        line = (project.root / row["file"]).read_text().splitlines()[row["line"] - 1]
        assert line.startswith(f"{row['claim_number']},{row['evaluation_date']:%Y-%m-%d}")
    weekly = listed.query("claim_number == 'WEEKLY' and kind == 'benefit_far_from_paid'")
    assert weekly["amount"].item() == pytest.approx(PENSION - 9_416, abs=1)
    assert f"The largest: {listed['claim_number'][0]}, " in one(warnings, "audit.exceptions")[0]
    with open_served(project.project) as connection:
        write_report(connection, "book", tmp_path / "report.html")
    assert listed["detail"][0] in (tmp_path / "report.html").read_text()


def test_a_settled_part_holds_nothing_and_the_other_part_stands(claims):
    held = claims.loc[:, ["pension", "medical"]].fillna(0)
    for claim in ("MSA", "TOKEN", "UNSTATED"):
        assert held.loc[claim].tolist() == [PENSION, 0]
    for claim in ("INDSETTLED", "DLUMP", "BOUGHT_OUT"):
        assert held.loc[claim].tolist() == [0, MEDICAL]


def test_a_large_bill_years_after_a_recovery_does_not_undo_it(claims):
    assert claims.loc["LATER_BILL", "annual_medical"] == (6_000 + 6_000 + 24_000) / 3


def test_a_run_within_a_week_of_the_latest_is_not_out_of_date(project):
    late = project.read(
        "select distinct claim_key from results.claim_reserves where is_out_of_date"
    )
    assert "oldtpa:MOVED" in set(late["claim_key"])
    assert "bizday:BIZDAY" not in set(late["claim_key"])


def test_the_date_of_a_withdrawn_death_does_not_date_the_real_one(claims):
    found = claims.loc["DIES_TWICE"]
    assert found["exit_days"] == (pd.Timestamp("2024-08-01") - found["injury_date"]).days + 1


def test_a_part_year_sets_no_benefit(claims):
    assert "no annual benefit" in claims.loc["DPART", "reasons"]


def test_a_restart_does_not_restore_a_spent_retention(claims):
    # 472,000 before the restart and 36,000 since have spent 500,000. A recovery does restore it.
    assert claims.loc[["BASE", "RESET"], "retained"].tolist() == [0, 0]
    assert claims.loc["SUBRO", "retained"] > 40_000


def test_a_spike_is_in_the_formulas_average_but_not_in_the_recurring_cost(claims):
    columns = ["annual_medical", "recurring_medical"]
    assert claims.loc["SPIKE", columns].tolist() == [(6_000 + 96_000 + 6_000) / 3, 6_000]
    assert claims.loc[["ACUTE", "M_YOUNG"], "recurring_medical"].isna().all()


def test_medical_payments_are_differences_of_cumulative_paid(claims):
    found = claims[claims["source"] == "costs"].dropna(subset="annual_medical")
    assert found[["years_counted", "annual_medical"]].T.to_dict("list") == {
        "quiet": [3, 300],
        "two_reports": [1, 2000],
        "young": [3, 300],
        "gaps": [3, (2000 / 2 + 5000) / 3],
        "february": [1, 700],
        "halves": [1.5, 1000],
    }


def test_a_reserve_follows_the_latest_report_and_gillams_study_its_own_rules(project, claims):
    assert claims.loc["DOBFIX", ["pension", "medical"]].sum() == pytest.approx(466_170, abs=1)
    assert claims.loc["AGE_FIX", "age_at_injury"] == 39
    assert claims.loc["MISCODE", ["is_deceased", "deaths"]].tolist() == [False, 1]
    youngest = project.read(
        "select min(age) from marts.fct_exposures where claim_id = :id",
        id=int(claims.loc["DOBFIX", "claim_id"]),
    )
    assert youngest.iloc[0, 0] == 2021 - 1975


def test_no_claim_whose_latest_report_is_open_goes_unlisted(claims):
    assert "survivors' benefits" in claims.loc["WIDOW", "reasons"]
    lifetime = claims[claims["is_open"] & claims["is_permanent_disability"]]
    assert lifetime[["pension", "medical", "reasons"]].notna().any(axis="columns").all()


@pytest.mark.parametrize(
    ("claim", "cause", "left"),
    [
        ("LATEDOD", "death", "2023-06-01"),
        ("LATE_REASON", "death", "2023-09-15"),
        ("WIDOW", "death", "2023-03-01"),
        ("closed_then_dies", "other", "2021-05-01"),
    ],
)
def test_a_death_counts_in_both_studies_if_it_came_before_the_closing(claims, claim, cause, left):
    found = claims.loc[claim]
    assert [found["deaths"], found["closures"]] == [cause == "death", cause == "other"]
    assert found["exit_cause"] == cause
    assert found["exit_days"] == (pd.Timestamp(left) - found["injury_date"]).days + 1


@pytest.mark.parametrize("claim", ["LASTONE", "SPELL", "SOLD", "L"])
def test_a_claim_that_is_no_longer_reported_is_listed_and_not_reserved(project, claims, claim):
    found = claims.loc[claim]
    assert not found["is_open"]
    assert pd.isna(found["pension"])
    assert "it was open when" in found["reasons"]
    assert found["claim_id"] not in set(project.read("from results.claim_forecasts")["claim_id"])


def test_the_end_of_a_source_or_a_spell_is_no_termination(claims):
    assert claims.loc[["SOLD", "SPELL"], "exit_cause"].isna().all()


def test_a_claim_later_marked_as_a_duplicate_is_in_no_study_or_reserve(claims):
    assert claims.loc["COPY", ["deaths", "exit_days", "pension", "reasons"]].isna().all()


def test_30_december_is_a_year_after_31_december(claims):
    found = claims.loc["BIZDAY", ["annual_benefit", "annual_medical", "deaths"]]
    assert found.tolist() == [30_000, 6_000, 0]


def test_a_change_of_letter_case_is_one_claim(claims):
    assert claims[claims["source"] == "letter_case"]["total_paid"].to_dict() == {"A1": 200}


def diagonals(project, source, column="total_paid"):
    found = project.read(
        f"""
        select evaluation_date::varchar, sum({column}) from marts.fct_triangles
        where source = :source group by 1 order by 1
        """,
        source=source,
    )
    return dict(found.to_numpy())


def test_the_claims_and_the_triangle_have_the_same_open_claims(project, claims):
    endings = claims[claims["source"] == "endings"]
    open_claims = {"plain_open", "open_with_death_date", "pt_to_pp", "dead_then_open"}
    assert set(endings.index[endings["is_open"]]) == open_claims
    assert diagonals(project, "endings", "open_claims")["2022-12-31"] == 4


def test_a_run_near_the_year_end_stands_for_it_and_a_stray_one_moves_nothing(project):
    assert diagonals(project, "t_jan") == {
        "2020-12-31": 4_000,
        "2021-12-31": 43_000,
        "2023-01-03": 131_000,
        "2024-01-02": 227_000,
    }
    assert len(diagonals(project, "t_june")) == 4
    assert diagonals(project, "t_june_one_dec") == diagonals(project, "t_june")


def test_renumbered_claims_are_one_in_the_triangle_once_they_are_listed(project):
    assert diagonals(project, "t_renumbered")["2023-12-31"] == 342_000
    assert diagonals(project, "t_linked") == diagonals(project, "t_dec")
    assert diagonals(project, "t_linked")["2023-12-31"] == 219_000


def test_every_id_resolves_and_a_shared_number_alone_links_nothing(project):
    aliases = project.read(
        """
        select aliases.source || ' ' || aliases.claim_number, claims.claim_key,
            alias_id = claim_id
        from marts.claim_aliases as aliases join marts.dim_claims as claims using (claim_id)
        where claims.source = 'after' order by 1
        """
    )
    assert aliases.to_numpy().tolist() == [
        ["after K", "after:K", False],
        ["after X", "after:X", True],
        ["after c2", "after:c2", False],
        ["before C1", "after:c2", True],
        ["before K", "after:K", True],
        ["before L", "before:L", True],
        ["before X", "before:X", True],
    ]


def test_likely_pairs_are_proposed_with_the_amount_and_the_setting(project, warnings):
    pairs = project.read("select old_claim_number, new_claim_number, kind from audit.likely_pairs")
    pairs = set(pairs.itertuples(index=False, name=None))
    assert pairs >= {
        ("OLDNUM", "NEWNUM", "renumbered"),
        ("MOVED", "MOVED", "moved"),
        ("RENAMED", "RENAMED", "moved"),
        ("BOTH", "BOTH", "moved"),
        ("DAY", "DAY", "moved"),
        ("STAYS_OLD", "STAYS_NEW", "renumbered"),
    }
    assert "FIRST" not in {old for old, _, _ in pairs}
    assert [{old, new} for old, new, kind in pairs if kind == "duplicate"] == [{"TWIN_1", "TWIN_2"}]
    held = project.read("from results.unpaid_claims where source = 'oldtpa'")["unpaid"].item()
    assert held > PENSION + MEDICAL
    for setting in ('continues = "oldtpa"', 'renamed_carriers = { "Alpha" = "Omega" }'):
        message, amount = one(warnings, setting)
        assert amount == pytest.approx(held)
        assert re.search(f"{held:,.0f} .* is reserved twice", message)


def test_carriers_that_both_go_on_are_not_taken_for_one(project, claims):
    assert not claims.loc["CHANCE", "kinds"].str.contains("likely_duplicate").any()
    assert claims.loc["WENT", "kinds"].str.contains("likely_duplicate").any()
    groups = project.read(GROUPS)
    assert "Alpha" in set(groups["old_carrier"])
    assert "A" not in set(groups["old_carrier"])


def test_a_basis_can_start_from_another_and_one_that_falls_back_is_warned_of(project, warnings):
    pensions = project.read("from results.basis_totals").set_index("basis")["pension"]
    assert pensions["cola"] < pensions["standard"] < pensions["rise"]
    message, _ = one(warnings, "takes the default")
    assert 'Basis "cola" takes the default table = "us_1979_81"' in message
    assert 'base = "standard"' in message


def test_periods_tell_an_opening_balance_from_a_payment(project):
    periods = project.read(
        """
        select claim_number, list(paid_in_period order by evaluation_date)::double[],
            sum(opening_paid)
        from marts.fct_claim_periods join marts.dim_claims using (claim_id)
        where claim_number in ('BASE', 'ACUTE', 'NEWNUM') group by 1 order by 1
        """
    )
    assert [(name, list(paid), opening) for name, paid, opening in periods.to_numpy()] == [
        ("ACUTE", [75_000], 0),
        ("BASE", [0, 36_000, 36_000, 36_000], 400_000),
        ("NEWNUM", [0], 508_000),
    ]


def test_an_amount_that_a_book_begins_to_give_is_a_balance_and_not_a_payment(project):
    periods = project.read(
        """
        select fiscal_year, opening_paid, paid_in_period, incurred_in_period, medical_paid_in_period
        from marts.fct_claim_periods where claim_key = 'growing:GROWING' order by 1
        """
    )
    assert periods.fillna(0).to_numpy().tolist() == [
        [2021, 0, 0, 0, 0],
        [2022, 500, 0, 0, 0],
        [2023, 0, 600 - 500, 0, 0],
        [2024, 0, 750 - 600, 950 - 900, 230 - 200],
    ]


def test_a_period_is_in_its_books_fiscal_year(project):
    years = project.read(
        """
        select distinct source, evaluation_date::text as day, fiscal_year
        from marts.fct_claim_periods join marts.dim_claims using (claim_id)
        where source in ('t_jan', 't_june')
        """
    ).set_index(["source", "day"])["fiscal_year"]
    assert (years["t_jan", "2023-01-03"], years["t_jan", "2024-01-02"]) == (2022, 2023)
    assert years["t_june", "2022-06-30"] == 2022


def test_a_report_with_a_blank_status_is_open_as_the_history_has_it(project):
    reports = project.read(
        "select is_open from marts.fct_evaluations where claim_key = 'kinds:BLANK' "
        "order by evaluation_date"
    )
    assert reports["is_open"].tolist() == [True, False, True, True]  # It has a case reserve.
