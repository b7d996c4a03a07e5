"""Rows as aligned text. Nothing is cut or read as markup, however narrow the terminal."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import TypeGuard

Number = int | float | Decimal

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_NAMES_A_CODE = re.compile(
    r"(^|_)(id|key|code|number|num|no|line|zip|class|carrier|policy|origin|seed|ym|yyyymm(dd)?)_*$"
    r"|(^|_)(year|quarter|month|date|period)(_*$|_of_)"
)
_NAMES_A_QUANTITY = re.compile(r"(count|sum|n)_|(.*_)?(per|by|in|this|last|next)_")
MOST_TABLE_ROWS = 1000
MORE_ROWS = f"... only the first {MOST_TABLE_ROWS:,} rows. --format csv gives them all."
_YEARS = (1800, 2200)
_SMALLEST_ID = 10**15


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Amounts and counts get thousands separators. Years, ids and codes do not."""
    columns = []
    for index, name in enumerate(header):
        values = [row[index] for row in rows]
        numbers = [value for value in values if _is_number(value)]
        cells = [_cell(name, ""), *_cells(values, "," if _is_quantity(name, numbers) else "")]
        width = max(map(len, cells))
        cells.insert(1, "-" * width)
        is_numeric = any(isinstance(value, Number) for value in values)
        columns.append([cell.rjust(width) if is_numeric else cell.ljust(width) for cell in cells])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def _is_number(value: object) -> TypeGuard[Number]:
    return isinstance(value, Number) and not isinstance(value, bool)


def _is_quantity(name: str, numbers: Sequence[Number]) -> bool:
    """A query may call a column anything, so its values are judged as well as its name."""
    words = re.sub(r"[^a-z0-9]+", "_", name.lower()).lstrip("_")
    finite = [float(number) for number in numbers if math.isfinite(number)]
    is_whole = all(number.is_integer() for number in finite)
    is_code = bool(_NAMES_A_CODE.search(words)) and not _NAMES_A_QUANTITY.match(words)
    if all(_YEARS[0] <= number <= _YEARS[1] for number in finite if number):
        is_money = any(isinstance(n, Decimal) and n.as_tuple().exponent for n in numbers)
        return not (is_code or (is_whole and not is_money))
    return not (is_whole and (is_code or any(abs(number) >= _SMALLEST_ID for number in finite)))


def _cells(values: Sequence[object], comma: str) -> list[str]:
    """A column's cells. Fractions share their decimal places, enough for six digits at least."""
    sizes = [abs(v) for v in values if isinstance(v, float) and 0 < abs(v) < float("inf")]
    if not sizes or min(sizes) < 1e-7:
        return [_cell(value, comma) for value in values]
    most = max(2, 5 - Decimal(min(sizes)).adjusted())
    places = max(len(f"{size:.{most}f}".rstrip("0").partition(".")[2]) for size in sizes)
    return [f"{v:{comma}.{places}f}" if isinstance(v, float) else _cell(v, comma) for v in values]


def _cell(value: object, comma: str) -> str:
    if isinstance(value, float):
        return f"{value:{comma}.6g}"
    if isinstance(value, Decimal):
        return f"{value:{comma}f}".removesuffix("00" if value.as_tuple().exponent == -4 else "")
    if _is_number(value):
        return f"{value:{comma}d}"
    text = "" if value is None else str(value)
    return _CONTROL.sub(lambda match: repr(match.group())[1:-1], text)
