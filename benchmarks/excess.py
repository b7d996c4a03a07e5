"""How near the expected excess comes on made-up books whose true cost is known. Prints Markdown.

Each kind of book is drawn with several seeds, and the draws are added together, since the true
excess of one rests on a few claims.
"""

import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from claimlife.simulation import RunOffDesign, simulate_run_off

SEEDS = range(1, 6)
RETENTIONS = (100_000, 250_000)
USUAL = RunOffDesign(10_000)
BOOKS = {
    "Case reserves 70% of the truth": replace(USUAL, case_adequacy=0.7),
    "Close case reserves": replace(USUAL, case_noise=0.2),
    "Adjusters slow to learn, 10% growth": replace(USUAL, stair_step_years=2, growth=0.1),
}
RESULTS = """
    select source, sum(unpaid) as unpaid, sum(excess) as excess
    from results.unpaid_by_year group by source
"""
TERMS = """
    select
        sum(amount * (future_year - 0.5)) / sum(amount),
        sum((amount - retained) * (future_year - 0.5)) / sum(amount - retained)
    from results.unpaid_payments
"""


def write_books(root: Path) -> tuple[str, pd.DataFrame]:
    """The sources' settings; and what each truly pays, and pays above each retention, by year."""
    rows, settings = [], ""
    for kind, (name, design) in enumerate(BOOKS.items()):
        for seed in SEEDS:
            book = simulate_run_off(replace(design, seed=1000 + 100 * kind + seed))
            source = f"book_{kind}_{seed}"
            book.write(root / "inbox" / source, format="parquet")
            settings += f'[[source]]\nname = "{source}"\nfiles = "inbox/{source}/*"\n'
            year = design.last_evaluation.year
            paid = np.array([book.paid(np.datetime64(f"{year + n}-12-31")) for n in range(151)])
            for retention in (0, *RETENTIONS):
                flows = np.diff(np.maximum(paid - retention, 0).sum(axis=1))
                rows.append((name, source, retention, flows.sum(), flows @ (np.arange(150) + 0.5)))
    return settings, pd.DataFrame(rows, columns=["book", "source", "retention", "truth", "timed"])


def estimated(root: Path, settings: str) -> tuple[pd.DataFrame, tuple[float, ...]]:
    (root / "claimlife.toml").write_text(settings)
    command = [sys.executable, "-m", "claimlife", "refresh", "-p", str(root)]
    subprocess.run(command, check=True, stdout=sys.stderr)
    with duckdb.connect(root / "warehouse.duckdb", read_only=True) as warehouse:
        return warehouse.sql(RESULTS).df().set_index("source"), warehouse.sql(TERMS).fetchall()[0]


def main() -> None:
    print("| Book | Retention | Gross | Excess at expected cost | Excess | Retained | Extremes |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    terms = []
    with tempfile.TemporaryDirectory() as folder:
        sources, truths = write_books(Path(folder))
        gross = truths[truths["retention"] == 0].set_index("source")
        for retention in RETENTIONS:
            settings = f"{sources}[[basis]]\nretention = {retention}\n[unpaid]\nbacktest = false\n"
            found, (gross_term, term) = estimated(Path(folder), settings)
            certain, _ = estimated(Path(folder), f"{settings}claim_variation = 0\n")
            true = truths[truths["retention"] == retention].set_index("source")
            found = found.join(true).assign(gross=gross["truth"], certain=certain["excess"])
            for name, own in found.groupby("book"):
                net, true_net = own["unpaid"] - own["excess"], own["gross"] - own["truth"]
                total, ratios = own.sum(numeric_only=True), net / true_net
                print(
                    f"| {name} | {retention:,} | {total['unpaid'] / total['gross']:.0%} "
                    f"| {total['certain'] / total['truth']:.0%} "
                    f"| {total['excess'] / total['truth']:.0%} | {net.sum() / true_net.sum():.0%} "
                    f"| {ratios.min():.0%} to {ratios.max():.0%} |"
                )
            true_term = true["timed"].sum() / true["truth"].sum()
            terms.append(f"above {retention:,}, {term:.1f} against {true_term:.1f}")
    true_term = gross["timed"].sum() / gross["truth"].sum()
    print(f"\nMean years to payment: gross, {gross_term:.1f} against a true {true_term:.1f};")
    print("; ".join(terms))


if __name__ == "__main__":
    main()
