"""Each peer's own environment."""

import os
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from harness import CACHE, Failure, say

# The peer comes first, then the libraries that do its arithmetic.
PINS = {
    # The same release as ours, so that the ratio is the cost of claimlife alone.
    "duckdb": [f"duckdb=={version('duckdb')}"],
    "actxps": ["actxps==1.1.0", "polars==1.44.2", "pandas==2.3.3", "numpy==2.4.6"],
    "lifelines": ["lifelines==0.30.3", "pandas==2.3.3", "numpy==2.4.6", "scipy==1.17.1"],
    "pyliferisk": ["pyliferisk==1.12.0"],
}
NO_R = "not run: Rscript with the survival package is not installed"


def label(peer: str) -> str:
    return PINS[peer][0].replace("==", " ")


def python_with(peer: str) -> Path:
    """The interpreter of the peer's environment, which is made on first use."""
    folder = CACHE / "environments" / peer
    python, stamp = folder / "bin" / "python", folder / "pins.txt"
    wanted = "\n".join([sys.version, *PINS[peer]])
    if not (python.exists() and stamp.exists() and stamp.read_text() == wanted):
        say(f"  installing {label(peer)}")
        shutil.rmtree(folder, ignore_errors=True)
        _uv("venv", "--python", sys.executable, str(folder))
        _uv("pip", "install", "--python", str(python), "--no-compile-bytecode", *PINS[peer])
        stamp.write_text(wanted)
    return python


def r_survival() -> str | None:
    """The name and version of R's survival package, if it is installed."""
    if not shutil.which("Rscript"):
        return None
    script = 'cat(format(packageVersion("survival")))'
    done = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True)
    return None if done.returncode else f"R survival {done.stdout}"


def _uv(*arguments: str) -> None:
    uv = os.environ.get("UV") or shutil.which("uv")
    if not uv:
        raise Failure("uv is needed to install the peers. Run the benchmarks with `make bench`.")
    done = subprocess.run([uv, *arguments], capture_output=True, text=True)
    if done.returncode:
        raise Failure(f"A peer could not be installed.\n{done.stderr}")
