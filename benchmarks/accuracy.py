"""How near the estimate comes on made-up books whose true cost is known. Prints Markdown.

Each kind of book is drawn with several seeds, and each draw is a source of one project.
"""

import subprocess
import sys
import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import duckdb
import pandas as pd

from claimlife.simulation import RunOffDesign, simulate_run_off

SEEDS = range(1, 6)
USUAL = RunOffDesign(10_000)
BOOKS = {
    "Case reserves 70% of the truth": replace(USUAL, case_adequacy=0.7),
    "Case reserves 130% of the truth": replace(USUAL, case_adequacy=1.3),
    "Adjusters slow to learn, 10% growth": replace(USUAL, stair_step_years=2, growth=0.1),
    "1,500 claims over five years": replace(
        USUAL,
        claims=1_500,
        case_adequacy=0.7,
        first_injury=date(2020, 1, 1),
        first_evaluation=date(2020, 12, 31),
    ),
}
RESULTS = """
    with estimates as (
        select source, sum(unpaid) as unpaid, sum(case_reserve) as case_reserve
        from results.unpaid_by_year group by source
    ),

    backtests as (
        select
            source,
            avg(abs(expected / actual - 1)) as miss,
            avg(abs(chain_ladder / actual - 1)) as chain_ladder_miss
        from results.unpaid_backtest_totals
        where years <= 3 and chain_ladder is not null group by source
    )

    from estimates inner join backtests using (source)
"""


def write_books(root: Path) -> pd.DataFrame:
    rows, settings = [], ""
    for kind, (name, design) in enumerate(BOOKS.items()):
        for seed in SEEDS:
            book = simulate_run_off(replace(design, seed=100 * kind + seed))
            source = f"book_{kind}_{seed}"
            book.write(root / "inbox" / source, format="parquet")
            settings += f'[[source]]\nname = "{source}"\nfiles = "inbox/{source}/*"\n'
            rows.append((name, source, book.unpaid(design.last_evaluation).sum()))
    (root / "claimlife.toml").write_text(settings)
    return pd.DataFrame(rows, columns=["book", "source", "truth"])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        books = write_books(Path(folder))
        command = [sys.executable, "-m", "claimlife", "refresh", "-p", folder]
        subprocess.run(command, check=True, stdout=sys.stderr)
        with duckdb.connect(Path(folder, "warehouse.duckdb"), read_only=True) as warehouse:
            found = books.merge(warehouse.sql(RESULTS).df())
    print("| Book | Case reserves | Estimate | Its extremes | Backtest error | Chain ladder's |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, own in found.groupby("book", sort=False):
        ratio = own["unpaid"] / own["truth"]
        print(
            f"| {name} | {(own['case_reserve'] / own['truth']).mean():.0%} | {ratio.mean():.0%} "
            f"| {ratio.min():.0%} to {ratio.max():.0%} | {own['miss'].mean():.1%} "
            f"| {own['chain_ladder_miss'].mean():.1%} |"
        )


if __name__ == "__main__":
    main()
