"""What an analysis gives. It yields each piece when it is ready, and stores nothing itself."""

from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Self, TypeVar

import pandas as pd


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of a table, with its columns matched by name."""

    table: str
    frame: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Query:
    """Rows that need not leave the database.

    `sql` names a parameter as `$name`, and a frame among them as a table.
    """

    table: str
    sql: str
    parameters: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Note:
    kind: Literal["finding", "warning", "skipped"]
    message: str
    amount: float | None = None
    """The money at stake, by which warnings are ranked."""
    is_headline: bool = False
    """It goes ahead of all other notes, since it is what they are about."""

    @classmethod
    def finding(cls, message: str) -> Self:
        return cls("finding", message)

    @classmethod
    def warning(cls, message: str, amount: float | None = None) -> Self:
        return cls("warning", message, None if amount is None else round(abs(float(amount)), 2))


@dataclass(frozen=True)
class Keep:
    """A file for history/, written once this warehouse is the one served."""

    path: Path
    content: bytes


Result = Rows | Query | Note | Keep
Results = Iterator[Result]

Value = TypeVar("Value")
ResultsThen = Generator[Result, None, Value]
"""Of a part of an analysis that also returns something: `value = yield from part(...)`."""
