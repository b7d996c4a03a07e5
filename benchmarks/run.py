"""Measure claimlife beside its peers on made-up data, and print a Markdown table.

Exits with 1 if a program fails or two results disagree. A missed target is only reported.
"""

import argparse
import os
import platform
import shutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from harness import CACHE, Bench, Failure, say
from rows import Row, markdown

BENCHMARKS = (
    "first_refresh",
    "growth",
    "estimate",
    "exposure",
    "cox",
    "pensions",
    "start_up",
    "spill",
    "one_more_file",
    "another_rate",
    "earlier_date",
)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", metavar="name", help=f"of {', '.join(BENCHMARKS)}")
    parser.add_argument("--scale", type=float, default=1.0, help="share of full size (default 1)")
    parser.add_argument("--repeats", type=int, default=3, help="runs to a median (default 3)")
    options = parser.parse_args()
    if unknown := set(options.only) - set(BENCHMARKS):
        parser.error(f"no benchmark is named {min(unknown)}. Choose from {', '.join(BENCHMARKS)}.")
    if options.scale < 0.005 or options.repeats < 1:
        parser.error("--scale must be at least 0.005, and --repeats at least 1.")

    CACHE.mkdir(exist_ok=True)
    bench = Bench(options.scale, options.repeats, Path(tempfile.mkdtemp(prefix="run-", dir=CACHE)))
    rows: list[Row] = []
    methods, has_failed = [], False
    for name in options.only or BENCHMARKS:
        say(f"{name}:")
        module = import_module(name)
        methods.append(f"**{name}.** {module.__doc__}")
        try:
            for row in module.run(bench):
                say(markdown([row]).splitlines()[-1])
                rows.append(row)
        except Failure as failure:
            say(str(failure))
            rows.append(Row(name, verdict=f"**FAILED**: {str(failure).splitlines()[0]}"))
            has_failed = True

    print(_heading(bench), markdown(rows), *(text.strip() for text in methods), sep="\n\n")
    if has_failed:
        say(f"The failed run's files are kept in {bench.scratch}.")
    else:
        shutil.rmtree(bench.scratch)
    return int(has_failed)


def _heading(bench: Bench) -> str:
    trial = f" A trial at {bench.scale:g} of full size: the targets are set for full size."
    return (
        f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, "
        f"Python {platform.python_version()}. Medians of {bench.repeats}, unless stated. "
        "Memory is the peak resident size of a whole process. Ratios are ours over the other's."
        f"{trial if bench.scale != 1 else ''}"
    )


if __name__ == "__main__":
    sys.exit(main())
