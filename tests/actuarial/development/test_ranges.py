import importlib.util
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from claimlife import ClaimlifeError, develop
from claimlife.actuarial.development import ranges
from claimlife.errors import NotEstimable
from support.needs import missing
from support.triangles import cells_of, known_in_1997, textbook

ROOT = Path(__file__).resolve().parents[3]
T_95 = 2.01505  # Student's t with 5 degrees of freedom


def test_the_range_is_log_t_about_the_estimate():
    found = ranges.Range(1000, chance=120, parameters=90, model=200)  # 250 in quadrature
    reach = np.exp(T_95 * np.log(1 + 0.25**2) ** 0.5)
    quantiles = [found.quantile(p) for p in (0.05, 0.5, 0.95)]
    assert quantiles == pytest.approx([1000 / reach, 1000, 1000 * reach], rel=1e-5)


def test_a_paid_triangles_error_is_macks_and_a_share_for_the_model():
    found = develop(textbook("taylor_ashe"), tail=False)
    model, mack, _ = ranges.PAID_ONLY
    assert found.range.error == pytest.approx(np.hypot(model * 18_680_856, mack * 2_447_095))


def test_a_tail_widens_the_range():
    without, with_tail = (develop(textbook("taylor_ashe"), tail) for tail in (False, 1.3))
    assert with_tail.quantile(0.9) / with_tail.unpaid > without.quantile(0.9) / without.unpaid


@pytest.mark.parametrize("p", [0, 1, 90])
def test_a_chance_is_between_0_and_1(p):
    with pytest.raises(ClaimlifeError, match="between 0 and 1"):
        develop(textbook("raa")).quantile(p)


def is_finite(found):
    quantiles = [found.quantile(p) for p in ranges.CONFIDENCE_LEVELS]
    assert np.isfinite([*quantiles, found.tail, *found.by_origin["unpaid"]]).all()
    assert quantiles == sorted(quantiles)
    assert all(found.warnings)
    return True


AMOUNT = st.sampled_from([0, 0, 1, 7, 100, 130, 5000, -20, None])


@settings(max_examples=30)
@given(st.data(), st.integers(1, 5), st.booleans())
@pytest.mark.filterwarnings("error")
def test_any_triangle_gives_a_finite_answer_or_a_reason(data, size, has_incurred):
    paid = [[data.draw(AMOUNT) for _ in range(size - origin)] for origin in range(size)]
    cells = cells_of(paid=[[*row[:-1], row[-1] or 0] for row in paid])
    if has_incurred:
        cells["incurred"] = cells["paid"] + [data.draw(AMOUNT) or 0 for _ in cells.index]
        cells["premium"] = cells["origin"].map({o: data.draw(AMOUNT) for o in range(2021, 2026)})
    try:
        assert is_finite(develop(cells))
    except ClaimlifeError as reason:
        assert isinstance(reason, NotEstimable) or "incremental" in str(reason)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_each_irregular_insurer_gives_a_finite_answer_or_a_reason(shared_data):
    answers, reasons = [], []
    for cells in known_in_1997(shared_data).values():
        if not cells["is_regular"].any():
            try:
                answers.append(is_finite(develop(cells)))
            except NotEstimable as reason:
                reasons.append(str(reason))
                # Only a book with nothing before its last year is refused.
                assert (cells[cells["origin"] < 1997]["paid"] <= 0).mean() > 0.9
    assert len(answers) + len(reasons) == 76


@pytest.mark.slow
def test_the_constants_and_the_manuals_tables_are_what_the_backtest_gives(shared_data):
    spec = importlib.util.spec_from_file_location("backtest", ROOT / "benchmarks/triangles.py")
    backtest = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(backtest)
    tables, constants = backtest.measure(shared_data / "cas_wc_1988_97.csv")
    for name, values in constants.items():
        assert np.atleast_1d(getattr(ranges, name)) == pytest.approx(values, abs=0.011), name
    manual = (ROOT / "docs/triangles.md").read_text()
    assert [table for table in tables if table not in manual] == []

    def in_1997(table, row):
        (line,) = (line for line in table.splitlines() if line.startswith(f"| {row} |"))
        return [float(each.strip("% ")) for each in line.split("|")[-2].split(",")]

    assert in_1997(tables[0], "`paid_chain_ladder`") == [22.0]
    assert in_1997(tables[0], "`blend`")[0] <= 18
    held, width = in_1997(tables[1], "Fitted on the other insurers")
    assert 85 <= held <= 95
    assert width <= 1.25


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_the_chainladder_package_agrees_where_there_are_no_zeros(shared_data):
    if not importlib.util.find_spec("chainladder"):
        missing("chainladder is not installed: it is in the dependency group oracles")
    import chainladder as cl

    regular = [c for c in known_in_1997(shared_data).values() if c["is_regular"].all()]
    positive = [cells for cells in regular if (cells[["paid", "incurred"]] > 0).all(axis=None)]
    assert len(positive) > 40
    for cells in positive[::20]:
        theirs = cl.Triangle(
            cells.assign(evaluated=cells["origin"] + cells["lag"] - 1),
            origin="origin",
            development="evaluated",
            columns=["paid", "incurred", "premium"],
            cumulative=True,
        )
        premium, ours = theirs["premium"].latest_diagonal, develop(cells, tail=False)
        for measure in ("paid", "incurred"):
            developed = cl.Development(sigma_interpolation="mack").fit_transform(theirs[measure])
            mack = cl.MackChainladder().fit(developed)
            error = mack.total_mack_std_err_.to_numpy().item()
            assert ours.std_errors[measure] == pytest.approx(error, rel=1e-6)
            factors = ours.factors.query("measure == @measure")["factor"][:-1]
            assert factors.tolist() == pytest.approx(mack.ldf_.values.ravel()[:9].tolist())
        methods = {
            "paid_chain_ladder": cl.Chainladder().fit(theirs["paid"]),
            "paid_cape_cod": cl.CapeCod().fit(theirs["paid"], sample_weight=premium),
        }
        for method, fitted in methods.items():
            expected = fitted.ultimate_.values.ravel().tolist()
            assert ours.ultimates[method].tolist() == pytest.approx(expected)
