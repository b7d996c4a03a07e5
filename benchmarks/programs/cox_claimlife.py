"""One Cox fit, by the function that a refresh calls."""

import json
import sys
from time import perf_counter

import numpy as np

from claimlife.actuarial.survival.cox import fit_cox
from claimlife.actuarial.survival.spells import Spells

data = np.fromfile(sys.argv[1]).reshape(-1, 24)
entry, exit_, ended, stratum = (column.astype(np.int64) for column in data[:, :4].T)
x = data[:, 4:].copy()
del data

started = perf_counter()
fit = fit_cox(Spells(entry, exit_, ended == 1, stratum), x, [f"x{term}" for term in range(20)])
seconds = perf_counter() - started

coefficients, errors = fit.coefficients.tolist(), np.sqrt(np.diag(fit.covariance)).tolist()
print(json.dumps({"seconds": seconds, "coefficients": coefficients, "std_errors": errors}))
