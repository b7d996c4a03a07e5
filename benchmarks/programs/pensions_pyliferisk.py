"""Reserves and cash flows, claim by claim, by pyliferisk."""

import json
import sys
from array import array
from pathlib import Path
from time import perf_counter

from pyliferisk import Actuarial, aax, tpx


def main() -> None:
    rates, interest = json.loads(sys.argv[1]), float(sys.argv[2])
    data = array("d", Path(sys.argv[3]).read_bytes())
    claims = list(zip(map(int, data[0::3]), map(int, data[1::3]), data[2::3], strict=True))

    started = perf_counter()
    tables = [Actuarial(lx=[], qx=[1000 * q for q in by_age], i=interest) for by_age in rates]
    reserves, flows = [], [0.0] * len(rates[0])
    for sex, age, amount in claims:
        table = tables[sex]
        reserves.append(amount * aax(table, age))
        for year in range(table.w - age):
            flows[year] += amount * tpx(table, age, year)
    seconds = perf_counter() - started

    by_year = [*flows[:99], sum(flows[99:])]  # Our hundredth year holds all that follows.
    print(json.dumps({"seconds": seconds, "reserves": reserves, "flows": by_year}))


main()
