"""The part of each claim's estimate that lies above its retention."""

from dataclasses import replace

import numpy as np

from claimlife.actuarial.arrays import FloatArray
from claimlife.analyses.unpaid.book import Book
from claimlife.analyses.unpaid.estimate import Estimate
from claimlife.analyses.valuation.claims import flags, numbers
from claimlife.settings.basis import Basis


def excess(found: Estimate, book: Book, basis: Basis) -> FloatArray:
    """Over all lifetimes for what is valued on a table. The rest is taken at its expected cost."""
    claims = found.claims
    retention = np.full(len(claims), np.inf if basis.retention is None else basis.retention)
    paid = np.nan_to_num(claims["paid"].to_numpy())
    rows, inputs = book.inputs_of(flags(claims, "is_open"))
    retention[rows] = numbers(inputs, "retention", retention[rows])
    paid[rows] = numbers(inputs, "total_paid", paid[rows])
    above, fixed = np.zeros(len(claims)), claims["unpaid"].to_numpy().copy()
    if np.isinf(retention).all():
        return above
    is_modelled = (claims["method"] != "override").to_numpy()
    for each in found.for_life:
        rows, counted = each.rows, each.valuation.counted
        for_life = sum(method.projection.undiscounted for method in counted) * is_modelled[rows]
        fixed[rows] = np.maximum(fixed[rows] - for_life, 0)
        spent = each.valuation.claims.assign(total_paid=paid[rows] + fixed[rows])
        valuation = replace(each.valuation, claims=spent)
        for layer in filter(None, (valuation.excess(method.name) for method in counted)):
            above[rows] += layer.undiscounted * is_modelled[rows]
    return np.asarray(above + np.clip(paid + fixed - retention, 0, fixed))
