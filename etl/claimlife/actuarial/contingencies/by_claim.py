"""An assumption that takes one of a few values on each of many claims."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from claimlife.actuarial.arrays import IntArray

Value = TypeVar("Value")
Other = TypeVar("Other")


@dataclass(frozen=True, eq=False)
class ByClaim(Generic[Value]):
    """
    >>> states = ByClaim(("NY", "NJ", "TX"), np.array([2, 0, 1, 0]))
    >>> states.map(lambda state: state[0]).values, states.array(len).tolist()
    (('N', 'T'), [2, 2, 2, 2])
    """

    values: tuple[Value, ...]
    index: IntArray
    """Each claim's place in `values`."""

    @classmethod
    def same(cls, value: Value, claims: int) -> "ByClaim[Value]":
        return cls((value,), np.broadcast_to(np.int64(0), claims))

    def take(self, rows: IntArray) -> "ByClaim[Value]":
        if len(self.values) == 1:
            return self.same(self.values[0], len(rows))
        return ByClaim(self.values, self.index[rows])

    def present(self) -> "ByClaim[Value]":
        """Without the values that no claim has."""
        if len(self.values) == 1 or not len(self.index):
            return self
        places, index = np.unique(self.index, return_inverse=True)
        return ByClaim(tuple(self.values[place] for place in places), index)

    def map(self, function: Callable[[Value], Other]) -> "ByClaim[Other]":
        """Values that become equal are joined."""
        places: dict[Other, int] = {}
        new = [places.setdefault(function(value), len(places)) for value in self.values]
        if len(places) == 1:
            return ByClaim.same(next(iter(places)), len(self.index))
        return ByClaim(tuple(places), np.array(new)[self.index])

    def beside(self, other: "ByClaim[Other]") -> "ByClaim[tuple[Value, Other]]":
        pairs = tuple((mine, theirs) for mine in self.values for theirs in other.values)
        if len(pairs) == 1:
            return ByClaim(pairs, self.index)
        return ByClaim(pairs, self.index * len(other.values) + other.index)

    def array(self, function: Callable[[Value], Any]) -> NDArray[Any]:
        """The function's number or array for each claim, to read and not to change."""
        found = np.array([function(value) for value in self.values])
        if len(found) == 1:
            return np.broadcast_to(found, (len(self.index), *found.shape[1:]))
        return np.asarray(found[self.index])

    def groups(self) -> Iterator[tuple[Value, IntArray]]:
        """Each value that some claim has, with the rows of those claims."""
        for place in np.flatnonzero(np.bincount(self.index)):
            yield self.values[place], np.flatnonzero(self.index == place)
