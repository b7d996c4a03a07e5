"""Seeded, made-up data, written once and kept between runs."""

import hashlib
import inspect
import shutil
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from harness import CACHE, Failure, say

from claimlife import simulation
from claimlife.simulation import Book, Design


def cached(write: Callable[[Path, int], None], size: int) -> Path:
    """The folder that `write` fills. It is written again if its module or the simulator changes."""
    sources = [Path(inspect.getfile(write)), *Path(simulation.__file__).parent.glob("*.py")]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()
    name = f"{write.__name__.removeprefix('write_')}-{size}"
    folder = CACHE / "data" / f"{name}-{digest[:12]}"
    if not folder.exists():
        say(f"  simulating {name}")
        for stale in folder.parent.glob(f"{name}-*"):
            shutil.rmtree(stale)
        unfinished = folder.with_suffix(".part")
        unfinished.mkdir(parents=True)
        write(unfinished, size)
        unfinished.rename(folder)
    return folder


def open_after(design: Design, day: str, size: int) -> Book:
    """A book of `size` claims, drawn from those of the design that are still open after `day`."""
    book = simulation.simulate(design)
    claims = book.claims[book.claims["close_date"] > day]
    if len(claims) < size:
        raise Failure(f"Only {len(claims):,} simulated claims are open after {day}, not {size:,}.")
    return Book(design, claims.sample(size, random_state=1).reset_index(drop=True), book.reopenings)


def write_matrix(path: Path, frame: pd.DataFrame) -> None:
    """Doubles, row by row: NumPy and base R both read them at once, with no further package."""
    frame.to_numpy(dtype=np.float64).tofile(path)
