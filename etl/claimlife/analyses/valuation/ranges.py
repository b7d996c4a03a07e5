"""A range for a basis's total, from simulated lifetimes."""

import numpy as np
import pandas as pd

from claimlife.actuarial.lifetime_simulation import Sample, simulate_costs
from claimlife.analyses.context import Context
from claimlife.analyses.valuation.basis_valuation import BasisValuation

PERCENTILES = (5, 25, 50, 75, 90, 95, 99)


def write_range(context: Context, valuation: BasisValuation) -> None:
    settings = context.settings.valuation
    if settings.trials < 2 or not valuation.has_total:
        return
    # One seed for every basis, so that bases differ by their assumptions and not by their luck.
    rng = np.random.default_rng(settings.seed)
    valued = np.flatnonzero(valuation.is_valued)
    expected = np.zeros((3, len(valued)))
    for method in valuation.counted:
        expected[0] += method.projection.reserve[valued]
        expected[1] += method.projection.undiscounted[valued]
        if valuation.has_retention and (excess := valuation.excess(method.name)):
            expected[2] += excess.undiscounted[valued]

    sample = Sample.draw(expected[0], settings.max_simulated_claims, rng)
    rows = valued[sample.rows]
    benefits = [benefit.take(rows) for benefit in valuation.benefits]
    costs = simulate_costs(benefits, valuation.unspent[rows], sample.weight, settings.trials, rng)
    means = expected.sum(axis=1)
    if len(rows) < len(valued):
        costs += (means - expected[:, sample.rows] @ sample.weight)[:, None]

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
    context.write(
        "results.reserve_ranges",
        ranges.assign(
            basis=valuation.basis.name,
            trials=settings.trials,
            claims=len(valued),
            simulated_claims=len(rows),
        ),
    )
