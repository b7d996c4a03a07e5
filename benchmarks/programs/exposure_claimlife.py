"""Exposure and rates from the raw schema, by the dbt models that a refresh runs."""

import json
import sys
from pathlib import Path
from time import perf_counter

from claimlife import duck
from claimlife.settings.resources import Resources
from claimlife.warehouse.dbt import Dbt

QUIET = ["--log-level", "none", "--log-level-file", "none", "--no-write-json"]
RATES = """
    select
        calendar_year as year, age, sum(lives) as lives, sum(years) as years, sum(deaths) as deaths,
        sum(deaths) / sum(lives) as q
    from intermediate.int_exposures
    group by all
"""

action, folder, database, variables = sys.argv[1:]
dbt = Dbt(Path(folder), Path(database), Resources(), json.loads(variables))
selection = ["--select", "+int_exposures"] if action == "run" else []

started = perf_counter()
outcome = dbt.invoke([action, *selection, *QUIET])
if not outcome.success:
    sys.exit(str(outcome.exception or [result.message for result in outcome.result]))
if action == "run":
    built = perf_counter()
    with duck.connect(database, read_only=True) as connection:
        rates = connection.sql(RATES)
        cells = [dict(zip(rates.columns, row, strict=True)) for row in rates.fetchall()]
    ended = perf_counter()

    models = {result.node.name: result.execution_time for result in outcome.result}
    times = {
        "seconds": ended - started,
        "start_up": built - started - sum(models.values()),
        "models": sum(models.values()) + ended - built,
        "exposure": models["int_exact_exposures"] + models["int_exposures"] + ended - built,
    }
    print(json.dumps({**times, "cells": cells}))
