"""Running programs under a clock, and checking that their answers agree."""

import json
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

CACHE = Path(__file__).resolve().parent / ".cache"
PROGRAMS = Path(__file__).resolve().parent / "programs"
CLAIMLIFE = Path(sys.executable).with_name("claimlife")


class Failure(Exception):
    """A program failed, or its answer is not its peer's. No time is reported for a wrong answer."""


@dataclass(frozen=True)
class Bench:
    scale: float
    repeats: int
    scratch: Path

    def scaled(self, full_size: int) -> int:
        return round(full_size * self.scale)


@dataclass(frozen=True)
class Measurement:
    seconds: float
    peak_bytes: int
    output: str

    @property
    def answer(self) -> Any:
        """What a program of ours printed last, as JSON. Its "seconds" time the work alone."""
        return json.loads(self.output.splitlines()[-1])


Runs = Sequence[Measurement]


def measure(*command: object) -> Measurement:
    """Run a command to its end."""
    words = [str(word) for word in command]
    launcher = [sys.executable, "-I", "-S", str(PROGRAMS / "launch.py")]
    done = subprocess.run([*launcher, *words], capture_output=True, text=True)
    if done.returncode:
        name = " ".join(Path(word).name for word in words[:2])
        raise Failure(f"`{name}` exited with {done.returncode}.\n{done.stderr[-3000:]}")
    seconds, peak_bytes = done.stderr.splitlines()[-1].split()
    return Measurement(float(seconds), int(peak_bytes), done.stdout)


def in_turn(repeats: int, *contestants: Callable[[], Measurement]) -> list[Runs]:
    """Each contestant's runs, taken turn about so that a slow spell falls on all alike."""
    rounds = [[contestant() for contestant in contestants] for _ in range(repeats)]
    return list(zip(*rounds, strict=True))


def wall(runs: Runs) -> float:
    return median(run.seconds for run in runs)


def timed(runs: Runs, part: str = "seconds") -> float:
    return median(float(run.answer[part]) for run in runs)


def peak(runs: Runs) -> float:
    return median(run.peak_bytes for run in runs)


def agree(
    what: str, ours: ArrayLike, theirs: ArrayLike, *, relative: float = 0, absolute: float = 0
) -> None:
    """Fail unless each of our numbers is within tolerance of theirs. NaN agrees with nothing."""
    left, right = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    if left.shape != right.shape or not left.size:
        raise Failure(f"{what}: we have {left.size} values, and the other has {right.size}.")
    differs = ~np.isclose(left, right, rtol=relative, atol=absolute)
    if differs.any():
        raise Failure(
            f"{what}: {differs.sum()} of {left.size} values differ, "
            f"such as our {left[differs][0]} and the other's {right[differs][0]}."
        )


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
