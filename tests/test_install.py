"""The built wheel, installed on its own and run from a folder outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from claimlife.files import signature
from support.needs import missing
from support.small_project import write_evaluation

CHECKOUT = Path(__file__).parents[1]


@pytest.mark.slow
def test_the_wheel_runs_anywhere_and_writes_nothing_into_itself(tmp_path):
    uv = os.environ.get("UV") or shutil.which("uv") or missing("uv is not on the PATH")

    def run(*command, cwd=tmp_path):
        done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run(uv, "build", "--out-dir", tmp_path, CHECKOUT)
    locked = run(
        uv, "export", "--frozen", "--no-dev", "--no-emit-project", "--no-hashes", cwd=CHECKOUT
    )
    (tmp_path / "locked.txt").write_text(locked)
    run(uv, "venv", "--python", sys.executable, "env")
    run(uv, "pip", "install", "--python", "env", "-c", "locked.txt", *tmp_path.glob("*.whl"))
    command = shutil.which(
        "claimlife", path=tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    )
    (package,) = (tmp_path / "env").glob("[lL]ib/**/site-packages/claimlife")

    def contents():
        return signature(path for path in package.rglob("*") if path.suffix != ".pyc")

    before = contents()
    run(command, "init", "my {{book}}")
    book = tmp_path / "my {{book}}"
    for year in (2020, 2021):
        write_evaluation(book, year)
    run(command, "refresh", cwd=book)
    assert (
        run(command, "sql", "--format", "csv", "reserves", cwd=book)
        .splitlines()[1]
        .startswith("standard,6,")
    )
    run(command, "report", cwd=book)
    run(command, "dashboard", "postgresql://reader@127.0.0.1/claims", cwd=book)
    run(command, "table", "build", "adb_1996", "--out", "adb.csv")
    assert contents() == before
    assert (
        "extra"
        in subprocess.run([command, "publish"], cwd=book, capture_output=True, text=True).stderr
    )
