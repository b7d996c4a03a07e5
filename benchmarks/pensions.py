"""Each claim's reserve and the book's yearly cash flows, for pensions paid yearly in advance on
`us_1979_81` at 3.5%. Each clock covers building its tables and valuing claims already in memory,
and not the warehouse's reading and writing. We value every claim at its exact age. The loop over
pyliferisk, which has whole ages only, values one claim in twenty, and its time is multiplied by
twenty. On that sample at those whole ages, every reserve and cash flow must agree to a millionth.
"""

import json
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import peers
from datasets import cached, open_after, write_matrix
from harness import PROGRAMS, Bench, agree, in_turn, measure, peak, timed
from rows import Row, compared, size

from claimlife.actuarial.mortality.life_table import SEXES
from claimlife.simulation import pensioners
from claimlife.tables import standard_table

CLAIMS, ONE_IN = 1_000_000, 20
TABLE, INTEREST, VALUATION_DATE = "us_1979_81", 0.035, "2024-12-31"


def write_pensions(folder: Path, count: int) -> None:
    claims = open_after(pensioners(2 * count), VALUATION_DATE, count).claims
    columns = {
        "sex": pd.Categorical(claims["sex"].astype(str), SEXES).codes,
        "age": (pd.Timestamp(VALUATION_DATE) - claims["birth_date"]).dt.days / 365.25,
        "annual_benefit": claims["annual_benefit"],
    }
    pensions = pd.DataFrame(columns)
    write_matrix(folder / "all.f64", pensions)
    write_matrix(folder / "sample.f64", pensions.iloc[::ONE_IN].round({"age": 0}))


def run(bench: Bench) -> Iterator[Row]:
    count = bench.scaled(CLAIMS)
    data, table = cached(write_pensions, count), standard_table(TABLE)
    rates = json.dumps([table.q(sex, np.arange(140)).tolist() for sex in SEXES])
    value = partial(measure, sys.executable, PROGRAMS / "pensions_claimlife.py", TABLE, INTEREST)
    loop = (peers.python_with("pyliferisk"), PROGRAMS / "pensions_pyliferisk.py", rates, INTEREST)
    ours, peer = in_turn(
        bench.repeats,
        partial(value, data / "all.f64"),
        partial(measure, *loop, data / "sample.f64"),
    )
    mine, theirs = value(data / "sample.f64").answer, peer[-1].answer
    agree("Reserves", mine["reserves"], theirs["reserves"], relative=1e-6)
    agree("Cash flows", mine["flows"], theirs["flows"], relative=1e-6, absolute=1)
    # The timed run is on the whole book, so it can only be near the sample's figure.
    means = (np.mean(answer["reserves"]) for answer in (ours[-1].answer, theirs))
    agree("The mean reserve", *means, relative=3 / np.sqrt(len(theirs["reserves"])))

    work, name = f"Pensions and cash flows for {count:,} claims", peers.label("pyliferisk")
    yield compared(work, timed(ours), f"{name}, scaled", ONE_IN * timed(peer), at_most=1 / 50)
    yield Row("... peak memory", size(peak(ours)))
