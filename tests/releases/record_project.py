"""Makes a small made-up project with all that this release stores, for later releases to open.

`python -m releases.record_project FOLDER` writes it there, under the version's name. The end of
2021 is booked, the files of 2022 arrive, and then one of the booked claims is erased.
"""

import os
import sys
import tempfile
from pathlib import Path

from claimlife import __version__
from support.booking import ordinary, pension, write_run, write_settings
from support.command import succeed
from support.stored_projects import pack

LEDGER_SETTINGS = 'period = "year"\nreserve_changes = "incurred"\n[valuation]\ntrials = 0\n'
LEDGER_HEADER = "Claim No,DOL,Transaction Date,Transaction Type,Amount\n"
LEDGERS = {
    2021: ["2021-02-10,Reserve,5000", "2021-12-15,Payment,600"],
    2022: ["2022-12-10,Payment,1400"],
}
RUNS = {
    2021: [
        pension("WC7001", "1961-12-31", 10_000, 50_000),
        ordinary("WC7002", "2021-03-01", 5_000, 10_000),
        ordinary("WC7003", "2021-09-01", 1_000, 7_000),
    ],
    2022: [
        pension("WC7001", "1961-12-31", 10_000, 60_000),
        ordinary("WC7002", "2021-03-01", 9_000, 5_000),
        ordinary("WC7003", "2021-09-01", 2_000, 6_000),
    ],
}


def year_end(root, year):
    write_run(root, f"{year}-12-31", RUNS[year])
    (folder := root / "inbox" / "ledger").mkdir(exist_ok=True)
    entries = "".join(f"WC8001,2021-02-01,{entry}\n" for entry in LEDGERS[year])
    (folder / f"{year}.csv").write_text(LEDGER_HEADER + entries)
    succeed(root, "refresh")


def make(root):
    write_settings(root, sources=("tpa", "ledger"), more=LEDGER_SETTINGS)
    year_end(root, 2021)
    succeed(root, "book", "--note", "Made-up accounts for 2021")
    year_end(root, 2022)
    succeed(root, "erase", "--claim", "WC7003", "--yes")


if __name__ == "__main__":
    os.environ["LOGNAME"] = "made-up"  # A record names whoever made it.
    fixture = Path(sys.argv[1], __version__).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        make(Path(scratch).resolve())
        pack(Path(scratch), fixture)
    print(f"Wrote {fixture}")
