"""Spreadsheet formulas that know their own values.

A workbook stores each formula's result, for viewers that do not calculate. Building the text and
the result together keeps the two from drifting apart:

>>> paid = CellRange("Claims", 1, 0, np.array([100.0, 250.0]))
>>> total = IF(paid[0] > 0, SUM(paid) * (1 + paid[0] / 400), "n/a")
>>> total.on("Claims"), total.value
('=IF(A2>0,SUM($A$2:$A$3)*(1+A2/400),"n/a")', 437.5)

Every function here is in Excel 2007 and in LibreOffice. NaN stands for an error, and None for a
blank. A string given here becomes part of a formula, so it must be ours: a user's text is only
ever reached through its cell.
"""

import operator
from collections.abc import Callable, Iterator
from functools import cached_property, reduce
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from xlsxwriter.utility import xl_rowcol_to_cell

MISSING = "n/a"
_COMPARISON, _JOIN, _SUM, _PRODUCT, _POWER, _ATOM = range(6)
_TESTS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    ">=": operator.ge,
    "<=": operator.le,
}

Term: TypeAlias = "Formula | float | str"


class Formula:
    def __init__(self, text: str, value: Any, binding: int = _ATOM) -> None:
        self.text, self.binding = text, binding
        self.value = value.item() if isinstance(value, np.generic) else value

    def on(self, sheet: str) -> str:
        """As it is typed on that sheet."""
        return "=" + self.text.replace(f"'{sheet}'!", "")

    def __add__(self, other: Term) -> "Formula":
        return _operate(self, "+", other, np.add, _SUM)

    def __radd__(self, other: float) -> "Formula":
        return _term(other) + self

    def __sub__(self, other: Term) -> "Formula":
        return _operate(self, "-", other, np.subtract, _SUM)

    def __rsub__(self, other: float) -> "Formula":
        return _term(other) - self

    def __mul__(self, other: Term) -> "Formula":
        return _operate(self, "*", other, np.multiply, _PRODUCT)

    def __rmul__(self, other: float) -> "Formula":
        return _term(other) * self

    def __truediv__(self, other: Term) -> "Formula":
        return _operate(self, "/", other, np.divide, _PRODUCT)

    def __rtruediv__(self, other: float) -> "Formula":
        return _term(other) / self

    def __pow__(self, other: Term) -> "Formula":
        return _operate(self, "^", other, np.power, _POWER)

    def __neg__(self) -> "Formula":
        return Formula(f"-{_within(self, _ATOM)}", -_number(self.value), _PRODUCT)

    def __gt__(self, other: Term) -> "Formula":
        return _operate(self, ">", other, np.greater, _COMPARISON)

    def __ge__(self, other: Term) -> "Formula":
        return _operate(self, ">=", other, np.greater_equal, _COMPARISON)

    def __lt__(self, other: Term) -> "Formula":
        return _operate(self, "<", other, np.less, _COMPARISON)

    def __le__(self, other: Term) -> "Formula":
        return _operate(self, "<=", other, np.less_equal, _COMPARISON)

    def equals(self, other: float) -> "Formula":
        return _operate(self, "=", other, np.equal, _COMPARISON)


class Cell(Formula):
    """Rows and columns count from 0."""

    def __init__(self, sheet: str, row: int, column: int, value: Any, fixed: bool = False) -> None:
        super().__init__(f"'{sheet}'!{xl_rowcol_to_cell(row, column, fixed, fixed)}", value)
        self.sheet, self.row, self.column = sheet, row, column

    @property
    def fixed(self) -> "Cell":
        """With dollar signs, for a cell that many rows read."""
        return Cell(self.sheet, self.row, self.column, self.value, fixed=True)


class CellRange(Formula):
    """Cells down from the first, or across from it. Two dimensions give a block."""

    def __init__(
        self, sheet: str, row: int, column: int, values: NDArray[Any], across: bool = False
    ) -> None:
        height, width = (1, len(values)) if across else (*values.shape, 1)[:2]
        first = xl_rowcol_to_cell(row, column, True, True)
        last = xl_rowcol_to_cell(row + height - 1, column + width - 1, True, True)
        super().__init__(f"'{sheet}'!{first}:{last}", values)
        self.sheet, self.row, self.column, self.across = sheet, row, column, across

    @classmethod
    def over(cls, cells: list[Cell]) -> "CellRange":
        """From cells that stand side by side, or one below another."""
        first, values = cells[0], np.array([cell.value for cell in cells], dtype=object)
        return cls(first.sheet, first.row, first.column, values, cells[-1].column > first.column)

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        return _numbers(self.value)

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, at: int) -> Cell:
        at, value = range(len(self))[at], self.value[at]
        down, along = (0, at) if self.across else (at, 0)
        is_blank = isinstance(value, float) and np.isnan(value)
        return Cell(self.sheet, self.row + down, self.column + along, None if is_blank else value)

    def __iter__(self) -> Iterator[Cell]:
        return (self[at] for at in range(len(self)))


def _term(term: Term) -> Formula:
    if isinstance(term, Formula):
        return term
    if isinstance(term, str):
        return Formula('"{}"'.format(term.replace('"', '""')), term)
    text = str(int(term)) if term == int(term) else repr(float(term)).upper()
    return Formula(text, float(term), _ATOM if term >= 0 else _SUM)


def _within(term: Formula, binding: int) -> str:
    return term.text if term.binding >= binding else f"({term.text})"


def _operate(left: Formula, sign: str, other: Term, work: Any, binding: int) -> Formula:
    right = _term(other)
    text = _within(left, binding + (sign == "^")) + sign + _within(right, binding + 1)
    return Formula(text, _calculated(work, left, right), binding)


