"""Rows as aligned text. Nothing is cut or read as markup, however narrow the terminal."""

import re
from collections.abc import Sequence
from decimal import Decimal

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    columns = []
    for index, name in enumerate(header):
        values = [row[index] for row in rows]
        cells = [_cell(name), *_cells(values)]
        width = max(map(len, cells))
        cells.insert(1, "-" * width)
        is_numeric = any(isinstance(value, int | float | Decimal) for value in values)
        columns.append([cell.rjust(width) if is_numeric else cell.ljust(width) for cell in cells])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def _cells(values: Sequence[object]) -> list[str]:
    """A column's cells. Fractions share their decimal places, enough for six digits at least."""
    sizes = [abs(v) for v in values if isinstance(v, float) and 0 < abs(v) < float("inf")]
    if not sizes or min(sizes) < 1e-7:
        return [_cell(value) for value in values]
    most = max(2, 5 - Decimal(min(sizes)).adjusted())
    places = max(len(f"{size:.{most}f}".rstrip("0").partition(".")[2]) for size in sizes)
    return [f"{v:.{places}f}" if isinstance(v, float) else _cell(v) for v in values]


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, Decimal) and value.as_tuple().exponent == -4:
        return f"{value:f}".removesuffix("00")
    text = "" if value is None else str(value)
    return _CONTROL.sub(lambda match: repr(match.group())[1:-1], text)
