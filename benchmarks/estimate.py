"""The estimate's part of a first refresh, beside the rest of the same refresh. Its part is its
own dbt models and all of its Python: fitting, valuing for life, writing its tables, and a backtest
at each past year-end. One book is the call of pensioners. The other is ten yearly loss runs of
claims that run off, where the estimate must come within a tenth of the true cost.
"""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from call_projects import LARGE, call_files, new_project, query
from datasets import cached
from harness import PROGRAMS, Bench, Failure, Measurement, agree, in_turn, measure, peak
from rows import Row, compared, size

from claimlife.dbt_home import MODELS
from claimlife.simulation import RunOffDesign, simulate_run_off

_REPORTS_A_CLAIM = 7
_LOSS_RUNS = '[[source]]\nname = "tpa"\nfiles = "inbox/*"\n'


def write_run_off(folder: Path, reports: int) -> None:
    book = simulate_run_off(RunOffDesign(reports // _REPORTS_A_CLAIM, case_adequacy=0.7))
    book.write(folder, format="parquet")
    (folder / "truth").write_text(str(book.unpaid(book.design.last_evaluation).sum()))


def run(bench: Bench) -> Iterator[Row]:
    runs = cached(write_run_off, bench.scaled(LARGE))
    books = {"loss runs": sorted(runs.glob("*.parquet")), "call": call_files(bench, LARGE)}

    def first_refresh(name: str) -> Measurement:
        root = new_project(bench.scratch / name, books[name])
        if name == "loss runs":
            (root / "claimlife.toml").write_text(_LOSS_RUNS)
        return measure(sys.executable, PROGRAMS / "refresh_in_parts.py", root)

    results = in_turn(bench.repeats, *(partial(first_refresh, name) for name in books))
    [(unpaid,)] = query(
        bench.scratch / "loss runs", "select sum(unpaid) from results.unpaid_by_year"
    )
    agree("The estimate", float(unpaid), float((runs / "truth").read_text()), relative=0.1)
    for name, each in zip(books, results, strict=True):
        [(reports, tests)] = query(
            bench.scratch / name,
            "from (select count(*) from marts.fct_evaluations), "
            "(select count(distinct valuation_date) from results.unpaid_backtest)",
        )
        ours = median(map(_estimate_seconds, each))
        rest = median(run.seconds - _estimate_seconds(run) for run in each)
        work = f"The estimate and {tests} backtests, on {reports:,} reports ({name})"
        yield compared(work, ours, "The rest of the refresh", rest, at_most=0.25)
        yield Row("... the whole refresh's peak memory", size(peak(each)))


def _estimate_seconds(run: Measurement) -> float:
    models = [path.stem for path in (MODELS / "intermediate/unpaid").glob("*.sql")]
    if missing := set(models) - set(run.answer["nodes"]):
        raise Failure(f"The refresh gave no time for {min(missing)}.")
    return run.answer["analyses"]["unpaid"] + sum(run.answer["nodes"][name] for name in models)
