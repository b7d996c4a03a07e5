"""The reopening analysis on marts filled in directly."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from claimlife.analyses.reopening.reopening_backtest import backtest
from claimlife.dbt_home import SEEDS
from claimlife.errors import ClaimlifeError, NotEstimable

CARRIER = {"source": "tpa", "carrier": "tpa"}


def fill(sandbox, cells, *, last_year, part=0.0, closed=1_000, paid=200.0):
    """`cells` maps (closing year, years after) to reopenings. Years run to last_year + part."""
    now = last_year + part
    valuation_date = pd.Timestamp(last_year, 12, 31) + pd.Timedelta(days=round(365 * part))
    years = np.arange(min((year for year, _ in cells), default=last_year), np.ceil(now) + 1)
    closings = pd.DataFrame({"closing_year": years.astype(int), "years_elapsed": now - years})
    closings = closings.assign(
        **CARRIER,
        valuation_date=valuation_date,
        closed_claims=closed,
        claims_with_paid=closed if paid else 0,
        paid=closed * paid if paid else np.nan,
    )
    sandbox.write("marts.fct_closing_years", closings)
    triangle = pd.DataFrame(
        [(*cell, count) for cell, count in cells.items()],
        columns=["closing_year", "years_after_closing", "reopenings"],
    )
    ends = triangle.closing_year + triangle.years_after_closing
    sandbox.write(
        "marts.fct_reopening_triangle",
        triangle.assign(reopening_year=ends, is_whole_year=ends <= now, closed_claims=closed),
    )


def reopen(sandbox, closing_year, count, *, paid=600.0, incurred=600.0, year=None, closed_on=None):
    row = {
        **CARRIER,
        "closing_year": closing_year,
        "years_after_closing": (year or closing_year + 1) - closing_year,
        "closed_evaluation_date": closed_on or date(closing_year, 12, 31),
        "reopened_evaluation_date": date(year or closing_year + 1, 12, 31),
        "paid_after": paid,
        "incurred_after": incurred,
    }
    sandbox.write("marts.fct_reopenings", pd.DataFrame([row] * count))


def run(sandbox):
    sandbox.run("reopening", "economy")
    reserves = sandbox.read("select * from results.reopening_reserve order by closing_year desc")
    return reserves, sandbox.read("select * from results.reopening_pattern order by 1")


def said(sandbox, kind):
    return " ".join(note.message for note in sandbox.notes if note.kind == kind)


def square(*counts, last_year=2020):
    """A triangle in which every closing year has the same reopenings."""
    years = range(last_year - len(counts), last_year)
    return {(y, lag): counts[lag - 1] for y in years for lag in range(1, last_year - y + 1)}


def test_balcareks_triangle_gives_his_factors_and_correlations(make_sandbox, tmp_path):
    table = pd.read_csv(SEEDS / "exhibits" / "balcarek_reopen_rates.csv").to_numpy()
    series = pd.read_csv(SEEDS / "exhibits" / "balcarek_unemployment.csv")
    series.set_axis(["Year", "rate", "Value"], axis=1).to_csv(tmp_path / "jobless.csv", index=False)
    sandbox = make_sandbox('[reopening]\neconomic_series = "jobless.csv"')
    cells = {(int(year), int(lag)): round(percent * 1_000) for year, lag, percent in table}
    fill(sandbox, cells, last_year=1959, closed=100_000)
    reserves, pattern = run(sandbox)
    assert (pattern.observed * 1e5).round().tolist() == [346, 60, 26, 11, 9, 4, 2, 2]
    # The paper fitted to rounded averages, so the last digit may differ.
    published = [460, 114, 51, 28, 16, 9, 5, 2]
    assert reserves.expected_reopenings.tolist() == pytest.approx(published, abs=1)
    found = sandbox.read("select * from results.reopening_correlation").set_index("first_year")
    assert found.correlation[[1937, 1942]].round(2).tolist() == [0.69, -0.17]


def test_the_reserve_is_closed_times_chance_times_paid_times_ratio(make_sandbox):
    sandbox = make_sandbox("[reopening]\nhorizon_years = 3\ndevelopment_factor = 0.5")
    fill(sandbox, square(36, 9, 4), last_year=2020)
    reopen(sandbox, 2019, 12, paid=400, incurred=800)
    reserves, pattern = run(sandbox)
    # 0.036 / t^2 fits exactly. A reopening costs 400 + 0.5 x 400, three times the 200 paid.
    assert set(pattern.pattern) == {"power_curve"}
    assert reserves.closing_year.tolist() == [2020, 2019, 2018]
    assert reserves.reserve.tolist() == pytest.approx([49 * 600, 13 * 600, 4 * 600])
    assert "66.0 are expected to reopen, for a reserve of 39,600" in said(sandbox, "finding")
    assert not said(sandbox, "warning")


def test_a_cost_ratio_that_has_more_than_doubled_or_halved_is_called_unstable(sandbox):
    fill(sandbox, square(36, 9, 4), last_year=2020)
    reopen(sandbox, 2018, 10, paid=2_000, incurred=2_000)
    reopen(sandbox, 2019, 30, paid=400, incurred=400)
    run(sandbox)
    # 2,000 / 200 to 2018, then (20,000 + 12,000) / 40 / 200.
    assert "ranged from 4.0 to 10.0" in said(sandbox, "warning")


def test_a_part_year_stays_out_of_the_rates_and_is_partly_reserved_for(make_sandbox):
    sandbox = make_sandbox("[reopening]\nhorizon_years = 3")
    fill(sandbox, square(36, 9, 4) | {(2020, 1): 2, (2019, 2): 1}, last_year=2020, part=0.25)
    reserves, pattern = run(sandbox)
    assert pattern.observed.tolist() == pytest.approx([0.036, 0.009, 0.004])
    assert reserves.expected_reopenings.tolist() == pytest.approx([49, 27 + 13, 6.75 + 4, 3])


def test_the_observed_pattern_serves_where_no_curve_fits(sandbox):
    fill(sandbox, square(5, 20, 10), last_year=2020)
    reserves, pattern = run(sandbox)
    assert set(pattern.pattern) == {"observed"}
    assert reserves.expected_reopenings.tolist() == pytest.approx([35, 30, 10, 0])
    assert "does not reach (4, 5, 6, 7, 8)" in said(sandbox, "warning")


def test_a_short_history_borrows_the_published_shape(sandbox):
    fill(sandbox, square(20), last_year=2020)
    reserves, _ = run(sandbox)
    scaled = [20 * 460 / 346, 20 * 114 / 346]
    assert reserves.expected_reopenings.tolist() == pytest.approx(scaled)
    assert "borrows the shape of Balcarek's" in said(sandbox, "warning")


def test_no_history_borrows_the_published_pattern_and_ratio(sandbox):
    fill(sandbox, {}, last_year=2020)
    reserves, _ = run(sandbox)
    assert reserves.reserve.tolist() == pytest.approx([1_000 * 0.00460 * 200 * 4.5])
    assert "published pattern" in said(sandbox, "warning")
    assert "published ratio" in said(sandbox, "warning")


def test_a_long_history_without_reopenings_holds_nothing_and_warns(sandbox):
    fill(sandbox, square(*[0] * 8), last_year=2020)
    reserves, _ = run(sandbox)
    assert reserves.reserve.tolist() == [0] * 8
    assert "rest on 0 reopenings" in said(sandbox, "warning")


def test_without_paid_amounts_the_reserve_is_unknown_not_zero(sandbox):
    fill(sandbox, square(36, 9, 4), last_year=2020, paid=None)
    reserves, _ = run(sandbox)
    assert reserves.expected_reopenings.min() > 0
    assert reserves.reserve.isna().all()
    assert "no paid amounts" in said(sandbox, "warning")


def test_claims_closed_in_an_unknown_year_are_declared(sandbox):
    fill(sandbox, square(36, 9, 4), last_year=2020)
    unknown = pd.DataFrame([{**CARRIER, "years_elapsed": 4.0, "closed_claims": 70}])
    sandbox.write("marts.fct_closing_years", unknown)
    run(sandbox)
    assert "leaves out 70 claims" in said(sandbox, "warning")


def test_a_source_that_omits_closed_claims_supports_no_rate(sandbox):
    call = pd.DataFrame([{"source": "call", "lists_closed_claims": False}])
    sandbox.write("marts.dim_evaluations", call)
    reserves, _ = run(sandbox)
    assert reserves.empty
    assert '"call" does not list them' in said(sandbox, "skipped")


def test_a_series_with_a_year_twice_is_refused(make_sandbox, tmp_path):
    (tmp_path / "series.csv").write_text("year,value\n2019,4\n2019,5\n")
    sandbox = make_sandbox('[reopening]\neconomic_series = "series.csv"')
    with pytest.raises(ClaimlifeError, match=r"series\.csv, line 3"):
        run(sandbox)


def test_a_missing_series_is_named(make_sandbox):
    with pytest.raises(ClaimlifeError, match=r"absent\.csv"):
        run(make_sandbox('[reopening]\neconomic_series = "absent.csv"'))


def test_the_backtest_follows_only_the_claims_that_were_closed_then(make_sandbox):
    settings = "[reopening]\nhorizon_years = 3\ncost_ratio = 2"
    then, now = make_sandbox(settings), make_sandbox(settings)
    fill(then, square(36, 9, 4), last_year=2020)
    with pytest.raises(NotEstimable):
        backtest(then.inputs, now.inputs)
    evaluation = pd.DataFrame([{**CARRIER, "valuation_date": date(2021, 12, 31)}])
    now.write("intermediate.int_books", evaluation)
    reopen(now, 2020, 30, paid=100, incurred=500)
    reopen(now, 2019, 7, year=2021)
    reopen(now, 2019, 36)
    reopen(now, 2020, 3, closed_on=date(2021, 6, 30))
    found = backtest(then.inputs, now.inputs).set_index("measure")
    assert found.loc["reopenings"].tolist() == pytest.approx([36 + 9 + 4, 37])
    assert found.loc["reopening_cost"].tolist() == pytest.approx([49 * 400, 30 * 500 + 7 * 600])