def _calculated(work: Any, *terms: Formula) -> Any:
    """An error in any term is passed on."""
    numbers = [_number(term.value) for term in terms]
    with np.errstate(all="ignore"):
        value = work(*numbers)
    if np.ndim(value):
        return value
    return value if np.isfinite([value, *numbers]).all() else np.nan


def _number(value: Any) -> Any:
    """As arithmetic takes it: a blank is 0, and text is an error."""
    if isinstance(value, np.ndarray):
        return np.nan_to_num(_numbers(value))
    return np.nan if isinstance(value, str) else float(value or 0)


def _numbers(value: Any) -> NDArray[np.float64]:
    """As SUM takes them: NaN for the text and blanks that it passes over."""
    values = np.atleast_1d(value)
    if values.dtype.kind in "biuf":
        return values.astype(float)
    return np.array([np.nan if each is None or isinstance(each, str) else each for each in values])


def _call(name: str, value: Any, *terms: Term) -> Formula:
    return Formula(f"{name}({','.join(_term(term).text for term in terms)})", value)


def _of_numbers(name: str, work: Any) -> Callable[..., Formula]:
    return lambda *terms: _call(name, _calculated(work, *map(_term, terms)), *terms)


def _of_all(name: str, work: Any, if_none: float = 0.0) -> Callable[..., Formula]:
    def function(*terms: Term) -> Formula:
        given = [_term(term) for term in terms]
        numbers = np.concatenate([_numbers(term.value) for term in given])
        numbers = numbers[~np.isnan(numbers)]
        value = work(numbers) if len(numbers) else if_none
        return _call(name, np.nan if any(map(is_error, given)) else value, *terms)

    return function


ABS = _of_numbers("ABS", np.abs)
EXP = _of_numbers("EXP", np.exp)
LN = _of_numbers("LN", np.log)
INT = _of_numbers("INT", np.floor)
ROUND = _of_numbers("ROUND", lambda number, places: np.round(number, int(places)))
AND = _of_numbers("AND", lambda *tests: np.all(tests))
SUM = _of_all("SUM", np.sum)
MAX = _of_all("MAX", np.max)
MIN = _of_all("MIN", np.min)
COUNT = _of_all("COUNT", len)
AVERAGE = _of_all("AVERAGE", np.mean, np.nan)


def is_error(term: Formula) -> bool:
    return isinstance(term.value, float) and bool(np.isnan(term.value))


def IF(test: Formula, then: Term, otherwise: Term) -> Formula:
    value = np.nan if is_error(test) else _term(then if test.value else otherwise).value
    return _call("IF", 0.0 if value is None else value, test, then, otherwise)


def IFERROR(term: Formula, otherwise: Term = MISSING) -> Formula:
    return _call("IFERROR", (_term(otherwise) if is_error(term) else term).value, term, otherwise)


def ISNUMBER(term: Formula) -> Formula:
    is_number = ~np.isnan(_numbers(term.value))
    return _call("ISNUMBER", is_number if isinstance(term, CellRange) else is_number[0], term)


def SUMPRODUCT(*terms: Formula) -> Formula:
    return _call("SUMPRODUCT", np.prod([_number(t.value) for t in terms], axis=0).sum(), *terms)


def SUMIFS(amounts: CellRange, *conditions: tuple[CellRange, str, Term]) -> Formula:
    """Each condition is a range, a sign, and a number or a name of our own, with no wildcard."""
    is_met, terms = _conditions(conditions)
    return _call("SUMIFS", np.nansum(amounts.numbers[is_met]), amounts, *terms)


def COUNTIFS(*conditions: tuple[CellRange, str, Term]) -> Formula:
    is_met, terms = _conditions(conditions)
    return _call("COUNTIFS", is_met.sum(), *terms)


def _conditions(conditions: tuple[tuple[CellRange, str, Term], ...]) -> tuple[Any, list[Term]]:
    is_met, terms = True, list[Term]()
    for cells, sign, wanted in conditions:
        value = _term(wanted).value
        found = cells.value if isinstance(value, str) else cells.numbers
        is_met = is_met & _TESTS[sign](found, value)
        if sign != "=":
            wanted = joined(sign, wanted) if isinstance(wanted, Formula) else f"{sign}{wanted}"
        terms += [cells, wanted]
    return is_met, terms


def INDEX(cells: CellRange, *places: Term) -> Formula:
    at = np.array([_number(_term(place).value) for place in places]) - 1
    is_inside = ((at >= 0) & (at < cells.value.shape)).all()
    value = cells.value[tuple(at.astype(int))] if is_inside else np.nan
    return _call("INDEX", value, cells, *places)


def ROW(cells: CellRange) -> Formula:
    return _call("ROW", cells.row + 1.0 + np.arange(len(cells)), cells)


def is_same_text(cells: CellRange, cell: Cell) -> Formula:
    """1 for each that reads as `cell` does, in either case. No character is a wildcard."""
    is_same = np.char.upper(cells.value.astype(str)) == str(cell.value or "").upper()
    return Formula(f"EXACT(UPPER({cells.text}),UPPER({cell.text}))", is_same) * 1


def joined(*terms: Term) -> Formula:
    """Text and whole numbers, end to end."""
    given = [_term(term) for term in terms]
    words = (t.value if isinstance(t.value, str) else f"{_number(t.value):.15g}" for t in given)
    return Formula("&".join(_within(term, _SUM) for term in given), "".join(words), _JOIN)


def added(terms: "Iterator[Formula] | list[Formula]") -> Formula:
    """With plus signs, so that unlike SUM it fails on text."""
    return reduce(operator.add, terms)
