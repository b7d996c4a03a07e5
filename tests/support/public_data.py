"""The public claim files of docs/public_data.md, which lie beside the checkout and not in it."""

from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "data"
FILES = (
    "cas_wc_1988_97.csv",
    "french_work_accidents.csv.gz",
    *(
        f"lossrx/{year}-{day}.csv.gz"
        for year in range(2011, 2020)
        for day in ("04-30", "08-31", "12-31")
    ),
)
CALL_FILES = tuple(f"ncci_call/call_{year}.dat" for year in range(1983, 1987))


@pytest.fixture(scope="session")
def shared_data():
    if not FOLDER.exists():
        pytest.skip("../shared/data is missing: docs/public_data.md says how to lay it out")
    _require(FILES)
    return FOLDER


@pytest.fixture(scope="session")
def call_files():
    if not (FOLDER / "ncci_call").exists():
        pytest.skip("../shared/data/ncci_call is missing: those made-up files are not published")
    _require(CALL_FILES)
    return FOLDER / "ncci_call"


def _require(names):
    if lacking := [name for name in names if not (FOLDER / name).is_file()]:
        pytest.fail(f"../shared/data lacks {', '.join(lacking)}. See docs/public_data.md.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """Where the data is, no test of it may skip, for whatever reason."""
    report = yield
    folders = {"shared_data": FOLDER, "call_files": FOLDER / "ncci_call"}
    needed = [folders[name] for name in getattr(item, "fixturenames", ()) if name in folders]
    if report.skipped and needed and all(folder.exists() for folder in needed):
        report.outcome = "failed"
        report.longrepr = f"../shared/data is present, so this may not skip. {report.longrepr[-1]}"
    return report
