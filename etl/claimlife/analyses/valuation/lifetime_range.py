"""How a basis's total varies with the claimants' lifetimes, all else held fixed."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.contingencies.lifetime_simulation import ClaimSample, simulate_costs
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results, Rows
from claimlife.analyses.valuation.basis_valuation import BasisValuation

PERCENTILES = (5, 25, 50, 75, 90, 95, 99)


def simulate(
    valuation: BasisValuation, trials: int, most_claims: int, seed: int
) -> tuple[FloatArray, FloatArray, int]:
    """The expected costs and each trial's (discounted, undiscounted, excess); the claims drawn."""
    # One seed for every basis, so that bases differ by their assumptions and not by their luck.
    rng = np.random.default_rng(seed)
    valued = np.flatnonzero(valuation.is_valued)
    expected = np.zeros((3, len(valued)))
    for method in valuation.counted:
        expected[0] += method.projection.reserve[valued]
        expected[1] += method.projection.undiscounted[valued]
        if valuation.has_retention and (excess := valuation.excess(method.name)):
            expected[2] += excess.undiscounted[valued]

    sample = ClaimSample.draw(expected[0], most_claims, rng)
    rows = valued[sample.rows]
    benefits = [benefit.take(rows) for benefit in valuation.benefits]
    costs = simulate_costs(
        benefits, valuation.unspent[rows], valuation.room[rows], sample.weight, trials, rng
    )
    means = expected.sum(axis=1)
    if len(rows) < len(valued):
        costs += (means - expected[:, sample.rows] @ sample.weight)[:, None]
    return means, costs, len(rows)


def range_of(inputs: Inputs, valuation: BasisValuation) -> Results:
    settings = inputs.settings.valuation
    if settings.trials < 2 or not valuation.has_total:
        return
    means, costs, simulated = simulate(
        valuation, settings.trials, settings.max_simulated_claims, settings.seed
    )
    measures = {"reserve": (means[0], costs[0]), "undiscounted": (means[1], costs[1])}
    if valuation.has_retention:
        measures["retained_undiscounted"] = (means[1] - means[2], costs[1] - costs[2])
        measures["excess_undiscounted"] = (means[2], costs[2])
    ranges = pd.DataFrame(
        {
            "measure": measure,
            "expected": mean,
            "mean": trials.mean(),
            "std_error": trials.std(ddof=1) / np.sqrt(len(trials)),
            "std_deviation": trials.std(ddof=1),
            **{f"p{level:02}": np.percentile(trials, level) for level in PERCENTILES},
        }
        for measure, (mean, trials) in measures.items()
    )
    yield Rows(
        "results.reserve_ranges",
        ranges.assign(
            basis=valuation.basis.name,
            trials=settings.trials,
            claims=int(valuation.is_valued.sum()),
            simulated_claims=simulated,
        ),
    )
