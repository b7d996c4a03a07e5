from datetime import date

import pandas as pd
from pytest import approx

from claimlife.simulation import Design, RunOffDesign, reports, simulate, simulate_run_off

TODAY = date(2024, 12, 31)


def test_a_claim_is_listed_once_it_is_reported_and_paid_plus_unpaid_is_its_cost():
    book = simulate_run_off(RunOffDesign(3_000))
    *_, last = book.reports()
    claims = book.claims.assign(unpaid=book.unpaid(TODAY))
    assert last.index.equals(claims.index[claims["report_date"] <= pd.Timestamp(TODAY)])
    assert len(last) < len(claims)
    cost = (claims["cost"] + claims["reopened_cost"])[last.index]
    assert (last["total_paid"] + claims["unpaid"][last.index]).to_numpy() == approx(cost, abs=0.02)


def test_case_reserves_are_the_stated_share_of_what_open_claims_go_on_to_pay():
    design = RunOffDesign(3_000, case_adequacy=0.7, case_noise=0, reopening_share=0)
    book = simulate_run_off(design)
    *_, last = book.reports()
    case = (last["total_incurred"] - last["total_paid"]).to_numpy()
    assert case == approx(0.7 * book.unpaid(TODAY)[last.index], abs=0.04)


def test_a_books_true_unpaid_is_what_its_later_reports_show():
    settled = {"claims": 500, "last_injury": TODAY, "medical_noise": 0, "medical_trend": 0}
    later = simulate(Design(last_evaluation=date(2165, 12, 31), months_between=36, **settled))
    paid = [(run["medical_paid"] + run["indemnity_paid"]).sum() for run in reports(later)]
    assert simulate(Design(**settled)).unpaid().sum() == approx(paid[-1] - paid[3], abs=5)
