"""One fit with Efron's ties: 20 terms, three strata, times in days and late entry. Each clock
covers the call that fits, on a design matrix already in memory. `coxph` also works out residuals
and concordance, which our fit does not, so its inner `agreg.fit` is shown too. That and lifelines
run once. Coefficients must agree to a thousandth of a standard error with R and a fiftieth with
lifelines, which stops sooner, and standard errors to the same share of themselves.
"""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import peers
from datasets import cached, open_after, write_matrix
from harness import PROGRAMS, Bench, Runs, agree, in_turn, measure, peak, timed
from rows import Row, compared, size

from claimlife.simulation import Design
from claimlife.simulation.design import BENEFITS

CLAIMS, LIFELINES_CLAIMS = 1_000_000, 50_000
START, END = "2016-01-01", "2024-12-31"
STRATA = ("permanent_total", "permanent_partial", "future_medical")


def write_spells(folder: Path, count: int) -> None:
    """Columns: entry, exit, ended, stratum and the 20 terms."""
    design = Design(2 * count, benefits={name: BENEFITS[name] for name in STRATA}, reopenings=None)
    claims = open_after(design, START, count).claims
    injury, close, age = claims["injury_date"], claims["close_date"], claims["age_at_injury"]
    columns = {
        "entry": (pd.Timestamp(START) - injury).dt.days.clip(lower=0),
        "exit": (close.clip(upper=pd.Timestamp(END)) - injury).dt.days + 1,
        "ended": close <= END,
        "stratum": claims["benefit_type"].cat.codes,
        "age": age,
        "male": claims["sex"] == "M",
        "age_male": age * (claims["sex"] == "M"),
        "years_employed": claims["years_employed"],
    }
    groups = claims[["occupation_group", "body_part_group", "cause_group"]]
    terms = pd.DataFrame(columns).join(pd.get_dummies(groups, drop_first=True))
    write_matrix(folder / "spells.f64", terms)


def run(bench: Bench) -> Iterator[Row]:
    fit = partial(measure, sys.executable, PROGRAMS / "cox_claimlife.py")
    count = bench.scaled(CLAIMS)
    spells, work = cached(write_spells, count) / "spells.f64", f"Cox on {count:,} claims"
    if survival := peers.r_survival():
        in_r = partial(measure, "Rscript", PROGRAMS / "cox.R", spells)
        ours, r = in_turn(bench.repeats, partial(fit, spells), partial(in_r, "coxph"))
        inner = [in_r("agreg.fit")]
        _agree("coxph", ours, r, 0.001)
        _agree("agreg.fit", ours, inner, 0.001)
        yield compared(work, timed(ours), f"`coxph`, {survival}", timed(r), at_most=1 / 3)
        yield compared("... peak memory", peak(ours), "`coxph`", peak(r), unit=size)
        yield compared("... beside R's bare fit", timed(ours), "`agreg.fit`, once", timed(inner))
    else:
        yield Row(work, beside="`coxph`", verdict=peers.NO_R)

    count = max(bench.scaled(LIFELINES_CLAIMS), 2_000)
    spells, name = cached(write_spells, count) / "spells.f64", peers.label("lifelines")
    (ours,) = in_turn(bench.repeats, partial(fit, spells))
    peer = [measure(peers.python_with("lifelines"), PROGRAMS / "cox_lifelines.py", spells)]
    _agree("lifelines", ours, peer, 0.02)
    yield compared(f"Cox on {count:,} claims", timed(ours), f"{name}, once", timed(peer))
    yield compared("... peak memory", peak(ours), name, peak(peer), unit=size)


def _agree(peer: str, our_runs: Runs, their_runs: Runs, tolerance: float) -> None:
    ours, theirs = our_runs[-1].answer, their_runs[-1].answer
    errors = theirs["std_errors"]
    agree(f"Standard errors beside {peer}", ours["std_errors"], errors, relative=tolerance)
    mine, other = (np.divide(fit["coefficients"], errors) for fit in (ours, theirs))
    agree(f"Coefficients, in standard errors, beside {peer}", mine, other, absolute=tolerance)
