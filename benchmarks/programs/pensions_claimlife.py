"""Reserves and cash flows, by the projection that a refresh calls."""

import json
import sys
from time import perf_counter

import numpy as np

from claimlife.actuarial.contingencies.annuities import Instalments
from claimlife.actuarial.contingencies.lives import TableLives
from claimlife.actuarial.contingencies.projection import BenefitStreams, Stream, project
from claimlife.tables import standard_table

table, interest = standard_table(sys.argv[1]), float(sys.argv[2])
sex, age, amount = np.fromfile(sys.argv[3]).reshape(-1, 3).T.copy()

started = perf_counter()
lives = TableLives.of(table, sex.astype(np.int64), age)
streams, growth = (Stream.lifelong("benefit", amount),), np.zeros(len(amount))
projection = project(
    BenefitStreams(lives, streams, growth, interest, Instalments.named("annual_due"))
)
seconds = perf_counter() - started

reserves, flows = projection.reserve.tolist(), projection.flows[1].tolist()
print(json.dumps({"seconds": seconds, "reserves": reserves, "flows": flows}))
