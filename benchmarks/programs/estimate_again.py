"""The estimate of a project on its own basis, and then again at another rate of interest."""

import json
import sys
import time

import claimlife

started = time.perf_counter()
claimlife.estimate(sys.argv[1])
first = time.perf_counter()
again = claimlife.estimate(sys.argv[1], interest=float(sys.argv[2]))
times = {"first": first - started, "seconds": time.perf_counter() - first}
print(json.dumps(times | {"by_year": again.by_year[["unpaid", "discounted"]].to_numpy().tolist()}))
