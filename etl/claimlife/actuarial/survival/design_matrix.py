"""From a formula's terms to a matrix of numbers, and which claims that matrix can describe."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Self

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray, IntArray
from claimlife.errors import NotEstimable

MAX_COLUMNS = 200
MAX_CELLS = 1_000_000

Names = tuple[str, ...]
# One factor of a column: a numeric variable (with no level), or the indicator of a level.
Part = tuple[str, str | None]


@dataclass(frozen=True)
class DesignMatrix:
    """The columns of a model. Values come as a frame of numbers and categoricals.

    Every frame given to one design must have the same categories.
    """

    columns: tuple[tuple[Part, ...], ...]
    variables: Names
    strata: Names
    terminations: dict[Names, IntArray]
    """For each set of crossed factors, the terminations in each cell; -1 where it had no claim."""

    @classmethod
    def learn(
        cls, terms: Sequence[Names], strata: Names, values: pd.DataFrame, ended: BoolArray
    ) -> Self:
        """Code each factor against its first level that has terminations."""
        variables = tuple(dict.fromkeys([*(name for term in terms for name in term), *strata]))
        known = values[list(variables)].notna().all(axis=1).to_numpy()
        crossings = [tuple(name for name in term if _is_factor(values[name])) for term in terms]
        singles = [(name,) for name in variables if _is_factor(values[name])]
        terminations = {}
        for factors in filter(None, dict.fromkeys([*singles, *crossings, strata])):
            cell, cells = _cells(values, factors)[known], _cell_count(values, factors)
            counts = np.bincount(cell[ended[known]], minlength=cells)
            terminations[factors] = np.where(np.bincount(cell, minlength=cells) > 0, counts, -1)

        present: set[frozenset[object]] = {frozenset(term) for term in terms} | {frozenset()}
        columns: list[tuple[Part, ...]] = []
        for term in terms:
            choices: list[list[Part]] = []
            for name in term:
                levels: list[str | None] = [None]
                if _is_factor(values[name]):
                    levels = list(
                        values[name].cat.categories[np.flatnonzero(terminations[name,] > 0)]
                    )
                    # As in R: the first level is left out if the rest of the term stands for it.
                    if frozenset(term) - {name} in present and len(levels) > 1:
                        levels = levels[1:]
                choices.append([(name, level) for level in levels])
            if len(columns) + prod(map(len, choices)) > MAX_COLUMNS:
                raise NotEstimable(
                    f"{':'.join(term)} takes the model past {MAX_COLUMNS} coefficients. "
                    "Wrap a factor with many levels in regroup(), or a numeric attribute in "
                    "number()."
                )
            columns += [parts[::-1] for parts in product(*choices[::-1])]
        return cls(tuple(columns), variables, strata, terminations)

    @property
    def names(self) -> list[str]:
        return [
            ":".join(name if level is None else f"{name} {level}" for name, level in parts)
            for parts in self.columns
        ]

    def matrix(self, values: pd.DataFrame) -> FloatArray:
        x = np.ones((len(values), len(self.columns)), order="F")
        for column, parts in zip(x.T, self.columns, strict=True):
            for name, level in parts:
                column *= (values[name] if level is None else values[name] == level).to_numpy()
        return x

    def stratum(self, values: pd.DataFrame) -> IntArray:
        return _cells(values, self.strata)

    def stratum_names(self, values: pd.DataFrame, strata: IntArray) -> "pd.Categorical[str]":
        """A label for each of the numbered `strata`: its levels, or "all" if there are none."""
        codes, distinct = pd.factorize(strata)
        labels = [", ".join(_levels(values, self.strata, n)) or "all" for n in distinct.tolist()]
        return pd.Categorical.from_codes(codes, pd.Index(labels, dtype=str))

    def exclusions(self, values: pd.DataFrame) -> "pd.Categorical[str]":
        """Why the model cannot describe each claim; missing where it can."""
        codes = np.full(len(values), -1)
        reasons: list[str] = []
        for rows, cause, labels in self._exclusions(values):
            fresh = rows & (codes < 0)
            codes[fresh] = len(reasons) + (cause[fresh] if cause is not None else 0)
            reasons += labels
        return pd.Categorical.from_codes(codes, pd.Index(reasons, dtype=str))

    def _exclusions(
        self, values: pd.DataFrame
    ) -> Iterator[tuple[BoolArray, IntArray | None, list[str]]]:
        for name in self.variables:
            yield values[name].isna().to_numpy(), None, [f"{name} is missing"]
        for factors, terminations in self.terminations.items():
            # A cell with no terminations has a hazard of 0, and so no finite coefficient.
            cell = _cells(values, factors)
            rows = terminations[cell] <= 0
            barren = np.unique(cell[rows])
            labels = [
                " with ".join(
                    f'{name} "{level}"'
                    for name, level in zip(factors, _levels(values, factors, each), strict=True)
                )
                + (" has no terminations" if terminations[each] == 0 else " is unseen")
                + " among the training claims"
                for each in barren
            ]
            if labels:
                yield rows, np.searchsorted(barren, cell), labels


def _is_factor(values: pd.Series) -> bool:
    return isinstance(values.dtype, pd.CategoricalDtype)


def _cell_count(values: pd.DataFrame, factors: Names) -> int:
    cells = prod(max(len(values[name].cat.categories), 1) for name in factors)
    if cells > MAX_CELLS:
        raise NotEstimable(f"{' by '.join(factors)} has too many levels. Use regroup().")
    return cells


def _cells(values: pd.DataFrame, factors: Names) -> IntArray:
    """A number for each claim's combination of levels; of no meaning where one is missing."""
    cell = np.zeros(len(values), np.int64)
    for name in factors:
        factor = values[name].cat
        cell = cell * len(factor.categories) + np.maximum(factor.codes.to_numpy(), 0)
    return cell


def _levels(values: pd.DataFrame, factors: Names, cell: int) -> list[str]:
    categories = [values[name].cat.categories for name in factors]
    codes = np.unravel_index(cell, [max(len(each), 1) for each in categories]) if factors else ()
    return [
        str(each[int(code)]) if len(each) else ""
        for each, code in zip(categories, codes, strict=True)
    ]
