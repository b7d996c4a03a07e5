"""The table of results."""

from collections.abc import Callable, Iterable
from dataclasses import astuple, dataclass

GIB = 2**30


@dataclass(frozen=True)
class Row:
    work: str
    ours: str = ""
    beside: str = ""
    theirs: str = ""
    ratio: str = ""
    target: str = ""
    verdict: str = ""


def seconds(value: float) -> str:
    return f"{_figure(value)} s"


def size(value: float) -> str:
    return f"{value / GIB:.2f} GiB" if value >= GIB else f"{value / 2**20:.0f} MiB"


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def compared(
    work: str,
    ours: float,
    beside: str,
    theirs: float,
    *,
    at_most: float | None = None,
    unit: Callable[[float], str] = seconds,
) -> Row:
    """Our cost beside another's, where `at_most` is the target for ours over theirs."""
    ratio = ours / theirs
    target = () if at_most is None else (f"at most {_ratio(at_most)}", verdict(ratio <= at_most))
    return Row(work, unit(ours), beside, unit(theirs), _ratio(ratio), *target)


def markdown(rows: Iterable[Row]) -> str:
    header = Row("Work", "claimlife", "Beside", "Its figure", "Ratio", "Target", "Verdict")
    lines = [header, Row(*["---"] * 7), *rows]
    return "\n".join(f"| {' | '.join(astuple(line))} |" for line in lines)


def _ratio(value: float) -> str:
    return _figure(value) if value >= 1 else f"1/{_figure(1 / value)}"


def _figure(value: float) -> str:
    return f"{value:.3g}" if value < 100 else f"{value:,.0f}"
