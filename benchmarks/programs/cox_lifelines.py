"""One Cox fit, by lifelines."""

import json
import sys
from time import perf_counter

import numpy as np
import pandas as pd
from lifelines import CoxPHFitter

columns = ["entry", "exit", "ended", "stratum", *(f"x{term}" for term in range(20))]
data = pd.DataFrame(np.fromfile(sys.argv[1]).reshape(-1, 24), columns=columns)
# Half a day later changes no risk set, and leaves no doubt about a claim on its day of entry.
data["entry"] += 0.5

started = perf_counter()
fit = CoxPHFitter().fit(data, "exit", "ended", entry_col="entry", strata=["stratum"])
seconds = perf_counter() - started

coefficients, errors = fit.params_.tolist(), fit.standard_errors_.tolist()
print(json.dumps({"seconds": seconds, "coefficients": coefficients, "std_errors": errors}))
