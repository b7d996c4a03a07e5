"""Exposure and rates by actxps. A life is a policy issued at birth: its policy year gives age."""

import json
import sys
from time import perf_counter

import numpy as np
import polars as pl
from actxps import ExposedDF

path, start, end = sys.argv[1:]
birth, close, is_death = np.fromfile(path).reshape(-1, 3).T.astype(np.int32)
census = pl.DataFrame({"birth": birth, "close": close, "is_death": is_death}).select(
    pol_num=pl.int_range(pl.len()),
    issue_date=pl.col("birth").cast(pl.Date),
    term_date=pl.col("close").cast(pl.Date),
    status=pl.when(pl.col("is_death") == 1).then(pl.lit("death")).otherwise(pl.lit("other")),
)

started = perf_counter()
exposed = ExposedDF.expose_cy(
    census, end, start_date=start, target_status="death", default_status="open"
).expose_split()
exposed.data = exposed.data.with_columns(year=pl.col("cal_yr").dt.year())
rates = exposed.group_by("year", "pol_yr").exp_stats(col_exposure="exposure_pol").data
seconds = perf_counter() - started

cells = rates.select("year", age=pl.col("pol_yr") - 1, lives="exposure", deaths="n_claims")
print(json.dumps({"seconds": seconds, "cells": cells.to_dicts()}))
